import { readFileSync } from 'node:fs';
import type { SiteFile, Stat } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { folderOf } from '../../text/urls.js';
import { savedText } from '../config/saved-text.js';
import type { Modes } from '../htaccess/typing.js';
import { Disk, type DiskOptions, type Found, stampOf } from './disk.js';
import type { FileKinds } from './file-kinds.js';
import type { LookUps } from './look-ups.js';
import type { TemplateSet } from './template-set.js';

export type Entry =
  | { readonly kind: 'file'; readonly path: string; readonly file: SiteFile }
  | { readonly kind: 'folder'; readonly path: string; readonly stat: Stat }
  | { readonly kind: 'skipped'; readonly path: string; readonly reason: string };

export interface FolderOptions extends DiskOptions {
  /** Files that the site has whether or not they are on disk, and their types. They count as templates. */
  readonly standIns?: ReadonlyMap<string, string>;
  /** Has the last word on each file: what it is, or why it is left out. */
  readonly screen?: (candidate: Candidate) => SiteFile | string;
  /** Says what the author should know of the site's files. */
  readonly review?: (files: readonly SiteFile[]) => Report[];
}

/** A file as its name has it. */
export interface Candidate {
  readonly file: SiteFile;
  readonly modes: Modes;
  /** Of a link: the file that it leads to, or why that is left out. */
  readonly target?: SiteFile | string;
  /** Empty if it cannot be read. Of a very large file, only the start. */
  readonly readText: () => string;
}

interface Known {
  readonly file: SiteFile;
  /** Empty for a stand-in. */
  readonly stamp: string;
}

const SCREENED_BYTES = 32 * 1024 * 1024;

/** A site's files on disk. All paths are byte text. */
export class Folder {
  /** Takes note of each look-up, while it is set. */
  lookUps: LookUps | undefined;
  /** For the files that `find` does not show. */
  readonly disk: Disk;
  /** Only a FirstClass site has one. */
  readonly templateSet: TemplateSet | undefined;
  readonly #options: FolderOptions;
  readonly #kinds: FileKinds;
  readonly #files = new Map<string, Known>();
  /** The reason for each file that is left out. */
  readonly #withheld = new Map<string, string>();
  /** The folders all of whose files are known. */
  readonly #listed = new Set<string>();
  /** A template is read for its dialect, and then to be compiled. */
  #lastRead: { readonly path: string; readonly text: string } | undefined;

  constructor(root: string, kinds: FileKinds, options: FolderOptions = {}) {
    this.disk = new Disk(root, { ...options, shows: kinds.templateSet?.shows });
    this.templateSet = kinds.templateSet;
    this.#options = options;
    this.#kinds = kinds;
  }

  /** What is found is remembered. What is not found is not, since visitors can ask for any name. */
  find(path: string): SiteFile | undefined {
    const file = this.#files.get(path)?.file ?? this.#findNew(path);
    if (file) this.lookUps?.files.add(path);
    else if (this.lookUps) this.lookUps.hasOthers = true;
    return file;
  }

  findFolder(path: string): Stat | undefined {
    if (this.lookUps) this.lookUps.hasOthers = true;
    return folderStatOf(this.disk.look(path));
  }

  /** Tells one state of a file that has been found from any other. */
  stampOf(path: string): string {
    return this.#files.get(path)?.stamp ?? '';
  }

  /** Where a file is on disk. It is looked up again, in case a link has taken its place. */
  locationOf(path: string): Buffer {
    const file = this.#files.get(path)?.file;
    const realPath = this.disk.look(path)?.realPath;
    if (!file || realPath !== (file.realPath ?? path)) throw new Error('it has been moved or removed');
    return this.disk.locationOf(realPath);
  }

