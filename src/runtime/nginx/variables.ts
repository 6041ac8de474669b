import { lowerAscii } from '../../text/bytes.js';
import { findPage } from '../core/files.js';
import type { PageContext } from '../core/page.js';
import { Fault } from '../core/problem.js';
import type { Pattern } from '../regex/pattern.js';
import { fromBase64 } from '../ssi/encodings.js';
import type { Reader } from '../ssi/environment.js';
import { badValue } from '../ssi/problems.js';
import { field, header, requestQuery } from '../ssi/request.js';
import { normalisePath } from '../../text/urls.js';
import { type Visit, headerOf, hostNameOf, portOf, requestLineOf } from '../core/visit.js';
import { formatNow, nginxState } from './state.js';

const FAMILY = /^(arg|cookie|http)_([^]*)$/;
const MAX_DATE = 2047;

const readers = /* @__PURE__ */ makeReaders();

/**
 * A capture, what the page has set, or the server's value, in that order.
 * @builtin gets request clock state
 * @role reads
 */
export function variable(page: PageContext, name: string): string | undefined {
  const key = lowerAscii(name);
  return capture(page, key) ?? page.get(key) ?? serverValue(page, key);
}

/**
 * `date_local` or `date_gmt` for `#echo`, which fails when the format gives no text, or too much.
 * @builtin gets clock state throws
 */
export function dateVariable(page: PageContext, name: string): string {
  const text = variable(page, name) ?? '';
  if ((text === '' || text.length > MAX_DATE) && page.get(name) === undefined)
    throw new Fault(badValue('timefmt', '', `a format that prints from 1 to ${MAX_DATE} bytes`));
  return text;
}

/**
 * Sets a variable that the server may set. A capture cannot be changed.
 * @builtin sets
 * @role stores
 */
export function setVariable(page: PageContext, name: string, value: string): void {
  if (capture(page, name) === undefined) page.set(name, value);
}

/**
 * A match keeps its captures for all files. A failure leaves the old ones.
 * @builtin acts
 * @role captures
 */
export function captureMatch(page: PageContext, subject: string, pattern: Pattern): boolean {
  const captures = pattern.exec(subject);
  if (captures)
    page.state(nginxState).captures = captures.slice(0, captures.findLastIndex((text) => text !== undefined) + 1);
  return captures !== null;
}

/**
 * The same for a pattern that may have named groups, each of which sets a variable.
 * @builtin acts sets
 * @role captures
 */
export function captureNames(page: PageContext, subject: string, pattern: Pattern): boolean {
  if (!captureMatch(page, subject, pattern)) return false;
  for (const [name, number] of pattern.names ?? []) page.set(name, page.state(nginxState).captures[number] ?? '');
  return true;
}

export function isServerVariable(name: string): boolean {
  const key = lowerAscii(name);
  return readers.has(key) || FAMILY.test(key) || /^\d$/.test(key);
}

function capture(page: PageContext, name: string): string | undefined {
  if (!/^\d$/.test(name)) return undefined;
  const { captures } = page.state(nginxState);
  return Number(name) < captures.length ? (captures[Number(name)] ?? '') : undefined;
}

function serverValue(page: PageContext, key: string): string | undefined {
  const reader = readers.get(key);
  if (reader) return reader(page);
  const [, family, name = ''] = FAMILY.exec(key) ?? [];
  if (family === 'http') return name.includes('-') ? undefined : header(page, name.replaceAll('_', '-'));
  if (family === 'cookie') return page.ask((visit) => cookie(visit, name));
  if (family !== 'arg') return undefined;
  // Asking for the one argument, and not the whole query, lets more requests share an output.
  return page.frame.depth > 0 ? argument(page.frame.query, name) : page.ask(({ query }) => argument(query, name));
}

function argument(query: string | undefined, name: string): string | undefined {
  return query
    ?.split('&')
    .find((pair) => lowerAscii(pair).startsWith(`${name}=`))
    ?.slice(name.length + 1);
}

/** A cookie may start after a comma, but its value runs to the next semicolon. */
function cookie(visit: Visit, name: string): string | undefined {
  const cookies = headerOf(visit, 'cookie') ?? '';
  for (const { 0: start, 1: key = '', index } of cookies.matchAll(/(?:^|[;,] *(?! ))([^;,= ]*) *= */g))
    if (lowerAscii(key) === name) return cookies.slice(index + start.length).split(';', 1)[0];
  return undefined;
}

function makeReaders(): ReadonlyMap<string, Reader> {
  const date = (page: PageContext, zone: 'local' | 'gmt'): string =>
    formatNow(page, zone, page.state(nginxState).timeFormats.get(page.frame));
  const uri: Reader = ({ frame }) => frame.url ?? frame.path;
  const args: Reader = (page) => (page.frame.depth > 0 ? page.frame.query : requestQuery(page) || undefined);
  const root: Reader = (page) => page.world.settings.documentRoot;
  return new Map(
    Object.entries<Reader>({
      args,
      content_length: (page) => header(page, 'content-length'),
      content_type: (page) => header(page, 'content-type'),
      date_gmt: (page) => date(page, 'gmt'),
      date_local: (page) => date(page, 'local'),
      document_root: root,
      document_uri: uri,
      host: (page) => page.ask(hostNameOf),
      hostname: (page) => page.ask(hostNameOf),
      https: (page) => page.ask(({ scheme }) => (scheme === 'https' ? 'on' : '')),
      is_args: (page) => (args(page) ? '?' : ''),
      msec: (page) => (page.now() / 1000).toFixed(3),
      nginx_version: () => '1.22.1',
      query_string: args,
      realpath_root: root,
      remote_addr: field('remoteAddress'),
      remote_port: field('remotePort'),
      remote_user: (page) => page.ask(basicUser),
      request: (page) => page.ask(requestLineOf),
      request_filename: (page) => `${root(page)}${uri(page)}`,
      request_method: field('method'),
      request_uri: field('target'),
      scheme: field('scheme'),
      sent_http_content_type: ({ world, frame }) => world.files.find(frame.path)?.type,
      server_addr: field('localAddress'),
      server_name: (page) => page.ask(hostNameOf),
      server_port: (page) => page.ask(portOf),
      server_protocol: field('protocol'),
      status: (page) => (isStub(page) ? '000' : '200'),
      time_iso8601: (page) => formatNow(page, 'local', '%FT%T%z').replace(/\d\d$/, ':$&'),
      time_local: (page) => formatNow(page, 'local', '%d/%b/%Y:%T %z'),
      uri,
    }),
  );
}

/** Whether a block is running in place of a missing file, whose request has no reply yet. */
function isStub({ world, frame }: PageContext): boolean {
  return frame.url !== undefined && !findPage(world.files, normalisePath(frame.url) ?? '');
}

/** nginx gives the name that the visitor claims, checked or not. */
function basicUser(visit: Visit): string | undefined {
  const encoded = /^basic +(.*)/i.exec(headerOf(visit, 'authorization') ?? '')?.[1];
  return /^([^:]+):/.exec(fromBase64(encoded ?? ''))?.[1];
}
