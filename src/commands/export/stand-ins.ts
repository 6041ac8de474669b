// Files that do what a host has no rule for: a copy of an index or of an error page, and a page that redirects.
import type { FolderRules } from '../../server/gate/rules.js';
import { escapeHtml } from '../../text/html.js';
import { percentDecode, splitQuery } from '../../text/urls.js';
import type { ExportedFile } from './contents.js';
import type { Host } from './hosts/host.js';
import type { Loss } from './routes/gather.js';
import { type Route, pathOf, targetFor } from './routes/route.js';
import { isIn } from './routes/site-rules.js';

export type Files = Map<string, ExportedFile>;

const HTML = { 'content-type': 'text/html' };

/** Adds the error pages that a host looks for, and gives the page of each status in each folder that names one. */
export function addErrorPages(
  files: Files,
  folders: ReadonlyMap<string, FolderRules>,
  host: Host,
  newPathOf: (path: string) => string,
): { errorPages: Map<string, Map<number, string>>; losses: Loss[] } {
  const [errorPages, losses] = [new Map<string, Map<number, string>>(), [] as Loss[]];
  for (const [folder, rules] of folders) {
    const documents = Object.entries(rules.errorDocuments);
    if (!documents.some(([status]) => isIn(rules.at?.[status], folder))) continue;
    const pages = new Map<number, string>();
    for (const [status, document] of documents) {
      const at = rules.at?.[status] ?? '';
      if (host.errorPages !== 'server' && !isIn(at, folder)) continue;
      const place = `${folder}${status}.html`;
      const isPath = /^\/\S*$/.test(document);
      const page = isPath ? files.get(newPathOf(percentDecode(splitQuery(document).path))) : made(place, document);
      const isCopied = host.errorPages !== 'server' || !isPath;
      const reason =
        (/^[a-z]+:\S+$/i.test(document) && 'it cannot redirect from an error') ||
        (!page && 'the page is not exported') ||
        (host.errorPages !== 'server' && status !== '404' && 'it has an error page only for 404') ||
        (host.errorPages === 'root' && folder !== '/' && 'it has one error page for the whole site') ||
        (isCopied &&
          files.has(place) &&
          files.get(place)?.source !== (page?.source ?? null) &&
          `${place} is another page`);
      if (reason || !page) losses.push({ at, reason: reason || '' });
      else {
        if (isCopied) files.set(place, { ...page, path: place });
        pages.set(Number(status), isCopied ? place : page.path);
      }
    }
    if (pages.size > 0) errorPages.set(folder, pages);
  }
  return { errorPages, losses };
}

/** Without a `404.html`, Cloudflare would send the home page for every missing address. */
export function plainErrorPage(): ExportedFile {
  return made('/404.html', '<!DOCTYPE html>\n<title>Not Found</title>\n<h1>Not Found</h1>\n');
}

/** A page that sends browsers on, for a route of a single path. Nothing, if it has no place among the files. */
export function redirectingPage(route: Route, files: Files): ExportedFile | undefined {
  const path = pathOf(route);
  if (path === undefined || !route.to) return undefined;
  // Under any other extension it would not be sent as HTML, so it becomes the index of a folder with that name.
  const place = /\.(s?html|htm)$/.test(path) ? path : path.replace(/\/?$/, '/index.html');
  const above = Array.from(place.matchAll(/\//g), ({ index }) => place.slice(0, index));
  if ([place, ...above].some((each) => files.has(each)) || /\/\.|\0/.test(place)) return undefined;
  const target = targetFor(route, []);
  const [url, literal] = [escapeHtml(target), JSON.stringify(target).replaceAll('<', '\\u003c')];
  const rest = target.includes('#')
    ? ''
    : target.includes('?')
      ? ' + location.hash'
      : ' + location.search + location.hash';
  return made(
    place,
    `<!DOCTYPE html>
<title>Moved</title>
<link rel="canonical" href="${url}">
<script>location.replace(${literal}${rest});</script>
<meta http-equiv="refresh" content="0; url=${url}">
<p>This page has moved to <a href="${url}">${url}</a>.
`,
  );
}

/** Where one of those pages leads. Nothing for any other text. */
export function targetOfRedirectingPage(text: string): string | undefined {
  const literal = /^<!DOCTYPE html>\n<title>Moved<\/title>\n.*\n<script>location\.replace\(("[^"]*")/.exec(text)?.[1];
  return literal && (JSON.parse(literal) as string);
}

function made(path: string, text: string): ExportedFile {
  return { path, body: () => Buffer.from(text, 'latin1'), headers: HTML };
}
