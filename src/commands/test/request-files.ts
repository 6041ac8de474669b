// Reads the lists of requests that people have: their own, access logs, sitemaps and the tables of crawlers.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { JsonFile } from '../../project/config/json-file.js';
import { pastedInLine, savedText } from '../../project/config/saved-text.js';
import { UsageError } from '../../project/usage-error.js';
import { percentEncode } from '../../text/urls.js';
import { counted, printable, someOf } from '../../text/words.js';
import { groupBy } from '../check/group-by.js';
import { addressesInTable, withoutStatus } from './request-tables.js';
import { type GoldenRequest, checkRequests } from './requests.js';

const JSON_LIST = /^(\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*\[/;
const LISTED = /^(?:(GET|HEAD|POST) +)?((?:\/|https?:\/\/).*)$/i;
/** The common log format, and so the combined one too. */
const LOGGED = /^\S.* \[[^[\]]+\] "((?:\\.|[^"\\])*)" (?:\d{3}|-) /;
const LOGGED_READ = /^(GET|HEAD) (\/\S*)(?: HTTP\/[\d.]+)?$/;
const ORIGIN = /^https?:\/\/(?:[^/?#@]*@)?(?:www\.)?([^/?#:]*)(?::\d*)?\/?/i;
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const EXPECTED =
  'Expected a path such as "/news.shtml?page=2", a whole URL, "POST /path name=value", or a line of an access log.';

export function readRequests(file: string): GoldenRequest[] {
  const text = textOf(file);
  if (JSON_LIST.test(text)) {
    const list = new JsonFile(file, text).value as (string | GoldenRequest | null)[];
    const requests = list.map((item) => (typeof item === 'string' ? { url: item } : (item ?? {})) as GoldenRequest);
    return checkRequests(inOneSite(requests, file), file);
  }
  const lines = text.split(/\r\n?|\n/).map((line) => line.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, ''));
  const addresses = /^\s*</.test(text) ? addressesInSitemap(text, file) : addressesInTable(lines, file);
  const requests = addresses ? [...new Set(addresses)].map((url) => requestOf('GET', url)) : parseLines(lines, file);
  return inOneSite(requests, file);
}

function textOf(file: string): string {
  try {
    const bytes = readFileSync(file);
    return savedText((bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes).toString('latin1'));
  } catch (error) {
    throw new UsageError(`The requests in ${file} cannot be read (${(error as NodeJS.ErrnoException).code}).`);
  }
}

/** A sitemap is so plain that it needs no parser of XML, which each migrated project would then have to install. */
function addressesInSitemap(xml: string, file: string): string[] {
  const text = xml.replace(/<!--[^]*?(-->|$)/g, '');
  const addresses = Array.from(
    text.matchAll(/<loc>\s*(?:<!\[CDATA\[([^<>]*)\]\]>\s*|([^<\s][^<]*))<\/loc>/g),
    ([, raw, escaped = '']) => (raw ?? escaped.replace(/&(\w+|#\d+|#x[\da-f]+);/gi, characterOf)).trim(),
  );
  if (/<sitemapindex\b/.test(text))
    throw new UsageError(`${file} only lists other sitemaps. Give one of them: ${printable(someOf(addresses))}.`);
  if (!/<urlset\b/.test(text)) throw new UsageError(`${file} is XML or HTML, but no sitemap: it has no <urlset>.`);
  if (!/<\/urlset\s*>/.test(text)) throw new UsageError(`${file} is cut short: its <urlset> is never closed.`);
  const stray = addresses.find((address) => !/^(\/|https?:\/\/)/i.test(address));
  if (stray !== undefined) throw new UsageError(`${file}: "${printable(stray)}" is no URL.`);
  return addresses;
}

function characterOf(entity: string, name: string): string {
  const code = Number(name.replace('#x', '0x').replace('#', ''));
  return ENTITIES[name] ?? (code <= 0x10ffff ? Buffer.from(String.fromCodePoint(code)).toString('latin1') : entity);
}

function parseLines(lines: readonly string[], file: string): GoldenRequest[] {
  const logged = new Set<string>();
  const last = lines.findLastIndex((line) => line !== '');
  return lines.flatMap((line, index): GoldenRequest[] => {
    if (line === '' || line.startsWith('#')) return [];
    const entry = LOGGED.exec(`${line} `)?.[1];
    if (entry !== undefined) {
      // A log keeps no bodies, so only its reads can be played again.
      const [, method, target] = LOGGED_READ.exec(entry) ?? [];
      if (!method || !target || logged.has(method + target)) return [];
      logged.add(method + target);
      return [requestOf(method, unescapeLogged(target))];
    }
    const request = parseListed(line.replace(/\xa0/g, '%A0'));
    if (request) return [request];
    // The server was writing that line when the log was copied.
    if (index !== last || !LOGGED.test(`${lines[index - 1]} `))
      throw new UsageError(`${file}:${index + 1}: ${pastedInLine(line) ?? EXPECTED}`);
    warn(`${file}:${index + 1}: The last line of the log is cut short, and is left out.`);
    return [];
  });
}

function parseListed(line: string): GoldenRequest | undefined {
  const [, written = 'GET', rest] = LISTED.exec(line) ?? [];
  const method = written.toUpperCase();
  if (rest === undefined) return undefined;
  if (method === 'POST') {
    const [, target = '', body = ''] = /^(\S*) *(.*)$/.exec(rest.replace(/[ \t]# .*/, '').trimEnd()) ?? [];
    return { ...requestOf(method, target), body: percentEncode(body, /[^ -~]/g) };
  }
  const uncommented = rest.replace(/[ \t]#.*/, '').trimEnd();
  const target = withoutStatus(uncommented.replace(/ HTTP\/[\d.]+$/, ''));
  // A name may have spaces. A second address or a body after one is a mistake.
  return /\t| (\/|https?:)/.test(target) || /^[^?]* \S*=/.test(target) ? undefined : requestOf(method, target);
}

function requestOf(method: string, target: string): GoldenRequest {
  return { url: percentEncode(target.replace(/#.*/, ''), /[^!-~]/g), ...(method !== 'GET' && { method }) };
}

/** Whole URLs become paths. A crawler also lists links to other sites, so only the commonest host counts. */
function inOneSite(requests: readonly GoldenRequest[], file: string): GoldenRequest[] {
  const hostOf = ({ url }: GoldenRequest): string => ORIGIN.exec(url)?.[1]?.toLowerCase() ?? '';
  const [own, ...others] = [...groupBy(requests.filter(hostOf), hostOf)].sort(([, a], [, b]) => b.length - a.length);
  const kept = requests.filter((request) => ['', own?.[0]].includes(hostOf(request)));
  if (own && others.length > 0) {
    const hosts = someOf(others.map(([host]) => host));
    warn(
      `${file}: The site is taken to be ${own[0]}, which leaves out ${counted(requests.length - kept.length, 'URL')} on ${hosts}.`,
    );
  }
  return kept.map((request) => (hostOf(request) ? { ...request, url: request.url.replace(ORIGIN, '/') } : request));
}

function unescapeLogged(target: string): string {
  return target.replace(/\\(?:x([\da-f]{2})|(.))/gi, (_, digits?: string, plain: string = '') =>
    digits ? `%${digits.toUpperCase()}` : plain,
  );
}

function warn(message: string): void {
  process.emitWarning(printable(message), 'SsicWarning');
}
