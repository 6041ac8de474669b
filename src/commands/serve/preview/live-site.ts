import { EventEmitter } from 'node:events';
import { realpathSync, statSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { fromUnicode } from '../../../text/bytes.js';
import type { RunOptions } from '../../../server/api.js';
import type { Server } from '../../../server/server.js';
import type { DialectChoice } from '../../../project/files/detect.js';
import { serverFor } from '../../../project/load/open-site.js';
import type { CompileOptions, Project } from '../../../project/project.js';
import { SiteCache } from '../../../project/load/site-cache.js';

export interface LiveOptions extends CompileOptions, RunOptions {
  /** Called at the start, and whenever a change makes it open the site again. */
  readonly onOpen?: (dialect: DialectChoice) => void;
  readonly onError: (error: unknown) => void;
}

interface Watching {
  readonly identity: string;
  readonly watcher: FSWatcher;
}

/** One save is often several events. */
const SETTLE_MS = 80;
/** How long a replaced site stays open for its requests in flight. */
const GRACE_MS = 30_000;

/** A source folder as it changes. */
export class LiveSite extends EventEmitter<{ change: []; close: [] }> {
  /** Differs after each change, and from one process to the next. */
  version = Date.now();
  /** Settles once changes are noticed. */
  readonly ready: Promise<void>;
  readonly #folder: string;
  readonly #options: LiveOptions;
  readonly #cache: SiteCache;
  readonly #unsettled = new Set<string | undefined>();
  #watching: Watching;
  #opened: { project: Project; server: Server } | undefined;
  #settling: NodeJS.Timeout | undefined;

  constructor(folder: string, options: LiveOptions) {
    super();
    this.setMaxListeners(0);
    this.#folder = folder;
    this.#options = options;
    this.#cache = new SiteCache(folder, options);
    this.#open();
    this.#watching = this.#watch();
    this.ready = new Promise((ready) => this.#watching.watcher.once('ready', ready));
  }

  current(): { project: Project; server: Server } {
    // A changed config may name other folders.
    this.#open();
    if (this.#identity() !== this.#watching.identity) {
      this.#watching.watcher.close().catch(this.#options.onError);
      this.#watching = this.#watch();
      this.#changed();
    }
    return this.#open();
  }

  async close(): Promise<void> {
    clearTimeout(this.#settling);
    this.emit('close');
    await Promise.all([this.#watching.watcher.close(), this.#opened?.server.close()]);
  }

  #open(): { project: Project; server: Server } {
    const { project } = this.#cache;
    const earlier = this.#opened;
    if (earlier?.project === project) return earlier;
    this.#options.onOpen?.(project.dialect);
    this.#opened = { project, server: serverFor(project, this.#options) };
    if (earlier) setTimeout(() => void earlier.server.close().catch(this.#options.onError), GRACE_MS).unref();
    return this.#opened;
  }

  #watch(): Watching {
    const root = realpathSync(this.#folder);
    const folders = [...new Set([root, ...this.#aliases()])];
    const namesOf = (file: string, folder: string): string[] => relative(folder, file).split(sep);
    const isHidden = (name: string): boolean =>
      name === 'node_modules' || (name.startsWith('.') && !/^\.(ht|templates$|fc\.json$)/i.test(name));
    const ignored = (file: string): boolean => folders.every((folder) => namesOf(file, folder).some(isHidden));
    // A new name, or a lost one, can change what any include finds. With aliases, a file can have several paths.
    const pathOf = (event: string, file: string): string | undefined =>
      event === 'change' && folders.length === 1 ? fromUnicode(`/${namesOf(file, root).join('/')}`) : undefined;
    const watcher = watch(folders, {
      ignored,
      ignoreInitial: true,
      followSymlinks: false,
      ignorePermissionErrors: true,
    })
      .on('all', (event, file) => this.#changed(pathOf(event, file)))
      .on('ready', () => this.#cache.changed())
      .on('error', this.#options.onError);
    return { identity: this.#identity(), watcher };
  }

  #aliases(): string[] {
    return this.#opened?.project.folder.realFolders ?? [];
  }

  /** A deployment may put another folder in the root's place, which the old watcher would never see. */
  #identity(): string {
    const { dev, ino, birthtimeMs } = statSync(this.#folder);
    return [dev, ino, birthtimeMs, ...this.#aliases()].join(':');
  }

  #changed(path?: string): void {
    this.#cache.changed(path);
    clearTimeout(this.#settling);
    // The watcher drops an event that closely follows another, so the file is looked at again when it has settled.
    this.#unsettled.add(path);
    this.#settling = setTimeout(() => {
      for (const each of this.#unsettled) this.#cache.changed(each);
      this.#unsettled.clear();
      this.version++;
      this.emit('change');
    }, SETTLE_MS);
  }
}
