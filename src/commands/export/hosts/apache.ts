// A new Apache gets the site's own .htaccess files, so none of their rules is lost. They are changed only where the export
// has changed the site.
import { posix } from 'node:path';
import { escapePath } from '../../../server/gate/redirects.js';
import { percentDecode } from '../../../text/urls.js';
import { headerName, headerRulesOf } from '../header-rules.js';
import { regexOf } from '../routes/route.js';
import { type Selection, extensionOf } from '../selection.js';
import { type Host, type HostedSite, UNLIMITED, plainServing } from './host.js';

export interface OwnRules {
  /** The byte text of each .htaccess, by its folder. */
  readonly texts: ReadonlyMap<string, string>;
  /** The places of the rules that would redirect a renamed page back to its old name. */
  readonly looping: ReadonlySet<string>;
  /** Those of the old server's own config. */
  readonly indexNames: readonly string[];
}

/** With its continued lines. */
const DIRECTIVE = /(?:[^\r\n]*\\(?:\r\n?|\n))*[^\r\n]*(?:\r\n?|\n|$)/g;
const PARSING =
  /^\s*(ssi\w+|xbithack|((add|set)outputfilter(bytype)?\s+"?includes|(add|set)handler\s+"?server-parsed|(add|force)type\s+"?text\/x-server-parsed-html3?)"?)\s/i;
const NAMING = /^\s*(errordocument|fallbackresource|rewriterule|rewritecond)\s/i;

export function apache(own: OwnRules, selection: Selection, indexNames: readonly string[]): Host {
  return {
    ...UNLIMITED,
    ...plainServing(indexNames),
    title: 'Apache',
    canIgnoreCase: true,
    obstacleTo: () => undefined,
    // Its own lines still give their headers, except to a page that a <Files> section knew by its old name.
    headerRules: (files) =>
      headerRulesOf(
        files.map((file) => {
          const { 'content-type': type } = file.headers;
          const isRenamed = file.source?.path !== file.path;
          return isRenamed ? file : { ...file, headers: type === undefined ? {} : { 'content-type': type } };
        }),
        (path) => [path],
      ),
    errorPages: 'server',
    write(site) {
      const texts = new Map(Array.from(own.texts, ([folder, text]) => [folder, carried(folder, text, own, selection)]));
      const root = texts.get('/')?.replace(/[^\r\n]$/, '$&\n') ?? '';
      const index = /^\s*directoryindex\s/im.test(root) ? [] : [indexLine(own.indexNames, selection)];
      texts.set(
        '/',
        `${root}${root && '\n'}${['# For the static export.', ...index, ...additions(site, selection)].join('\n')}\n`,
      );
      return Array.from(texts, ([folder, text]) => [`${folder}.htaccess`, text]);
    },
  };
}

function carried(folder: string, text: string, { looping }: OwnRules, selection: Selection): string {
  const directives = text.replace(/^\xef\xbb\xbf/, '').match(DIRECTIVE) ?? [];
  const disable = (index: number, reason: string): void =>
    void (directives[index] = `# ${reason}: ${directives[index]?.replace(/(\r\n?|\n)(?=[^])/g, '$&# ')}`);
  let line = 1;
  for (const [index, directive] of directives.entries()) {
    if (looping.has(`${folder}.htaccess:${line}`)) {
      // A rule's conditions would otherwise pass to the next rule.
      for (
        let above = index - 1;
        /^\s*rewriterule/i.test(directive) && /^\s*(rewritecond|#|$)/i.test(directives[above] ?? '.');
        above--
      )
        if (/^\s*rewritecond/i.test(directives[above] ?? '')) disable(above, 'Would loop');
      disable(index, 'Would loop');
    } else if (PARSING.test(`${directive} `)) disable(index, 'Pages are already put together');
    else if (/^\s*directoryindex\s/i.test(directive))
      directives[index] = directive.replace(/\S[^\r\n]*/, (words) =>
        indexLine(words.trim().split(/\s+/).slice(1), selection),
      );
    else if (NAMING.test(directive)) directives[index] = withNewNames(directive, folder, selection);
    line += directive.match(/\r\n?|\n/g)?.length ?? 0;
  }
  return directives.join('');
}

function indexLine(names: readonly string[], { endings }: Selection): string {
  const both = names.flatMap((name) => [
    name,
    ...endings.filter(([from]) => name.endsWith(from)).map(([from, to]) => name.slice(0, -from.length) + to),
  ]);
  return `DirectoryIndex ${[...new Set(both)].join(' ')}`;
}

/** Changes the word that names a file: a condition's first, and the last before any flags in the other directives. */
function withNewNames(directive: string, folder: string, { newPathOf, newEndingOf }: Selection): string {
  const word = /^\s*(rewritecond|fallbackresource)/i.test(directive)
    ? /^(\s*\S+\s+"?)([^\s"?#]+)/
    : /^(\s*\S+\s+\S+\s+"?)([^\s"?#]+)/;
  return directive.replace(word, (whole, lead: string, name: string) => {
    const extension = extensionOf(name);
    if (extension === '' || name.includes('://')) return whole;
    const path = posix.resolve(folder, percentDecode(name));
    const ending = /\$\d|%[{\d]/.test(name) ? newEndingOf(extension) : extensionOf(newPathOf(path));
    return lead + name.slice(0, -extension.length) + ending;
  });
}

function additions({ files, headerRules, hidden }: HostedSite, { endings }: Selection): string[] {
  const pages = files.filter(({ source }) => source?.kind === 'template');
  const parsed = [...new Set(pages.map(({ path }) => extensionOf(path)).filter((each) => /^\.\w+$/.test(each)))].sort();
  const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;
  const test = (source: string): string =>
    `m#^${source.replace(/\\\\/g, '\\x5c').replace(/["#]/g, (byte) => `\\x${escapePath(byte).slice(1)}`)}$#`;
  return [
    ...(parsed.length > 0 ? [`RemoveOutputFilter ${parsed.join(' ')}`, `RemoveHandler ${parsed.join(' ')}`] : []),
    ...hidden.map((path) => `Redirect 404 ${path}`),
    ...headerRules.flatMap(({ from, headers }) => [
      `<If "%{REQUEST_URI} =~ ${test(regexOf(from))}">`,
      ...Array.from(headers, ([name, value = '']) =>
        name === 'content-type'
          ? `  ForceType ${quoted(value)}`
          : `  Header set ${headerName(name)} ${quoted(value.replaceAll('%', '%%'))}`,
      ),
      '</If>',
    ]),
    // The search for a folder's index asks for the old name too, and must not be redirected.
    ...endings.flatMap(([from, to]) => [
      `<If "%{IS_SUBREQ} == 'false' && %{REQUEST_FILENAME} =~ ${test(`(.*)${regexOf([from])}`)} && -f '$1${to}' && ! -f %{REQUEST_FILENAME}">`,
      `  RedirectMatch 301 ^(.*)${regexOf([from])}$ $1${to}`,
      '</If>',
    ]),
  ];
}
