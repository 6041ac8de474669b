import { once } from 'node:events';
import { realpathSync, statSync } from 'node:fs';
import { type Server as HttpServer, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FSWatcher } from 'chokidar';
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
  /** For a source folder: called at the start, and whenever a change makes it open the site again. */
  readonly onOpen: (dialect: DialectChoice) => void;
}

export interface Serving {
  readonly url: string;
  /** Lets the requests in flight finish. */
  close(): Promise<void>;
}

interface Backing {
  readonly current: () => Server;
  readonly close: () => Promise<void>;
}

const GRACE_MS = 5000;

/** Serves a build as it is, or a source folder as it changes. */
export async function serve(folder: string, options: ServeOptions): Promise<Serving> {
  const backing = await (isBuild(folder) ? loadBuild(folder, options) : watchSource(folder, options));
  const server = createServer(listenerFor(backing.current, options));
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
    close: () => stop(server).then(backing.close),
  };
}

async function loadBuild(folder: string, options: RunOptions): Promise<Backing> {
  checkBuildFormat(folder);
  const bundle = (await import(pathToFileURL(resolve(folder, 'index.mjs')).href)) as {
    createSite(options: RunOptions): Server;
  };
  const site = bundle.createSite(options);
  return { current: () => site, close: () => site.close() };
}

/** Any change drops all compiled code. That costs little, as pages are compiled again only when they are asked for. */
async function watchSource(folder: string, options: ServeOptions): Promise<Backing> {
  // Serving a build needs none of the compiler.
  const [{ watch }, { serverFor }, { Project }] = await Promise.all([
    import('chokidar'),
    import('../site/open-site.js'),
    import('../site/project.js'),
  ]);
  function open(): Server {
    const project = new Project(folder, options);
    options.onOpen(project.dialect);
    return serverFor(project, options);
  }
  let site: Server | undefined = open();

  function startWatching(): { identity: string; watcher: FSWatcher } {
    const root = realpathSync(folder);
    const ignored = (path: string): boolean =>
      relative(root, path)
        .split(sep)
        .some((name) => name === 'node_modules' || (name.startsWith('.') && name !== '.htaccess'));
    const watcher = watch(root, { ignored, ignoreInitial: true, followSymlinks: false, ignorePermissionErrors: true });
    const forget = (): void => void (site = undefined);
    return {
      identity: identityOf(folder),
      watcher: watcher.on('all', forget).on('ready', forget).on('error', options.onError),
    };
  }
  let watching = startWatching();
  await new Promise<void>((ready) => watching.watcher.once('ready', ready));

  function current(): Server {
    // A deployment may put another folder in the root's place, which the old watcher would never see.
    if (identityOf(folder) !== watching.identity) {
      watching.watcher.close().catch(options.onError);
      [watching, site] = [startWatching(), undefined];
    }
    return (site ??= open());
  }
  return { current, close: () => watching.watcher.close() };
}

function identityOf(folder: string): string {
  const { dev, ino, birthtimeMs } = statSync(folder);
  return `${dev}:${ino}:${birthtimeMs}`;
}

async function stop(server: HttpServer): Promise<void> {
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await once(server.close(), 'close');
  clearTimeout(deadline);
}
