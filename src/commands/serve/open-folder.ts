import type { RequestListener } from 'node:http';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { type ListenerOptions, type Observer, listenerFor, sendReply } from '../../host/http.js';
import { forwardingFor } from '../../host/proxies.js';
import { isServedFrom } from '../../host/unserved.js';
import { splitQuery } from '../../text/urls.js';
import type { RunOptions } from '../../server/api.js';
import { replyWith } from '../../server/reply.js';
import type { Server } from '../../server/server.js';
import type { DialectChoice } from '../../project/files/detect.js';
import { checkBuildFormat, isBuild } from '../output/output-folder.js';
import type { CompileOptions } from '../../project/project.js';
import { UsageError } from '../../project/usage-error.js';
import { AccessLog } from './access-log.js';
import type { Service } from './listen.js';

export interface ServeSettings extends CompileOptions, RunOptions {
  /** For a source folder: `false` sends a browser the exact bytes too, with no live reload and no errors. */
  readonly preview?: boolean;
  /** A path that answers 200 for as long as the site is served. */
  readonly health?: string;
  /** A file, or `true` for standard output. */
  readonly accessLog?: string | true;
  /** The proxies whose word is taken for a visitor's address and scheme. */
  readonly trustProxy?: readonly string[];
  /** The seconds that requests in flight get at the end. */
  readonly grace: number;
}

export interface ServeOptions extends ServeSettings, Observer {
  /** For a source folder: called at the start, and whenever a change makes it open the site again. */
  readonly onOpen: (dialect: DialectChoice) => void;
}

/** A database's pool waits for its queries, and one of a page that was given up may never end. */
const CLOSING_MS = 2000;

/** Serves a build as it is, or a source folder as it changes. */
export async function openFolder(folder: string, settings: ServeOptions): Promise<Service> {
  const options = { ...settings, forwarding: settings.trustProxy && forwardingFor(settings.trustProxy) };
  const log = openLog(folder, options);
  const backing = await (isBuild(folder) ? loadBuild(folder, options) : watchSource(folder, options));
  const logged = log?.around(backing.listener, options.forwarding) ?? backing.listener;
  return {
    listener: options.health === undefined ? logged : withHealth(options.health, logged),
    hangUp: backing.hangUp,
    async close() {
      await Promise.race([backing.close(), sleep(CLOSING_MS, undefined, { ref: false })]);
      log?.close();
    },
  };
}

function openLog(folder: string, { accessLog, onError }: ServeOptions): AccessLog | undefined {
  if (accessLog === undefined) return undefined;
  const path = accessLog === true || accessLog === '-' ? undefined : accessLog;
  if (path !== undefined && !isBuild(folder) && isServedFrom(folder, path))
    throw new UsageError(
      `${path} is inside the site, where it would be served. Move it, or start its name with a dot.`,
    );
  try {
    return new AccessLog(path, onError);
  } catch (error) {
    throw new UsageError(`Cannot write the access log ${path}: ${(error as NodeJS.ErrnoException).code}.`);
  }
}

async function loadBuild(folder: string, options: ServeOptions & ListenerOptions): Promise<Service> {
  checkBuildFormat(folder);
  const bundle = (await import(pathToFileURL(resolve(folder, 'index.mjs')).href)) as {
    createSite(options: RunOptions): Server;
  };
  try {
    const site = bundle.createSite(options);
    return { listener: listenerFor(() => site, options), close: () => site.close() };
  } catch (error) {
    // A bundle has its own copy of every class.
    throw error instanceof Error && error.name === 'UsageError' ? new UsageError(error.message) : error;
  }
}

async function watchSource(folder: string, options: ServeOptions & ListenerOptions): Promise<Service> {
  // Serving a build needs none of the compiler.
  const [{ LiveSite }, { liveListener }] = await Promise.all([
    import('./preview/live-site.js'),
    import('./preview/listener.js'),
  ]);
  const site = new LiveSite(folder, options);
  await site.ready;
  return {
    listener: liveListener(site, { ...options, preview: options.preview ?? true }),
    hangUp: () => site.emit('close'),
    close: () => site.close(),
  };
}

function withHealth(path: string, listener: RequestListener): RequestListener {
  const plain = replyWith(200, 'text/plain', 'ok\n');
  const reply = { ...plain, headers: { ...plain.headers, 'cache-control': 'no-store' } };
  return (request, response) =>
    splitQuery(request.url ?? '').path === path ? sendReply(response, reply) : listener(request, response);
}
