import { posix } from 'node:path';
import { tokTypes, tokenizer } from 'acorn';
import { type Attribute, type Tag, eachTag } from './tags.js';
import type { SiteFile } from '../../runtime/core/files.js';
import { folderOf, normalisePath, percentDecode } from '../../text/urls.js';

/** The path of what may be a URL, and where that ends in a text. */
export interface Link {
  readonly written: string;
  readonly end: number;
  /** With its `?`. */
  readonly query?: string;
  /** What a browser takes it for. Nothing, for a string that only a script could follow. */
  readonly use?: 'link' | 'picture' | 'resource';
}

/** A link of a page that leads into the site. */
export interface InnerLink extends Link {
  readonly target: string;
}

const USES = new Map<string, Link['use']>([
  ...['a href', 'area href', 'form action', 'button formaction', 'input formaction', 'frame src', 'iframe src'].map(
    (place) => [place, 'link'] as const,
  ),
  ...[
    'img src',
    'img srcset',
    'source srcset',
    'input src',
    'video poster',
    'body background',
    'table background',
    'td background',
  ].map((place) => [place, 'picture'] as const),
  ...['link href', 'script src', 'embed src', 'object data', 'audio src', 'video src', 'source src', 'track src'].map(
    (place) => [place, 'resource'] as const,
  ),
]);
const MAY_BE_URL = /^(href|src|action|formaction|data|longdesc|cite|data-[\w-]+)$/;
const QUOTED = /(["'])([^\n]*?)\1/dg;
const EMBEDDED = /\b(?:href|src|action)\s*=\s*\\?["']?([^"'\\\s>]+)/dgi;
const ORIGIN = /^(?:https?:)?\/\/([^/]*)/i;

export function holdsLinks({ type }: SiteFile): boolean {
  return type.includes('javascript') || type.startsWith('text/html');
}

/** The links that a page or a script with this text has to other paths of the site. */
export function innerLinks({ path, type }: SiteFile, text: string, host: string | undefined): InnerLink[] {
  const isScript = type.includes('javascript');
  // A script's relative links depend on the page that runs it, which is most often at the root.
  const bases = isScript ? [path, '/'] : [baseOf(text, path, host)];
  return (isScript ? linksInScript(text) : linksInHtml(text)).flatMap((link) =>
    bases.flatMap((base) => {
      const target = resolveLink(link.written, base, host);
      return target === undefined || target === path ? [] : [{ ...link, target }];
    }),
  );
}

export function targetsOfLinks(file: SiteFile, text: string, host: string | undefined): string[] {
  return [...new Set(innerLinks(file, text, host).map(({ target }) => target))];
}

/** Links in attributes, refreshes, jump menus, handlers and scripts. Comments and prose have none. */
export function linksInHtml(html: string): Link[] {
  const links: Link[][] = [];
  eachTag(
    html,
    (tag) => links.push(...tag.attributes.map((attribute) => linksInAttribute(attribute, tag))),
    (code, start) => links.push(linksInScript(code, start)),
  );
  return links.flat();
}

function linksInAttribute({ name, value, start }: Attribute, tag: Tag): Link[] {
  if (name.startsWith('on') || /^\s*javascript:/i.test(value)) return linksInScript(value, start);
  if (name === 'content') {
    const [lead, refresh] = /^(?:(\s*\d+\s*[;,]\s*url\s*=\s*'?)|(?=https?:))/i.exec(value) ?? [];
    if (lead === undefined) return [];
    return [linkAt(value.slice(lead.length).replace(/'$/, ''), start + lead.length, refresh ? 'link' : undefined)];
  }
  const use = tag.name === 'link' && !isLoaded(tag) ? undefined : USES.get(`${tag.name} ${name}`);
  if (name === 'srcset')
    return Array.from(value.matchAll(/(?<=^\s*|,\s+|\s[\d.]+[wx],)\S*[^\s,]/g), (url) =>
      linkAt(url[0], start + url.index, use),
    );
  return use || MAY_BE_URL.test(name) || (name === 'value' && tag.name === 'option') ? [linkAt(value, start, use)] : [];
}

/** Most kinds of `<link>`, such as the lists of files that Word writes, mean nothing to a browser. */
function isLoaded({ attributes }: Tag): boolean {
  return attributes.some(({ name, value }) => name === 'rel' && /stylesheet|icon|preload|manifest/i.test(value));
}

/** Each string that has the dot or the slash of a path, and the links in strings of markup. */
export function linksInScript(code: string, offset = 0): Link[] {
  return stringsOf(code).flatMap(([start, end]) => {
    const text = code.slice(start, end);
    const embedded = [...text.matchAll(EMBEDDED)];
    return embedded.length > 0
      ? embedded.map((found) => linkAt(found[1] ?? '', offset + start + (found.indices?.[1]?.[0] ?? 0)))
      : /[./]/.test(text)
        ? [linkAt(text, offset + start)]
        : [];
  });
}

/** The URL against which a page's relative links are read. */
export function baseOf(html: string, path: string, host: string | undefined): string | undefined {
  let href: string | undefined;
  if (/<base\s/i.test(html))
    eachTag(html, ({ name, attributes }) => {
      if (name === 'base') href ??= attributes.find((each) => each.name === 'href')?.value.trim() || undefined;
    });
  return href === undefined ? path : resolveLink(href, path, host);
}

/** The path in the site that a link names. Nothing, if it leads elsewhere, or is relative to a `base` that does. */
export function resolveLink(written: string, base: string | undefined, host: string | undefined): string | undefined {
  const [origin, ownHost] = ORIGIN.exec(written) ?? [];
  if (origin)
    return ownHost?.toLowerCase() === host
      ? normalisePath(percentDecode(written.slice(origin.length) || '/'))
      : undefined;
  if (base === undefined || written === '' || /^[a-z][a-z\d+.-]*:/i.test(written)) return undefined;
  // Browsers pass over line breaks in a URL and each `..` above the root, and take a backslash for a slash.
  const path = percentDecode(
    written
      .replaceAll('&amp;', '&')
      .replace(/[\t\r\n]/g, '')
      .replaceAll('\\', '/'),
  );
  return posix.normalize(path.startsWith('/') ? path : folderOf(base) + path);
}

function linkAt(url: string, start: number, use?: Link['use']): Link {
  const path = url.replace(/[?#][^]*/, '').trimEnd();
  const query = /^[^?#]*(\?[^#]*)/.exec(url)?.[1];
  return { written: path.trimStart(), end: start + path.length, query, use };
}

function stringsOf(code: string): [start: number, end: number][] {
  try {
    return [...tokenizer(code, { ecmaVersion: 'latest' })].flatMap(({ type, start, end }): [number, number][] =>
      type === tokTypes.string ? [[start + 1, end - 1]] : type === tokTypes.template ? [[start, end]] : [],
    );
  } catch {
    // Old browsers ran much that is not JavaScript.
    return Array.from(code.matchAll(QUOTED), ({ indices }) => indices?.[2] ?? [0, 0]);
  }
}
