import {
  type Stats,
  closeSync,
  lstatSync,
  openSync,
  readFileSync,
  readSync,
  readdirSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { resolve, sep } from 'node:path';
import { fromUnicode, toUnicode } from '../runtime/bytes.js';
import type { SiteFile, Stat } from '../runtime/files.js';
import { type FileKinds, isHidden } from './file-kinds.js';
import { UsageError } from './usage-error.js';

export type Entry =
  | { readonly kind: 'file'; readonly path: string; readonly file: SiteFile }
  | { readonly kind: 'folder'; readonly path: string; readonly stat: Stat }
  | { readonly kind: 'skipped'; readonly path: string; readonly reason: string };

export interface FolderOptions {
  /** Further folders, from the root, by the paths at which the site shows them. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Files that the site has whether or not they are on disk, and their types. They count as templates. */
  readonly standIns?: ReadonlyMap<string, string>;
  /** Times to use in place of the disk's, for the files under a folder of the disk. */
  readonly timesOf?: (folder: string) => ReadonlyMap<string, number>;
  /** Has the last word on each file. */
  readonly refine?: (file: SiteFile, isExecutable: boolean) => SiteFile;
}

/** The root, or an alias. Neither `path` nor `real` ends in a slash. */
interface Mount {
  readonly path: string;
  readonly real: string;
  readonly times?: ReadonlyMap<string, number>;
}

interface Found {
  /** Where it is once links are followed, from the root. */
  readonly realPath: string;
  readonly stats: Stats;
}

/** A site's files on disk. All paths are byte text, so a name need not be UTF-8. */
export class Folder {
  /** The longest path first. */
  readonly #mounts: readonly Mount[];
  readonly #options: FolderOptions;
  readonly #kinds: FileKinds;
  readonly #files = new Map<string, SiteFile>();
  readonly #realPaths = new Map<string, string>();

  constructor(root: string, kinds: FileKinds, options: FolderOptions = {}) {
    const mount = (path: string, folder: string): Mount => {
      if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
        throw new UsageError(`There is no folder at ${folder}${path && `, which the alias ${path} names`}.`);
      const real = realpathSync.native(folder, 'latin1').replace(/[\\/]$/, '');
      return { path: fromUnicode(path).replace(/\/$/, ''), real, times: options.timesOf?.(folder) };
    };
    this.#mounts = [
      mount('', root),
      ...Object.entries(options.aliases ?? {}).map(([path, folder]) => mount(path, resolve(root, folder))),
    ].sort((a, b) => b.path.length - a.path.length);
    this.#options = options;
    this.#kinds = kinds;
  }

  /** What is found is remembered. What is not found is not, since visitors can ask for any name. */
  find(path: string): SiteFile | undefined {
    const known = this.#files.get(path);
    if (known || path.endsWith('/')) return known;
    const standIn = this.#options.standIns?.get(path);
    if (standIn !== undefined) {
      // The rules have their say on who may ask for it, but not on what it is.
      const file: SiteFile = { path, kind: 'template', type: standIn, size: 0, modified: 0 };
      return this.#keep({ ...this.#options.refine?.(file, false), ...file });
    }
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
      ...this.#timeOf(found.realPath),
      ...(found.realPath !== path && { realPath: found.realPath }),
    };
    this.#realPaths.set(path, found.realPath);
    return this.#keep(this.#options.refine?.(file, (found.stats.mode & 0o100) !== 0) ?? file);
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
    return this.#options.standIns?.has(path) ? '' : readFileSync(this.locationOf(path), 'latin1');
  }

  /** The text of a file such as .htaccess, which `find` does not show. It throws for one that is there and cannot be read. */
  readHidden(path: string): string | undefined {
    const location = this.#onDisk(path);
    if (!lstatSync(location, { throwIfNoEntry: false })) return undefined;
    const real = realpathSync.native(location, 'latin1');
    if (!real.startsWith(this.#mountOf(path).real + sep) || !statSync(location).isFile())
      throw new Error('it is not a plain file of the site');
    return readFileSync(location, 'latin1');
  }

  /** The folders of the disk that make up the site. */
  get realFolders(): string[] {
    return this.#mounts.map(({ real }) => toUnicode(real));
  }

  /** Everything in the site, in a fixed order, the shallowest first. A folder's path ends in a slash. */
  *walk(enters: (path: string) => boolean = () => true): Generator<Entry> {
    const roots = this.#mounts.map(({ path }) => path).sort();
    const standIns = [...(this.#options.standIns?.keys() ?? [])];
    const queue = roots.map((path) => ({ path: `${path}/`, enclosing: [path || '/'] }));
    for (const file of standIns.flatMap((path) => this.find(path) ?? [])) yield { kind: 'file', path: file.path, file };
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
        if (roots.includes(path) || standIns.includes(path)) continue;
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
      const mount = this.#mountOf(path);
      if (!(real + sep).startsWith(mount.real + sep)) return undefined;
      const realPath = mount.path + real.slice(mount.real.length).replaceAll(sep, '/') || '/';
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
    const mount = this.#mountOf(path);
    return Buffer.from(mount.real + path.slice(mount.path.length), 'latin1');
  }

  #mountOf(path: string): Mount {
    // The root's path is empty, so one always fits.
    return this.#mounts.find((mount) => `${path}/`.startsWith(`${mount.path}/`)) as Mount;
  }

  #timeOf(realPath: string): { modified: number } | undefined {
    const { path, times } = this.#mountOf(realPath);
    const modified = times?.get(realPath.slice(path.length));
    return modified === undefined ? undefined : { modified };
  }

  #keep(file: SiteFile): SiteFile {
    this.#files.set(file.path, file);
    return file;
  }
}

function statOf({ size, mtimeMs }: Stats): Stat {
  return { size, modified: Math.floor(mtimeMs / 1000) };
}
