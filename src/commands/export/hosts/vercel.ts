import { toUnicode } from '../../../text/bytes.js';
import { folderOf, percentEncode } from '../../../text/urls.js';
import { headerName, headerRulesOf } from '../header-rules.js';
import { type Route, type Shape, groupOf, isRedirect, targetOf } from '../routes/route.js';
import { type Host, asRequested, plainServing } from './host.js';

const [MAX_ROUTES, MAX_LENGTH] = [2048, 4096];
/** The most files that an export hides. */
const HIDDEN = 3;
const { urlsOf, find } = plainServing(['index.html']);

export const vercel: Host = {
  title: 'Vercel',
  urlsOf,
  find,
  obstacleTo(route) {
    if (route.isForced) return 'it sends a file before it tries a rewrite';
    if (route.spared && isRedirect(route)) return 'it applies a redirect to files that exist too';
    return Math.max(sourceOf(route.from).length, destinationOf(route).length) > MAX_LENGTH
      ? 'the rule is too long'
      : undefined;
  },
  room(headerRules, paths) {
    const left = MAX_ROUTES - HIDDEN - headerRules - slashRedirects(paths).length;
    return { exact: left, patterns: left };
  },
  costOf: (patterns) => patterns.length,
  fullReason: `it takes only ${MAX_ROUTES} rules`,
  headerRules: (files, has) => headerRulesOf(files, (path) => urlsOf(path, has)),
  errorPages: 'root',
  limits: { headerRules: MAX_ROUTES / 2 },
  write({ routes, files, headerRules, hidden }) {
    const ruleOf = (route: Route): object => ({
      source: sourceOf(route.from),
      destination: destinationOf(route) || '/404.html',
      ...(route.status !== 200 && { statusCode: route.status }),
    });
    const hiding = hidden.map((path): Route => ({ from: [path], to: ['/.not-served'], status: 307 }));
    const rewrites = routes.filter((route) => !isRedirect(route)).map(ruleOf);
    const headers = headerRules.map(({ from, headers: values }) => ({
      source: sourceOf(from),
      headers: Array.from(values, ([name, value = '']) => ({ key: headerName(name), value: toUnicode(value) })),
    }));
    const config = {
      redirects: [
        ...[...routes.filter(isRedirect), ...hiding].map(ruleOf),
        ...slashRedirects(files.map(({ path }) => path)),
      ],
      ...(rewrites.length > 0 && { rewrites }),
      ...(headers.length > 0 && { headers }),
    };
    return [['/vercel.json', Buffer.from(`${JSON.stringify(config, undefined, 2)}\n`).toString('latin1')]];
  },
};

/** In the syntax of path-to-regexp. */
function sourceOf(shape: Shape): string {
  const escaped = (text: string): string => asRequested(text).replace(/[()*+:]/g, '\\$&');
  return shape.map((piece) => (typeof piece === 'string' ? escaped(piece) : groupOf(piece))).join('');
}

/** A colon before a word would name a wildcard, which no backslash prevents, and a dollar would name a variable. */
function destinationOf(route: Route): string {
  const start = /^\w+:(\/\/[^/]*)?/.exec(String(route.to?.[0]))?.[0] ?? '';
  const target = targetOf(
    route,
    (number) => `\0${number}`,
    (text) => percentEncode(text, /\$/g),
  );
  return start + percentEncode(target.slice(start.length), /:/g).replaceAll('\0', '$');
}

/** Vercel would send a folder's index for its name without the slash too, and the page's relative links would miss. */
function slashRedirects(paths: Iterable<string>): object[] {
  const lists: string[] = [];
  for (const path of paths) {
    if (!/.\/index\.html$/.test(path)) continue;
    const name = asRequested(folderOf(path).slice(1, -1)).replace(/[^\w/%-]/g, '\\$&');
    const isFull = (lists.at(-1)?.length ?? Infinity) + name.length > MAX_LENGTH - '/(|)'.length;
    lists.push(isFull ? name : `${lists.pop()}|${name}`);
  }
  return lists.map((list) => ({ source: `/(${list})`, destination: '/$1/', statusCode: 301 }));
}
