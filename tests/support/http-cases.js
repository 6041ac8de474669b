// Whole HTTP answers under .htaccess rules, recorded from Apache. fixtures/README.md has the format.
import { isUtf8 } from 'node:buffer';
import { once } from 'node:events';
import { chmodSync, readFileSync, readdirSync, utimesSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { FIXTURES } from './cases.js';
import { writeFiles } from './sites.js';

const MODIFIED = 981_173_106;
const APACHE_PAGE = /^<!DOCTYPE HTML PUBLIC [^>]*>\n<html><head>\n<title>\d{3} /;

export const SITES_FILE = join(FIXTURES, 'http/sites.json');
const read = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** Each is a site with its `requests`. */
export function readHttpSites() {
  const single = read(join(FIXTURES, 'http/cases.json'));
  const sites = single.map(({ request, expect, ...site }) => ({ ...site, requests: [{ ...request, expect }] }));
  return [...sites, ...read(SITES_FILE)];
}

export function writeHttpSite(root, { files, executable = [] }) {
  writeFiles(root, files);
  for (const name of executable) chmodSync(join(root, name), 0o755);
  for (const name of ['.', ...readdirSync(root, { recursive: true })]) utimesSync(join(root, name), MODIFIED, MODIFIED);
  return root;
}

const hostOf = ({ headers }) => new Headers(headers).get('host') ?? 'localhost';

/** A way to ask that goes through a site's `fetch`. */
export const askingSite = (site) => async (request) => {
  const { path, method } = request;
  const headers = new Headers(request.headers);
  headers.set('host', hostOf(request));
  const response = await site.fetch(new Request(`http://${hostOf(request)}${path}`, { method, headers }));
  const body = Buffer.from(await response.arrayBuffer());
  return { status: response.status, header: (name) => response.headers.get(name), body };
};

/** The same through a port of loopback. */
export const askingPort = (port) => async (request) => {
  if (!port) throw new Error('no port was given');
  const { path, method } = request;
  const options = { host: '127.0.0.1', port, path, method, agent: false };
  const [response] = await once(
    http.request({ ...options, headers: { ...request.headers, Host: hostOf(request) } }).end(),
    'response',
  );
  const body = Buffer.concat(await response.toArray());
  return { status: response.statusCode, header: (name) => response.headersDistinct[name]?.join(', ') ?? null, body };
};

/** For each request of a site, its name and the parts of its answer that the record has. */
export async function compare({ requests }, ask) {
  const [seen, recorded] = [[], []];
  for (const request of requests) {
    const { status, header, body } = await ask(request);
    const { expect, path, method = 'GET', headers } = request;
    const name = `${method} ${path} ${JSON.stringify(headers) ?? ''}`;
    const expected = { ...expect.headers, location: wholeUrl(expect.headers.location, request) ?? null };
    const value = (key) => (key === 'location' ? wholeUrl(header(key), request) : header(key)) ?? null;
    recorded.push({ name, ...expect, headers: expected });
    seen.push({
      name,
      status,
      headers: Object.fromEntries(Object.keys(expected).map((key) => [key, value(key)])),
      ...('body' in expect && { body: textOf(body) }),
      ...('links' in expect && { links: linksOf(body) }),
    });
  }
  return { seen, recorded };
}

/** What is kept of Apache's answer. The words and the type of its own pages are not. */
export function recordOf({ status, header, body }, { watch = [], method }) {
  const isOwn = APACHE_PAGE.test(body.toString()) || ((status !== 200 || method === 'OPTIONS') && body.length === 0);
  const names = [...(header('location') ? ['location'] : []), ...(isOwn ? [] : ['content-type']), ...watch];
  return {
    status,
    headers: Object.fromEntries(names.map((name) => [name, header(name)])),
    ...(!isOwn && { body: textOf(body) }),
  };
}

/** ssic names a place in the site by its path, and writes escapes in upper case as RFC 3986 asks. Apache does neither. */
const wholeUrl = (location, request) =>
  location?.replace(/^\//, `http://${hostOf(request)}/`).replace(/%[\da-f]{2}/g, (escape) => escape.toUpperCase());

const textOf = (bytes) => (isUtf8(bytes) ? bytes.toString() : { base64: bytes.toString('base64') });

/** A listing's links, without those that only sort its columns. */
function linksOf(body) {
  const links = Array.from(body.toString().matchAll(/<a href="([^"]*)"/gi), ([, href]) => href);
  return links.filter((href) => !href.startsWith('?')).toSorted((a, b) => (a < b ? -1 : 1));
}
