import { type Stats, closeSync, openSync, readFileSync, readSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import type { SiteFile, Stat } from '../runtime/files.js';
import { type FileKinds, isHidden } from './file-kinds.js';
import { UsageError } from './usage-error.js';

export type Entry =
  | { readonly kind: 'file'; readonly path: string; readonly file: SiteFile }
  | { readonly kind: 'folder'; readonly path: string; readonly stat: Stat }
  | { readonly kind: 'skipped'; readonly path: string; readonly reason: string };

interface Found {
  /** Where it is once links are followed, from the root. */
  readonly realPath: string;
  readonly stats: Stats;
}

/** A site's files on disk. All paths are byte text, so a name need not be UTF-8. */
export class Folder {
  readonly #root: string;
  readonly #kinds: FileKinds;
  readonly #files = new Map<string, SiteFile>();
  readonly #realPaths = new Map<string, string>();

  constructor(root: string, kinds: FileKinds) {
    if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
      throw new UsageError(`There is no folder at ${root}.`);
    this.#root = realpathSync.native(root, 'latin1').replace(/[\\/]$/, '');
    this.#kinds = kinds;
  }

  /** What is found is remembered. What is not found is not, since visitors can ask for any name. */
  find(path: string): SiteFile | undefined {
    const known = this.#files.get(path);
    if (known || path.endsWith('/')) return known;
    const found = this.#look(path);
    if (!found?.stats.isFile()) return undefined;
    const readStart = (): string => this.#readStart(found.realPath);
    const { kind, type } = this.#kinds.classify(path, readStart);
    // A link does not make a program, or a file beside one, public.
    const realKind = found.realPath === path ? kind : this.#kinds.classify(found.realPath, readStart).kind;
    const file: SiteFile = {
      path,
      kind:
        realKind === kind || realKind === 'template' || realKind === 'static'
          ? kind
          : realKind === 'private'
            ? realKind
            : 'program',
      type,
      ...statOf(found.stats),
    };
    this.#files.set(path, file);
    this.#realPaths.set(path, found.realPath);
    return file;
  }

  findFolder(path: string): Stat | undefined {
    const stats = this.#look(path)?.stats;
    return stats?.isDirectory() ? statOf(stats) : undefined;
  }

  /** Where a file is on disk. It is looked up again, in case a link has taken its place. */
  locationOf(path: string): Buffer {
    const realPath = this.#look(path)?.realPath;
    if (realPath === undefined || realPath !== this.#realPaths.get(path))
      throw new Error('it has been moved or removed');
    return this.#onDisk(realPath);
  }

  textOf(path: string): string {
    return readFileSync(this.locationOf(path), 'latin1');
  }

  /** Everything in the site, in a fixed order, the shallowest first. A folder's path ends in a slash. */
  *walk(enters: (path: string) => boolean = () => true): Generator<Entry> {
    const queue = [{ path: '/', enclosing: ['/'] }];
    for (const { path: folder, enclosing } of queue) {
      const stat = this.findFolder(folder);
      if (stat) yield { kind: 'folder', path: folder, stat };
      let names: string[] = [];
      try {
        names = readdirSync(this.#onDisk(folder), 'latin1').sort();
      } catch (error) {
        yield { kind: 'skipped', path: folder, reason: `it cannot be read (${(error as NodeJS.ErrnoException).code})` };
      }
      for (const path of names.map((name) => folder + name).filter((each) => !isHidden(each))) {
        const file = this.find(path);
        const found = file ? undefined : this.#look(path);
        if (file) yield { kind: 'file', path, file };
        else if (!found?.stats.isDirectory())
          yield {
            kind: 'skipped',
            path,
            reason: 'it is not a plain file, or is a link that leads to none in the site',
          };
        else if (enclosing.includes(found.realPath))
          yield { kind: 'skipped', path, reason: 'it is a link to a folder that holds it' };
        else if (enters(path)) queue.push({ path: `${path}/`, enclosing: [...enclosing, found.realPath] });
      }
    }
  }

  /** Nothing for a path that is hidden or outside the root, before or after its links are followed. */
  #look(path: string): Found | undefined {
    if (!path.startsWith('/') || isHidden(path) || path.includes('\0')) return undefined;
    try {
      const real = realpathSync.native(this.#onDisk(path), 'latin1');
      if (!(real + sep).startsWith(this.#root + sep)) return undefined;
      const realPath = real.slice(this.#root.length).replaceAll(sep, '/') || '/';
      return isHidden(realPath) ? undefined : { realPath, stats: statSync(this.#onDisk(realPath)) };
    } catch {
      return undefined;
    }
  }

  #readStart(realPath: string): string {
    try {
      const [descriptor, start] = [openSync(this.#onDisk(realPath), 'r'), Buffer.alloc(64)];
      const length = readSync(descriptor, start);
      closeSync(descriptor);
      return start.toString('latin1', 0, length);
    } catch {
      // Whatever reads the file later reports why it cannot.
      return '';
    }
  }

  #onDisk(path: string): Buffer {
    return Buffer.from(this.#root + path, 'latin1');
  }
}

function statOf({ size, mtimeMs }: Stats): Stat {
  return { size, modified: Math.floor(mtimeMs / 1000) };
}
