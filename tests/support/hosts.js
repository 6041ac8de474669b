// An export as each host serves it. Every `ask(url)` gives { status, headers, body } and follows no redirect.
import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { parseAllHeaders } from '@netlify/headers-parser';
import { getTransformedRoutes } from '@vercel/routing-utils';
import { Miniflare } from 'miniflare';
import redirector from 'netlify-redirector';
import { openOracle } from './oracle.js';

export const HOSTS = {
  nginx: (folder) => realServer('exportedNginx', folder),
  apache: (folder) => realServer('stockApache', folder),
  cloudflare,
  netlify,
  vercel,
  'github-pages': (folder) => ({ ask: (url) => fromFiles(folder, pathIn(url), true) ?? notFound(folder) }),
};

/** Where a browser ends up: the last answer, with the address that gave it. */
export async function follow(ask, start) {
  for (let [url, hops] = [start, 0]; hops < 20; hops++) {
    const answer = await ask(url);
    const location = answer.headers.location ?? /http-equiv="refresh" content="0; url=([^"]*)/.exec(answer.body)?.[1];
    if (location === undefined) return { ...answer, url };
    const next = new URL(location, `http://localhost${url}`);
    if (next.hostname !== 'localhost')
      return { status: 'leaves', headers: {}, body: decodeURIComponent(next.href), url };
    url = next.pathname + next.search;
  }
  return { status: 'loops', headers: {}, body: '' };
}

async function realServer(name, root) {
  const { url, close } = await openOracle(name, { root });
  return { ask: asking(url), url, close };
}

function asking(origin) {
  return async (path) => {
    const { hostname, port } = new URL(origin);
    const [response] = await once(
      http.get({ hostname, port, path, agent: false, headers: { host: 'localhost' } }),
      'response',
    );
    const body = Buffer.concat(await response.toArray()).toString('latin1');
    return { status: response.statusCode, headers: response.headers, body };
  };
}

/** Cloudflare's own parsers and asset server. */
async function cloudflare(directory) {
  const engine = new Miniflare({
    cf: false,
    host: '127.0.0.1',
    modules: true,
    script: 'export default {}',
    assets: { directory, assetConfig: { not_found_handling: '404-page' } },
  });
  return { ask: asking(await engine.ready), close: () => engine.dispose() };
}

/** Netlify's own parsers and matcher. As its manual says, a file wins over a rule that is not forced. */
async function netlify(folder) {
  const matcher = await redirector.parsePlain(readFileSync(join(folder, '_redirects'), 'utf8'), {});
  const parsed = await parseAllHeaders({ headersFiles: [join(folder, '_headers')], minimal: false });
  if (parsed.errors.length > 0) throw parsed.errors[0];
  function ask(url) {
    const path = pathIn(url);
    const rule = matcher.match({
      scheme: 'http',
      host: 'localhost',
      path,
      query: '',
      getHeader: () => '',
      getCookie: () => '',
    });
    const file = fromFiles(folder, path, true);
    const ruled =
      rule && (rule.force || rule.force404 || !file)
        ? routed(folder, rule.force404 ? 404 : rule.status, rule.to)
        : file;
    const answer = ruled ?? notFound(folder);
    for (const { forRegExp, values } of parsed.headers) if (forRegExp.test(path)) addHeaders(answer, values);
    return answer;
  }
  return { ask };
}

/** Vercel's own compiler of vercel.json, whose routes are regular expressions in their order. */
function vercel(folder) {
  const { routes, error } = getTransformedRoutes(JSON.parse(readFileSync(join(folder, 'vercel.json'), 'utf8')));
  if (error) throw new Error(error.message);
  function ask(url) {
    const [path, added] = [pathIn(url), {}];
    for (const { handle, src, dest, status = 200, headers = {}, continue: goesOn } of [
      ...routes,
      { handle: 'filesystem' },
    ]) {
      const found = src && new RegExp(src).exec(path);
      const filled = (text) => text.replace(/\$(\d)/g, (_, number) => found[number] ?? '');
      if (found && goesOn) Object.assign(added, headers);
      const answer = handle
        ? fromFiles(folder, path)
        : found && !goesOn && routed(folder, status, filled(headers.Location ?? dest));
      if (answer) return addHeaders(answer, added);
    }
    return notFound(folder);
  }
  return { ask };
}

function routed(folder, status, target) {
  if (status >= 300 && status < 400) return { status, headers: { location: target }, body: '' };
  const file = target && fromFiles(folder, target);
  return file ? { ...file, status } : notFound(folder);
}

function fromFiles(folder, path, addsExtension) {
  const name = join(folder, decodeURIComponent(path));
  const isFile = (each) => existsSync(each) && statSync(each).isFile();
  const file = (path.endsWith('/') ? [`${name}index.html`] : [name, ...(addsExtension ? [`${name}.html`] : [])]).find(
    isFile,
  );
  if (file) return { status: 200, headers: {}, body: readFileSync(file, 'latin1') };
  return isFile(`${name}/index.html`) ? { status: 301, headers: { location: `${path}/` }, body: '' } : undefined;
}

function notFound(folder) {
  return { headers: {}, body: '', ...fromFiles(folder, '/404.html'), status: 404 };
}

function addHeaders(answer, headers) {
  for (const [name, value] of Object.entries(headers)) answer.headers[name.toLowerCase()] = value;
  return answer;
}

function pathIn(url) {
  return url.replace(/\?.*/s, '');
}