  textOf(path: string): string {
    if (this.#options.standIns?.has(path)) return '';
    if (this.#listed.size === 0) return this.#read(path);
    if (this.#lastRead?.path !== path) this.#lastRead = { path, text: this.#read(path) };
    return this.#lastRead.text;
  }

  /** The text of a file such as .htaccess, which `find` does not show. It throws for one that is there and cannot be read. */
  readHidden(path: string): string | undefined {
    return this.disk.readHidden(path);
  }

  /** All the names in a folder on disk, with those that are hidden. */
  namesIn(folder: string): string[] {
    return this.disk.look(folder)?.stats.isDirectory() ? this.disk.namesIn(folder) : [];
  }

  review(files: readonly SiteFile[]): Report[] {
    return this.#options.review?.(files) ?? [];
  }

  /** The folders of the disk that make up the site. */
  get realFolders(): string[] {
    return this.disk.realFolders;
  }

  /** The whole walk. From then on the site is taken to stand still, so a miss needs no look at the disk. */
  list(): Entry[] {
    const entries = [...this.walk()];
    for (const { kind, path } of entries) {
      if (kind === 'folder') this.#listed.add(path);
      else if (kind === 'skipped') this.#listed.delete(path);
    }
    return entries;
  }

  /** Everything in the site, in a fixed order, the shallowest first. A folder's path ends in a slash. */
  *walk(enters: (path: string) => boolean = () => true): Generator<Entry> {
    const { roots } = this.disk;
    const standIns = [...(this.#options.standIns?.keys() ?? [])];
    const queue = roots.map((path) => ({ path: `${path}/`, enclosing: [path || '/'] }));
    for (const file of standIns.flatMap((path) => this.find(path) ?? [])) yield { kind: 'file', path: file.path, file };
    for (const { path: folder, enclosing } of queue) {
      const own = this.disk.look(folder);
      const stat = folderStatOf(own);
      if (stat) yield { kind: 'folder', path: folder, stat };
      let names: string[] = [];
      try {
        names = this.disk.namesIn(folder);
      } catch (error) {
        yield { kind: 'skipped', path: folder, reason: `it cannot be read (${(error as NodeJS.ErrnoException).code})` };
      }
      for (const name of names) {
        const path = folder + name;
        if (this.disk.isHidden(path) || roots.includes(path) || standIns.includes(path)) continue;
        const known = this.#files.get(path)?.file;
        const found = known || !own ? undefined : this.disk.lookInside(own, name);
        const file = known ?? this.#add(path, found);
        if (file) yield { kind: 'file', path, file };
        else if (this.#withheld.has(path)) yield { kind: 'skipped', path, reason: this.#withheld.get(path) ?? '' };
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

  #read(path: string): string {
    const known = this.#files.get(path);
    try {
      const text = known && this.disk.readUnchanged(known.file.realPath ?? path, known.stamp);
      if (text !== undefined) return text;
    } catch {
      // The slower way tells a file that has gone from one that cannot be read.
    }
    return readFileSync(this.locationOf(path), 'latin1');
  }

  #findNew(path: string): SiteFile | undefined {
    if (path.endsWith('/') || this.#withheld.has(path)) return undefined;
    const type = this.#options.standIns?.get(path);
    if (type === undefined) return this.#listed.has(folderOf(path)) ? undefined : this.#add(path, this.disk.look(path));
    // The rules have their say on who may ask for it, but not on what it is.
    const file: SiteFile = { path, kind: 'template', type, size: 0, modified: 0 };
    const screened = this.#options.screen?.({ file, modes: { isExecutable: false }, readText: () => '' });
    return this.#keep(typeof screened === 'object' ? { ...screened, ...file } : file, '');
  }

  #add(path: string, found: Found | undefined): SiteFile | undefined {
    if (!found?.stats.isFile()) return undefined;
    const { realPath, stats } = found;
    const readStart = (): string => this.disk.readStart(realPath);
    const { kind, type } = this.#kinds.classify(path, readStart);
    const plain: SiteFile = { path, kind, type, size: stats.size, modified: this.disk.timeOf(found) };
    const isLink = realPath !== path;
    const file = isLink ? { ...plain, realPath } : plain;
    const screened = this.#options.screen?.({
      file,
      modes: { isExecutable: (stats.mode & 0o100) !== 0, isExecutableByGroup: (stats.mode & 0o010) !== 0 },
      target: isLink
        ? (this.#files.get(realPath)?.file ?? this.#add(realPath, found) ?? this.#withheld.get(realPath))
        : undefined,
      readText: () => savedText(this.disk.readStart(realPath, Math.min(stats.size, SCREENED_BYTES))),
    });
    if (typeof screened !== 'string') return this.#keep(screened ?? file, stampOf(stats));
    this.#withheld.set(path, screened);
    return undefined;
  }

  #keep(file: SiteFile, stamp: string): SiteFile {
    this.#files.set(file.path, { file, stamp });
    return file;
  }
}

function folderStatOf(found: Found | undefined): Stat | undefined {
  const stats = found?.stats;
  return stats?.isDirectory() ? { size: stats.size, modified: Math.floor(stats.mtimeMs / 1000) } : undefined;
}
