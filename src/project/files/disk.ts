import {
  type Dirent,
  type Stats,
  closeSync,
  fstatSync,
  lstatSync,
  openSync,
  readFileSync,
  readSync,
  readdirSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { resolve, sep } from 'node:path';
import { fromUnicode, lowerAscii, toUnicode } from '../../text/bytes.js';
import { isHidden } from './file-kinds.js';
import { UsageError } from '../usage-error.js';

export interface DiskOptions {
  /** Further folders, from the root, by the paths at which the site shows them. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Times to use in place of the disk's, for the files under a folder of the disk. */
  readonly timesOf?: (folder: string) => ReadonlyMap<string, number>;
  /** Takes the place of the rule that a name which starts with a dot is hidden. */
  readonly shows?: (path: string) => boolean;
}

export interface Found {
  /** Where it is once links are followed, from the root. */
  readonly realPath: string;
  readonly stats: Stats;
}

/** The root, or an alias. Neither `path` nor `real` ends in a slash. */
interface Mount {
  readonly path: string;
  readonly real: string;
  readonly times?: ReadonlyMap<string, number>;
}

const START_BYTES = 64;

/** Takes a site's paths to the disk, and lets none lead out of the site. They are byte text, so a name need not be UTF-8. */
export class Disk {
  readonly isHidden: (path: string) => boolean;
  /** The longest path first. */
  readonly #mounts: readonly Mount[];
  /** Most files fit, and so need no buffer of their own. */
  readonly #scratch = Buffer.allocUnsafeSlow(256 * 1024);

  constructor(root: string, { aliases = {}, timesOf, shows }: DiskOptions) {
    this.isHidden = (path) => isHidden(path, shows);
    const mount = (path: string, folder: string): Mount => {
      if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
        throw new UsageError(`There is no folder at ${folder}${path && `, which the alias ${path} names`}.`);
      const real = realpathSync.native(folder, 'latin1').replace(/[\\/]$/, '');
      return { path: fromUnicode(path).replace(/\/$/, ''), real, times: timesOf?.(folder) };
    };
    this.#mounts = [
      mount('', root),
      ...Object.entries(aliases).map(([path, folder]) => mount(path, resolve(root, folder))),
    ].sort((a, b) => b.path.length - a.path.length);
  }

  /** The paths at which the site shows the folders that make it up. */
  get roots(): string[] {
    return this.#mounts.map(({ path }) => path).sort();
  }

  get realFolders(): string[] {
    return this.#mounts.map(({ real }) => toUnicode(real));
  }

  /** Nothing for a path that is hidden or outside the root, before or after its links are followed. */
  look(path: string): Found | undefined {
    if (!path.startsWith('/') || this.isHidden(path) || path.includes('\0')) return undefined;
    try {
      const real = realpathSync.native(this.#argumentFor(path), 'latin1');
      const mount = this.#mountOf(path);
      if (!(real + sep).startsWith(mount.real + sep)) return undefined;
      const realPath = mount.path + real.slice(mount.real.length).replaceAll(sep, '/') || '/';
      return this.isHidden(realPath) ? undefined : { realPath, stats: statSync(this.#argumentFor(realPath)) };
    } catch {
      return undefined;
    }
  }

  /** The same for a name in a folder that has been found. Unless it is a link, that takes one call to the system. */
  lookInside(folder: Found, name: string): Found | undefined {
    const realPath = `${folder.realPath === '/' ? '' : folder.realPath}/${name}`;
    try {
      const stats = lstatSync(this.#argumentFor(realPath));
      return stats.isSymbolicLink() ? this.look(realPath) : { realPath, stats };
    } catch {
      return undefined;
    }
  }

  namesIn(folder: string): string[] {
    return readdirSync(this.#argumentFor(folder), 'latin1').sort();
  }

  /** The names in each of the site's folders, the shallowest first. It looks at no file, so it is quick on a large site. */
  *skim(): Generator<[folder: string, names: string[]]> {
    const folders = new Set(this.roots.map((path) => `${path}/`));
    // A set's iterator also visits what is added on the way.
    for (const folder of folders) {
      const names: string[] = [];
      for (const entry of this.#entriesIn(folder)) {
        names.push(entry.name);
        if (entry.isDirectory() && !this.isHidden(folder + entry.name) && entry.name !== 'node_modules')
          folders.add(`${folder}${entry.name}/`);
      }
      yield [folder, names];
    }
  }

  /** The files of one name, in any case, in all the site's folders. */
  findEverywhere(name: string): string[] {
    const fits = (each: string): boolean => each.length === name.length && lowerAscii(each) === name;
    return [...this.skim()].flatMap(([folder, names]) => names.filter(fits).map((each) => folder + each)).sort();
  }

  /** The path of a file, hidden or not, with each name as the disk has it. It ignores case if no name fits exactly. */
  spellHidden(path: string): string | undefined {
    let [spelt, isFolder] = ['', true];
    for (const name of path.split('/').slice(1)) {
      const entries = this.#entriesIn(`${spelt}/`);
      const entry =
        entries.find((each) => each.name === name) ??
        entries.find((each) => lowerAscii(each.name) === lowerAscii(name));
      if (!entry && !this.roots.some((root) => `${root}/`.startsWith(`${spelt}/${name}/`))) return undefined;
      [spelt, isFolder] = [`${spelt}/${entry?.name ?? name}`, entry?.isDirectory() ?? true];
    }
    return isFolder ? undefined : spelt;
  }

  /** The site's path for a place on the disk, once its links are followed. */
  pathOfLocation(location: string | Buffer): string | undefined {
    try {
      const real = realpathSync.native(location, 'latin1');
      const mount = this.#mounts.find((each) => real.startsWith(each.real + sep));
      return mount && mount.path + real.slice(mount.real.length).replaceAll(sep, '/');
    } catch {
      return undefined;
    }
  }

  locationOf(realPath: string): Buffer {
    const mount = this.#mountOf(realPath);
    return Buffer.from(mount.real + realPath.slice(mount.path.length), 'latin1');
  }

  /** The text of a file, if it is still just as it was found. */
  readUnchanged(realPath: string, stamp: string): string | undefined {
    const descriptor = openSync(this.#argumentFor(realPath), 'r');
    try {
      const stats = fstatSync(descriptor);
      if (stampOf(stats) !== stamp) return undefined;
      const fits =
        stats.size < this.#scratch.length &&
        readSync(descriptor, this.#scratch, 0, this.#scratch.length, 0) === stats.size;
      return fits ? this.#scratch.toString('latin1', 0, stats.size) : readFileSync(descriptor, 'latin1');
    } finally {
      closeSync(descriptor);
    }
  }

  readStart(realPath: string, bytes = START_BYTES): string {
    const buffer = bytes > this.#scratch.length ? Buffer.allocUnsafe(bytes) : this.#scratch;
    try {
      const descriptor = openSync(this.#argumentFor(realPath), 'r');
      const length = readSync(descriptor, buffer, 0, bytes, 0);
      closeSync(descriptor);
      return buffer.toString('latin1', 0, length);
    } catch {
      // Whatever reads the file later reports why it cannot.
      return '';
    }
  }

  /** The text of a file such as .htaccess, which `look` does not show. It throws for one that is there and cannot be read. */
  readHidden(path: string): string | undefined {
    const location = this.locationOf(path);
    if (!lstatSync(location, { throwIfNoEntry: false })) return undefined;
    const real = realpathSync.native(location, 'latin1');
    if (!real.startsWith(this.#mountOf(path).real + sep) || !statSync(location).isFile())
      throw new Error('it is not a plain file of the site');
    return readFileSync(location, 'latin1');
  }

  /** In seconds since 1970. */
  timeOf({ realPath, stats }: Found): number {
    const { path, times } = this.#mountOf(realPath);
    return times?.get(realPath.slice(path.length)) ?? Math.floor(stats.mtimeMs / 1000);
  }

  #entriesIn(folder: string): Dirent[] {
    try {
      return readdirSync(this.#argumentFor(folder), { encoding: 'latin1', withFileTypes: true });
    } catch {
      // The walk of the site reports this.
      return [];
    }
  }

  /** Node takes a string faster than a buffer, but would encode it. */
  #argumentFor(path: string): string | Buffer {
    const mount = this.#mountOf(path);
    const location = mount.real + path.slice(mount.path.length);
    return /[^\0-\x7f]/.test(location) ? Buffer.from(location, 'latin1') : location;
  }

  #mountOf(path: string): Mount {
    // The root's path is empty, so one always fits.
    return this.#mounts.find((mount) => mount.path === '' || `${path}/`.startsWith(`${mount.path}/`)) as Mount;
  }
}

/** Changes whenever a file is written or replaced, even if its size and its time are put back. */
export function stampOf({ ino, size, ctimeMs, mtimeMs }: Stats): string {
  return `${ino} ${size} ${Math.round(ctimeMs * 1000)} ${Math.round(mtimeMs)}`;
}
