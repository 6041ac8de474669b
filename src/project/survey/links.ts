import { tokTypes, tokenizer } from 'acorn';
import type { SiteFile } from '../../runtime/core/files.js';
import { folderOf, normalisePath, percentDecode } from '../../text/urls.js';

/** The path of what may be a URL, without its query, and where that stands in a text. */
export interface Link {
  readonly written: string;
  readonly end: number;
}

const MARKUP =
  /<!--[^]*?(?:-->|$)|(<script\b[^<>]*>)([^]*?)(?=<\/script|$)|<[a-z](?:[^<>=]+|=\s*"[^"]*"|=\s*'[^']*'|=){0,9999}/gi;
const ATTRIBUTE = /(?<![\w:-])([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/dg;
const URL_ATTRIBUTE = /^(href|src|action|formaction|data|longdesc|cite|data-[\w-]+)$/;
const QUOTED = /(["'])([^\n]*?)\1/dg;
const EMBEDDED = /\b(?:href|src|action)\s*=\s*\\?["']?([^"'\\\s>]+)/dgi;
const ORIGIN = /^(?:https?:)?\/\/([^/]*)/i;

export function holdsLinks({ type }: SiteFile): boolean {
  return type.includes('javascript') || type.startsWith('text/html');
}

/** The other paths of the site to which a page or a script with this text has links. */
export function targetsOfLinks({ path, type }: SiteFile, text: string, host: string | undefined): string[] {
  const isScript = type.includes('javascript');
  const base = isScript ? path : baseOf(text, path, host);
  const targets: string[] = [];
  for (const link of new Set((isScript ? linksInScript(text) : linksInHtml(text)).map(({ written }) => written))) {
    // A script's relative links depend on the page that runs it, which is most often at the root.
    for (const from of isScript ? [base, '/'] : [base]) {
      const target = resolveLink(link, from, host);
      if (target !== undefined && target !== path) targets.push(target);
    }
  }
  return targets;
}

/** Links in attributes, refreshes, jump menus, handlers and scripts. Comments and prose have none. */
export function linksInHtml(html: string): Link[] {
  const links: Link[] = [];
  for (const { 0: whole, 1: scriptTag, 2: script = '', index } of html.matchAll(MARKUP)) {
    if (whole.startsWith('<!--')) continue;
    const tag = scriptTag ?? whole;
    for (const found of tag.matchAll(ATTRIBUTE)) {
      const name = found[1]?.toLowerCase() ?? '';
      const value = found[2] ?? found[3] ?? found[4] ?? '';
      const start = index + ((found.indices?.[2] ?? found.indices?.[3] ?? found.indices?.[4])?.[0] ?? 0);
      const lead =
        name === 'content' ? /^(?:\s*\d+\s*[;,]\s*url\s*=\s*'?|(?=https?:))/i.exec(value)?.[0].length : undefined;
      if (name.startsWith('on') || /^\s*javascript:/i.test(value)) links.push(...linksInScript(value, start));
      else if (lead !== undefined) links.push(linkAt(value.slice(lead).replace(/'$/, ''), start + lead));
      else if (URL_ATTRIBUTE.test(name) || (name === 'value' && /^<option/i.test(tag)))
        links.push(linkAt(value, start));
    }
    if (scriptTag) for (const link of linksInScript(script, index + scriptTag.length)) links.push(link);
  }
  return links;
}

/** Each string that could be a URL, and the links in strings of markup. */
export function linksInScript(code: string, offset = 0): Link[] {
  return stringsOf(code).flatMap(([start, end]) => {
    const text = code.slice(start, end);
    const embedded = [...text.matchAll(EMBEDDED)];
    return embedded.length > 0
      ? embedded.map((found) => linkAt(found[1] ?? '', offset + start + (found.indices?.[1]?.[0] ?? 0)))
      : [linkAt(text, offset + start)];
  });
}

/** The URL against which a page's relative links are read. */
export function baseOf(html: string, path: string, host: string | undefined): string | undefined {
  const href = /<base\s[^<>]*href\s*=\s*["']?([^"'\s>]+)/i.exec(html)?.[1];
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
  const path = percentDecode(written.replaceAll('&amp;', '&'));
  return normalisePath(path.startsWith('/') ? path : folderOf(base) + path);
}

function linkAt(url: string, start: number): Link {
  const path = url.replace(/[?#][^]*/, '').trimEnd();
  return { written: path.trimStart(), end: start + path.length };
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
