// Cloudflare Pages. Its Workers read the same files for their static assets.
import { escapePath } from '../../../server/gate/redirects.js';
import { percentDecode } from '../../../text/urls.js';
import { type Cover, cover, headerRulesOf } from '../header-rules.js';
import { type Route, isSegment, isSplat, pathOf, textAt, wildcardsOf } from '../routes/route.js';
import { extensionOf } from '../selection.js';
import {
  type Has,
  type Host,
  asRequested,
  findWithoutExtension,
  splatSource,
  splatTarget,
  withEmptySplats,
} from './host.js';
import { CLOUDFLARE_FILE_BYTES } from './names.js';
import { headersFile } from './netlify.js';

const [MAX_STATIC, MAX_DYNAMIC, MAX_LINE] = [2000, 100, 1000];
/** The most files that an export hides. */
const HIDDEN = 3;

export const cloudflare: Host = {
  title: 'Cloudflare',
  urlsOf: (path, has) => [...new Set([path, urlOf(path, has)])],
  find(path, has) {
    const found = findWithoutExtension(path, has);
    const url = found?.file && urlOf(found.file, has);
    return url && url !== path ? { status: 308, location: escapePath(url) } : found;
  },
  adapt(route, has) {
    const last = route.to?.at(-1);
    if (!route.to || typeof last !== 'string' || !textAt(route.to, 0).startsWith('/')) return withEmptySplats(route);
    // It would answer a name with `.html` by another redirect, even in a rewrite.
    const short =
      route.to.length > 1
        ? last.replace(route.status === 200 ? /\.html$/ : /$^/, '')
        : last.replace(/^[^?#]*\.html(?=[?#]|$)/, (path) =>
            has(percentDecode(path)) ? escapePath(urlOf(percentDecode(path), has)) : path,
          );
    return withEmptySplats({ ...route, to: [...route.to.slice(0, -1), short] });
  },
  obstacleTo(route) {
    const [wildcards, source, target] = [wildcardsOf(route.from), splatSource(route.from), splatTarget(route)];
    if (![200, 301, 302, 303, 307, 308].includes(route.status))
      return `it has no rules with the status ${route.status}`;
    if (!/^(\/|https:\/\/)/.test(target)) return 'it takes only targets that start with "/" or "https://"';
    if (source.length + target.length + ' 301 '.length > MAX_LINE) return 'the rule is too long';
    if (/\/\*?$/.test(source) && /^\/(.*\/)?index(.html)?$/.test(target)) return 'it takes the rule for a loop';
    if ((route.spared?.length ?? 0) > MAX_STATIC / 2) return 'it applies a rule to files that exist too';
    const fits = route.from.every((piece, index) =>
      typeof piece === 'string'
        ? !/\*|:[a-z]/i.test(piece)
        : isSplat(piece) || (isSegment(piece) && !/^\w/.test(textAt(route.from, index + 1))),
    );
    return fits && wildcards.filter(isSplat).length < 2
      ? undefined
      : 'its wildcards take only one name, or any text once';
  },
  room: () => ({ exact: MAX_STATIC - HIDDEN, patterns: MAX_DYNAMIC }),
  costOf: (patterns) => sparedBy(patterns).length,
  fullReason: `it takes only ${MAX_STATIC} redirects and ${MAX_DYNAMIC} patterns`,
  headerRules: (files, has) =>
    headerRulesOf(files, (path) => [urlOf(path, has)], inLayers).sort(
      (a, b) => Number(b.from.length === 2) - Number(a.from.length === 2),
    ),
  errorPages: 'folders',
  limits: { fileBytes: CLOUDFLARE_FILE_BYTES, files: 20_000, headerRules: 100 },
  write(site) {
    const [exact, patterns] = [true, false].map((is) =>
      site.routes.filter((route) => (pathOf(route) !== undefined) === is),
    );
    const taken = new Set(exact?.map(pathOf));
    const lines = [
      ...(exact ?? []).map(lineOf),
      ...site.hidden.map(hidingLine),
      // A rewrite of an address to itself keeps the patterns below away from it.
      ...sparedBy(site.routes).flatMap((url) =>
        taken.has(url) ? [] : `${asRequested(url)} ${asRequested(url)} 200\n`,
      ),
      ...(patterns ?? []).map(lineOf),
    ];
    return [['/_redirects', lines.join('')], ...headersFile(site, true)];
  },
};

export function lineOf(route: Route): string {
  return `${splatSource(route.from)} ${splatTarget(route)} ${route.status}\n`;
}

/** It has no rule for a refusal, but a rewrite to a missing file is one. */
export function hidingLine(path: string): string {
  return `${path} /.not-served 200\n`;
}

/** The address to which it redirects a file's own. */
function urlOf(path: string, has: Has): string {
  if (path.endsWith('/index.html')) return path.slice(0, -'index.html'.length);
  const short = path.replace(/(?<!\/)\.html$/, '');
  return has(short) ? path : short;
}

function sparedBy(routes: readonly Route[]): string[] {
  return [...new Set(routes.flatMap(({ spared = [] }) => spared))];
}

/** No pattern takes just the addresses without an extension. So theirs are set for a whole folder, and the rest set anew. */
const inLayers: Cover = (entries) => {
  const plain = cover(entries);
  const bare = cover(entries.filter(({ url }) => extensionOf(url) === ''));
  const others = entries
    .filter(({ url }) => extensionOf(url) !== '')
    .map((entry) => ({
      ...entry,
      isNeeded: entry.isNeeded || bare.some(([from]) => from.length > 1 && entry.url.startsWith(textAt(from, 0))),
    }));
  const layered = [...bare, ...cover(others, '/', false)];
  return layered.length < plain.length ? layered : plain;
};
