import { percentEncode, splitQuery } from '../../text/urls.js';
import { type Reply, statusReply } from '../reply.js';
import { Evaluation, withCaptures } from './expressions.js';
import type { Passage } from './passage.js';
import type { Redirect } from './rules.js';

/** An answer that needs no file: a redirect, or a refusal. */
export interface Diversion {
  readonly status: number;
  readonly location?: string;
}

/** The first `Redirect` or `RedirectMatch` that takes a request. */
export function redirect(passage: Passage): Diversion | undefined {
  const { rules, path } = passage;
  for (const { status, from, to, word } of rules.redirects) {
    const target = word
      ? new Evaluation(passage).text(word)
      : typeof from === 'string'
        ? byPrefix(from, to ?? '', path)
        : byPattern(from, to ?? '', path);
    if (target === undefined) continue;
    if (to === undefined) return { status };
    // Reading the query any sooner would deny every path its shortcut.
    const { query } = passage;
    const keepsQuery = query !== undefined && !target.includes('?');
    return { status, location: keepsQuery ? target.replace(/(?=#|$)/, () => `?${query}`) : target };
  }
  return undefined;
}

export function divert({ status, location }: Diversion): Reply {
  if (location === undefined) return statusReply(status);
  // A path that starts with two slashes, or with a backslash, would be read as another host.
  return statusReply(status, { location: percentEncode(location.replace(/^\/+/, '/'), /[^!-~]|\\/g) });
}

/** A path and a query as a URL has them. */
export function urlOf(path: string, query: string | undefined): string {
  return escapePath(path) + (query === undefined ? '' : `?${query}`);
}

export function escapePath(path: string): string {
  return percentEncode(path, /[^\w!$&'()*+,\-./:;=@~]/g);
}

function byPrefix(prefix: string, to: string, path: string): string | undefined {
  const rest = path.slice(prefix.length);
  const fits = path.startsWith(prefix) && (prefix.endsWith('/') || rest === '' || rest.startsWith('/'));
  return fits ? to + escapePath(rest) : undefined;
}

function byPattern(pattern: Exclude<Redirect['from'], string>, to: string, path: string): string | undefined {
  const captures = pattern.exec(path);
  if (!captures) return undefined;
  const fill = (text: string): string => withCaptures(text, captures, escapePath);
  const { path: start, query } = splitQuery(to);
  return query === undefined ? fill(start) : `${fill(start)}?${fill(query)}`;
}
