import { once } from 'node:events';
import { type RequestListener, type Server as HttpServer, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Observer, listenerFor } from '../host/http.js';
import type { RunOptions } from '../server/api.js';
import type { Server } from '../server/server.js';
import type { DialectChoice } from '../site/detect.js';
import { checkBuildFormat, isBuild } from '../site/output-folder.js';
import type { CompileOptions } from '../site/project.js';
import { UsageError } from '../site/usage-error.js';

export interface ServeOptions extends CompileOptions, RunOptions, Observer {
  readonly port: number;
  readonly host: string;
  /** For a source folder: `false` sends a browser the exact bytes too, with no live reload and no errors. */
  readonly preview?: boolean;
  /** For a source folder: called at the start, and whenever a change makes it open the site again. */
  readonly onOpen: (dialect: DialectChoice) => void;
}

export interface Serving {
  readonly url: string;
  /** Lets the requests in flight finish. */
  close(): Promise<void>;
}

interface Backing {
  readonly listener: RequestListener;
  /** Ends the responses that would otherwise stay open. */
  readonly hangUp?: () => void;
  readonly close: () => Promise<void>;
}

const GRACE_MS = 5000;

/** Serves a build as it is, or a source folder as it changes. */
export async function serve(folder: string, options: ServeOptions): Promise<Serving> {
  const backing = await (isBuild(folder) ? loadBuild(folder, options) : watchSource(folder, options));
  const server = createServer(backing.listener);
  try {
    await once(server.listen(options.port, options.host), 'listening');
  } catch (error) {
    await backing.close();
    const { code } = error as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'it is in use. Choose another with --port' : code;
    throw new UsageError(`Cannot listen on port ${options.port} of ${options.host}: ${reason}.`);
  }
  const { address, port } = server.address() as AddressInfo;
  return {
    url: `http://${address.includes(':') ? `[${address}]` : address}:${port}/`,
    close() {
      backing.hangUp?.();
      return stop(server).then(backing.close);
    },
  };
}

async function loadBuild(folder: string, options: ServeOptions): Promise<Backing> {
  checkBuildFormat(folder);
  const bundle = (await import(pathToFileURL(resolve(folder, 'index.mjs')).href)) as {
    createSite(options: RunOptions): Server;
  };
  const site = bundle.createSite(options);
  return { listener: listenerFor(() => site, options), close: () => site.close() };
}

async function watchSource(folder: string, options: ServeOptions): Promise<Backing> {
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

async function stop(server: HttpServer): Promise<void> {
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await once(server.close(), 'close');
  clearTimeout(deadline);
}
