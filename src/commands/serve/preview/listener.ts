import type { IncomingMessage, ServerResponse } from 'node:http';
import { type ListenerOptions, answerRequest, sendReply } from '../../../host/http.js';
import { findPage } from '../../../runtime/core/files.js';
import { decodePath, normalisePath, splitQuery } from '../../../text/urls.js';
import { type Reply, replyWith, statusReply } from '../../../server/reply.js';
import type { Project } from '../../../project/project.js';
import { UsageError } from '../../../project/usage-error.js';
import { closedPage, faultPage } from './faults.js';
import type { LiveSite } from './live-site.js';
import { overlayScript } from './overlay.js';
import { EVENTS, keepFromCache, reloadScriptFor, startEvents, withScriptsFor } from './reloading.js';

/** With `next`, a request that the site has nothing for is passed on. */
export type Listener = (request: IncomingMessage, response: ServerResponse, next?: (error?: unknown) => void) => void;

export interface LiveListenerOptions extends ListenerOptions {
  /** Whether a browser's pages get live reload and their errors. */
  readonly preview: boolean;
}

export function liveListener(site: LiveSite, options: LiveListenerOptions): Listener {
  const { preview, forwarding, onDiagnostics, onError } = options;

  /** Nothing, if the request is for whatever comes next. */
  async function replyTo(request: IncomingMessage, canPass: boolean): Promise<Reply | undefined> {
    const base = baseOf(request);
    const reload = preview ? reloadScriptFor(request, site.version, base) : undefined;
    try {
      const { project, server } = site.current();
      // Its body must stay unread for the next handler.
      if (canPass && request.method !== 'GET' && request.method !== 'HEAD' && !hasPage(project, request))
        return undefined;
      const answer = (): Reply | Promise<Reply> => answerRequest(server, request, forwarding);
      const reply = mounted(await (preview ? keepFromCache(request, answer) : answer()), base);
      if (canPass && request.method !== 'POST' && (reply.status === 404 || reply.status === 400 || reply.isVacant))
        return undefined;
      if (reply.diagnostics.length > 0) onDiagnostics(reply.diagnostics);
      return reload ? await forBrowser(reply, project, reload) : reply;
    } catch (error) {
      if (!reload || !(error instanceof UsageError)) throw error;
      onError(error);
      return replyWith(500, 'text/html', closedPage(error.message) + reload);
    }
  }

  return (request, response, next) => {
    if (preview && request.url === EVENTS) return sendEvents(site, response);
    replyTo(request, next !== undefined)
      .then((reply) => (reply ? sendReply(response, reply) : next?.()))
      .catch((error: unknown) => {
        if (next) return next(error);
        onError(error);
        return response.headersSent ? response.destroy() : sendReply(response, statusReply(500));
      });
  };
}

async function forBrowser(reply: Reply, project: Project, reload: string): Promise<Reply> {
  const { status, diagnostics } = reply;
  if (status === 500 && diagnostics.length > 0)
    return replyWith(500, 'text/html', faultPage(diagnostics, project) + reload);
  return withScriptsFor(reply, reload + overlayScript(diagnostics, project));
}

function sendEvents(site: LiveSite, response: ServerResponse): void {
  const tell = (): void => void response.write(`data: ${site.version}\n\n`);
  const end = (): void => void response.end();
  startEvents(response);
  tell();
  site.on('change', tell).on('close', end);
  response.on('close', () => site.off('change', tell).off('close', end));
}

function hasPage({ files }: Project, { url = '/' }: IncomingMessage): boolean {
  const path = normalisePath(decodePath(splitQuery(url).path) ?? '');
  const kind = path ? findPage(files, path)?.kind : undefined;
  return kind === 'template' || kind === 'script';
}

/** Connect and Express take the path at which a handler is mounted out of `url`. */
function baseOf({ url = '/', originalUrl = url }: IncomingMessage & { originalUrl?: string }): string {
  const [whole, own] = [splitQuery(originalUrl).path, splitQuery(url).path];
  if (whole.endsWith(own)) return whole.slice(0, whole.length - own.length);
  return own === '/' ? whole : '';
}

function mounted(reply: Reply, base: string): Reply {
  const { location } = reply.headers;
  return base !== '' && typeof location === 'string' && /^\/(?!\/)/.test(location)
    ? { ...reply, headers: { ...reply.headers, location: base + location } }
    : reply;
}
