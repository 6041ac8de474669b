// Live reload, for the preview and for a migrated project's `npm run dev`.

import type { IncomingMessage, ServerResponse } from 'node:http';
import { type Reply, bytesOf, replyWith } from '../../../server/reply.js';
import { fromBytes } from '../../../text/bytes.js';
import { escapeHtml } from '../../../text/html.js';
import { openMetaPolicies, openPolicies } from './policy.js';
import { reloadScript, withScripts } from './scripts.js';

/** No site has this path, as dotfiles are hidden. */
export const EVENTS = '/.ssic/events';

/** The script for a page that a browser will show. */
export function reloadScriptFor(request: IncomingMessage, version: number, base = ''): string | undefined {
  if (!isNavigation(request)) return undefined;
  delete request.headers.range;
  return reloadScript(base + EVENTS, version);
}

/**
 * Gives a browser a whole reply that it will not keep. It would take an old file to be good for weeks, and a file's time
 * is too coarse to tell two saves apart.
 */
export async function keepFromCache(request: IncomingMessage, answer: () => Reply | Promise<Reply>): Promise<Reply> {
  if (!isNavigation(request) && !request.headers['user-agent']?.startsWith('Mozilla/')) return answer();
  const { headers } = request;
  request.headers = { ...headers };
  for (const name of ['if-none-match', 'if-modified-since']) delete request.headers[name];
  try {
    const reply = await answer();
    return { ...reply, headers: { ...reply.headers, 'cache-control': 'no-store' } };
  } finally {
    // The request may go on to another handler.
    request.headers = headers;
  }
}

/** Adds scripts to a page of HTML, or to one of our own error pages. */
export async function withScriptsFor(reply: Reply, scripts: string): Promise<Reply> {
  const { status } = reply;
  const type = String(reply.headers['content-type']);
  const isStock = status >= 400 && type === 'text/plain';
  if (!isStock && (!type.startsWith('text/html') || status === 204 || status === 304)) return reply;
  const text = fromBytes(await bytesOf(reply));
  // Our scripts would be nonsense in UTF-16.
  if (/^(\xff\xfe|\xfe\xff)/.test(text)) return reply;
  const page = isStock ? `<pre>${escapeHtml(text)}</pre>` : text;
  const { body, headers } = replyWith(
    status,
    isStock ? 'text/html' : type,
    withScripts(openMetaPolicies(page), scripts),
  );
  return { ...reply, body, headers: { ...openPolicies(reply.headers), ...headers } };
}

export function startEvents(response: ServerResponse): void {
  response.writeHead(200, {
    'content-type': 'text/event-stream',
    'cache-control': 'no-store, no-transform',
    connection: 'close',
  });
  response.write('retry: 500\n');
}

/** Any other client, such as curl or a page's own script, gets the exact bytes. */
function isNavigation({ method, headers }: IncomingMessage): boolean {
  const destination = headers['sec-fetch-dest'];
  if (method === 'HEAD') return false;
  return destination ? /^(document|i?frame)$/.test(destination) : (headers.accept?.includes('text/html') ?? false);
}
