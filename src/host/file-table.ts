import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import mime from 'mime';
import type { Stat } from '../runtime/core/files.js';
import { fromUnicode } from '../text/bytes.js';
import type { LineEnd } from '../text/codec.js';
import { isDotted } from '../text/urls.js';
import type { BuiltFile, Caller, Manifest } from './manifest.js';

/** Format 1 of a migrated project's `files.json`: what the files were on the old server, since pages can print that. */
export interface FileTable extends Pick<Manifest, 'folders'> {
  readonly version: 1;
  readonly files: readonly RecordedFile[];
}

export interface RecordedFile extends BuiltFile {
  /** Set if it is not the site's. */
  readonly lineEnd?: LineEnd;
  /** The names of its modules in `src/pages`, if they are not just its path. */
  readonly modules?: Readonly<Partial<Record<Caller, string>>>;
}

/** The files of a migrated project: those that `files.json` records, and those that have been added since. */
export class ProjectFiles {
  readonly tableUrl: URL;
  readonly table: FileTable;
  readonly recorded: ReadonlyMap<string, RecordedFile>;
  readonly #root: string;
  readonly #unrecorded: Stat;

  /** A page that has been added counts as changed at `now`, if the clock stands still. */
  constructor(root: URL, now?: Date) {
    this.tableUrl = new URL('files.json', root);
    this.table = JSON.parse(readFileSync(this.tableUrl, 'utf8')) as FileTable;
    const { version, files } = this.table;
    if (version !== 1) throw new Error(`files.json is of format ${String(version)}, which is not known.`);
    this.recorded = new Map(files.map((file) => [file.path, file]));
    this.#root = fileURLToPath(root);
    this.#unrecorded = { size: 0, modified: Math.floor((now?.getTime() ?? statSync(this.tableUrl).mtimeMs) / 1000) };
  }

  newPage(path: string): BuiltFile {
    return { path, kind: 'template', type: typeOf(path) || 'text/html', ...this.#unrecorded };
  }

  /** These pages, with the static files and the programs that were left out. */
  listWith(pages: readonly BuiltFile[]): Pick<Manifest, 'files' | 'folders'> {
    const programs = this.table.files.filter(({ kind }) => kind === 'program');
    const files = new Map<string, BuiltFile>();
    for (const file of [...programs, ...pages, ...this.#storedFiles()])
      files.set(file.path, { ...file, templates: files.get(file.path)?.templates ?? file.templates });

    const folders = new Map<string, Stat>(this.table.folders);
    for (const path of files.keys()) {
      for (const { index } of path.matchAll(/\//g))
        if (!folders.has(path.slice(0, index + 1))) folders.set(path.slice(0, index + 1), this.#unrecorded);
    }
    return { files: [...files.values()], folders: [...folders] };
  }

  /** What is in `files/` now. A file keeps its recorded time for as long as it keeps its size, as a checkout loses times. */
  #storedFiles(): BuiltFile[] {
    const folder = join(this.#root, 'files');
    const recorded = new Map(this.table.files.map((file) => [file.stored, file]));
    const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
    return names.flatMap((name): BuiltFile[] => {
      const path = `/${name.split(sep).join('/')}`;
      const stored = `files${path}`;
      const known = recorded.get(stored);
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      if (!stats?.isFile() || (!known && isDotted(path.replace(/\.fc\.json$/, '')))) return [];
      if (known?.size === stats.size) return [known];
      const file = known ?? {
        path: fromUnicode(path),
        kind: path.endsWith('.fc.json') ? 'private' : 'static',
        type: typeOf(path),
        stored,
      };
      return [{ ...file, size: stats.size, modified: Math.floor(stats.mtimeMs / 1000) }];
    });
  }
}

function typeOf(path: string): string {
  return mime.getType(path) ?? '';
}
