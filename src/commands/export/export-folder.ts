import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { toUnicode } from '../../text/bytes.js';
import { folderOf } from '../../text/urls.js';
import { isWithin, outputFolder } from '../output/output-folder.js';
import { withStage } from '../output/staging.js';
import { UsageError } from '../../project/usage-error.js';
import type { HostName } from './hosts/names.js';

const FORMAT = 1;
const RECORD = '/.ssic-export.json';
/** GitHub Pages has no rule that could hide a file, but it never publishes this folder. */
const RECORD_ON_GITHUB = '/.github/ssic-export.json';
/** No other name with a dot is ever an export's, so a damaged record cannot cost anybody their `.git`. */
const OWN_NAME = /^([^./][^/]*|\.(htaccess|nojekyll|well-known))$/;
const SETTINGS =
  'dialect keepOtherComments siteUrl fileTimes host html keepClashing prefer keepFragments utf8 now timeZone seed';

/** Format 1. The first release wrote no `settings`. */
interface ExportRecord {
  readonly version: typeof FORMAT;
  /** The top-level names that the export made. */
  readonly names: readonly string[];
  readonly settings?: Readonly<Record<string, unknown>>;
}

export function recordPathFor(host: HostName | undefined): string {
  return host === 'github-pages' ? RECORD_ON_GITHUB : RECORD;
}

/** Nothing, if the folder holds no export. */
export function readExportRecord(out: string): ExportRecord | undefined {
  const file = [RECORD, RECORD_ON_GITHUB].map((path) => join(out, path)).find((each) => existsSync(each));
  if (file === undefined) return undefined;
  try {
    const record = JSON.parse(readFileSync(file, 'utf8')) as ExportRecord;
    if (record.version === FORMAT && record.names.every((name) => OWN_NAME.test(name))) return record;
  } catch {
    // It is refused below.
  }
  throw new UsageError(`${file} is damaged, or of a format that this release does not know.`);
}

/** Gives the place for a path of the export, and makes its folder. */
export type Place = (path: string) => Buffer;

/** Throws for a folder that an export must not touch. */
export function checkExportFolder(roots: readonly string[], outDir: string): string {
  const out = outputFolder(roots, outDir);
  if (roots.some((root) => isWithin(root, out)))
    throw new UsageError(`The output folder ${outDir} holds the site. Choose another.`);
  return out;
}

/** Lets `write` fill a scratch folder, and only then swaps it for the last export. Whatever else is in `out` stays. */
export function replaceExport(
  out: string,
  write: (place: Place) => void,
  options: { readonly host?: HostName } = {},
): Promise<void> {
  return withStage(out, (stage) => swap(out, stage, write, options));
}

function swap(out: string, stage: string, write: (place: Place) => void, options: { readonly host?: HostName }): void {
  const at = (folder: string, name: string): Buffer =>
    Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')]);
  const exists = (name: string): boolean => lstatSync(at(out, name), { throwIfNoEntry: false }) !== undefined;
  const [fresh, old] = [join(stage, 'new'), join(stage, 'old')];
  const owned = readExportRecord(out)?.names ?? [];
  const settings = Object.fromEntries(Object.entries(options).filter(([key]) => SETTINGS.split(' ').includes(key)));
  const record = join(out, recordPathFor(options.host));
  const mark = (names: readonly string[]): void => {
    writeFileSync(join(stage, RECORD), `${JSON.stringify({ version: FORMAT, names, settings })}\n`);
    mkdirSync(dirname(record), { recursive: true });
    renameSync(join(stage, RECORD), record);
    for (const other of [RECORD, RECORD_ON_GITHUB])
      if (join(out, other) !== record) rmSync(join(out, other), { force: true });
  };

  for (const folder of [fresh, old]) mkdirSync(folder);
  const moved: [from: Buffer, to: Buffer][] = [];
  const move = (from: Buffer, to: Buffer): void => {
    renameSync(from, to);
    moved.unshift([from, to]);
  };
  try {
    const made = new Set<string>();
    write((path) => {
      const folder = folderOf(path);
      if (!made.has(folder)) mkdirSync(at(fresh, folder), { recursive: true });
      made.add(folder);
      return at(fresh, path);
    });
    // The owner's own empty file does the same job.
    const isSpare = (name: string): boolean => name === '.nojekyll' && !owned.includes(name) && exists(name);
    const names = readdirSync(fresh, 'latin1')
      .filter((name) => !isSpare(name))
      .sort();
    const foreign = names.find((name) => !owned.includes(name) && exists(name));
    if (foreign !== undefined)
      throw new UsageError(
        `${join(out, toUnicode(foreign))} is in the way, and ssic did not make it. Choose another folder.`,
      );
    // Marked first, so that a run that is killed while it swaps can be repeated.
    const all = [...new Set([...owned, ...names])];
    mark(all);
    for (const name of all) {
      if (exists(name)) move(at(out, name), at(old, name));
      if (names.includes(name)) move(at(fresh, name), at(out, name));
    }
    mark(names);
  } catch (error) {
    for (const [from, to] of moved) renameSync(to, from);
    throw error;
  }
}
