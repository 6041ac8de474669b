import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isWithin, outputFolder } from '../output/output-folder.js';
import { STAGE, isScratch, withStage } from '../output/staging.js';
import { UsageError } from '../../project/usage-error.js';

const FORMAT = 1;
const RECORD = '.ssic-migration.json';

export type Form = 'plain' | 'exact';

/** What a run tells of the files that it has written. */
export interface Written {
  readonly form?: Form;
  /** Whether a file of an earlier run stays as it is, whatever this run has in its place. */
  readonly keeps?: (name: string, isEdited: boolean) => boolean;
}

/** Format 1 of `.ssic-migration.json`. */
interface MigrationRecord {
  readonly version: typeof FORMAT;
  /** The site's folders that have been migrated, each with a slash at both ends. */
  readonly folders: readonly string[];
  /** Release 0.1 knew only the exact form, and left this out. */
  readonly form?: Form;
  /** Of each file as it was generated, which tells whether somebody has edited it. */
  readonly hashes: Readonly<Record<string, string>>;
}

/** A migrated project, which is its owner's from the first run on: a later run adds to it, and undoes no edit. */
export class ProjectFolder {
  readonly #folder: string;
  readonly #earlier: MigrationRecord;

  /** `sources` are the real folders that make up the site. */
  constructor(sources: readonly string[], outDir: string) {
    const out = outputFolder(sources, outDir);
    if (sources.some((site) => isWithin(site, out)))
      throw new UsageError(`The output folder ${outDir} holds the site. Choose one beside it.`);
    this.#folder = out;
    this.#earlier = readRecord(out);
  }

  get folders(): readonly string[] {
    return this.#earlier.folders;
  }

  get path(): string {
    return this.#folder;
  }

  /** That of the earlier runs, if there were any. */
  get form(): Form | undefined {
    return this.#earlier.form ?? (this.#earlier.folders.length > 0 ? 'exact' : undefined);
  }

  /** Whether an earlier run wrote this file. */
  has(name: string): boolean {
    return Object.hasOwn(this.#earlier.hashes, name);
  }

  /** Lets `write` fill a scratch folder, and only then merges that in. It gives the edited files that got a `.new`. */
  async update(folders: readonly string[], write: (stage: string) => Promise<Written | void>): Promise<string[]> {
    return withStage(this.#folder, async (stage) => {
      if (!isDeepStrictEqual(readRecord(this.#folder), this.#earlier))
        throw new UsageError(`Another run of ssic has just changed ${this.#folder}. Run this one again.`);
      const { form, keeps } = (await write(stage)) ?? {};
      // With the record in place, a run that is stopped from here on can simply be repeated.
      this.#writeRecord(this.#earlier);
      const hashes = Object.fromEntries(filesIn(stage).map((name) => [name, hashOf(join(stage, name))]));
      for (const [name, hash] of keeps ? Object.entries(this.#earlier.hashes) : []) {
        const file = join(this.#folder, name);
        if (keeps?.(name, !existsSync(file) || hashOf(file) !== hash)) hashes[name] = hash;
      }
      const conflicts = this.#merge(stage, hashes);
      this.#writeRecord({ version: FORMAT, folders, form, hashes });
      return conflicts;
    });
  }

  #merge(stage: string, hashes: MigrationRecord['hashes']): string[] {
    const conflicts: string[] = [];
    for (const name of new Set([...Object.keys(this.#earlier.hashes), ...Object.keys(hashes)])) {
      const file = join(this.#folder, name);
      const [old, fresh] = [this.#earlier.hashes[name], hashes[name]];
      if (old === fresh) continue;
      const present = existsSync(file) ? hashOf(file) : undefined;
      const isEdited = present !== undefined && present !== old && present !== fresh;
      if (fresh === undefined) {
        if (!isEdited) rmSync(file, { force: true });
        continue;
      }
      if (isEdited) conflicts.push(name);
      mkdirSync(dirname(file), { recursive: true });
      renameSync(join(stage, name), isEdited ? `${file}.new` : file);
    }
    return conflicts;
  }

  #writeRecord(record: MigrationRecord): void {
    const draft = join(this.#folder, STAGE, RECORD);
    writeFileSync(draft, `${JSON.stringify(record, undefined, 2)}\n`);
    renameSync(draft, join(this.#folder, RECORD));
  }
}

export function writeAll(folder: string, files: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** From the folder, with slashes, in a fixed order. */
export function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).split(sep).join('/'))
    .sort();
}

function readRecord(folder: string): MigrationRecord {
  const file = join(folder, RECORD);
  if (!existsSync(file)) {
    const [foreign] = existsSync(folder)
      ? readdirSync(folder).filter((name) => name !== '.git' && !isScratch(name))
      : [];
    if (foreign === undefined) return { version: FORMAT, folders: [], hashes: {} };
    throw new UsageError(`${folder} holds ${foreign}, and is not a migrated project. Choose an empty folder.`);
  }
  let record: Partial<MigrationRecord> | null;
  try {
    record = JSON.parse(readFileSync(file, 'utf8')) as typeof record;
  } catch (error) {
    throw new UsageError(`${file} cannot be read: ${(error as Error).message}.`);
  }
  if (record?.version !== FORMAT)
    throw new UsageError(`${file} is of format ${String(record?.version)}, which this release does not know.`);
  const isInside = (name: string): boolean => isWithin(join(folder, name), folder);
  if (!Array.isArray(record.folders) || !record.hashes || !Object.keys(record.hashes).every(isInside))
    throw new UsageError(`${file} is damaged. Restore it, or choose another folder.`);
  return record as MigrationRecord;
}

function hashOf(file: string): string {
  return createHash('sha256').update(readFileSync(file)).digest('hex').slice(0, 16);
}
