import { lstatSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toUnicode } from '../../text/bytes.js';
import { folderOf } from '../../text/urls.js';
import { isWithin, outputFolder } from '../output/output-folder.js';
import { withStage } from '../output/staging.js';
import { UsageError } from '../../project/usage-error.js';

const MARKER = '.ssic-export.json';
const FORMAT = 1;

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
export function replaceExport(out: string, write: (place: Place) => void): Promise<void> {
  return withStage(out, (stage) => swap(out, stage, write));
}

function swap(out: string, stage: string, write: (place: Place) => void): void {
  const at = (folder: string, name: string): Buffer =>
    Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')]);
  const exists = (name: string): boolean => lstatSync(at(out, name), { throwIfNoEntry: false }) !== undefined;
  const [fresh, old] = [join(stage, 'new'), join(stage, 'old')];
  const owned = exists(MARKER) ? readMarker(out) : [];
  const mark = (names: readonly string[]): void => {
    writeFileSync(join(stage, MARKER), `${JSON.stringify({ version: FORMAT, names })}\n`);
    renameSync(join(stage, MARKER), join(out, MARKER));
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
    const names = readdirSync(fresh, 'latin1').sort();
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

function readMarker(out: string): string[] {
  try {
    const { version, names } = JSON.parse(readFileSync(join(out, MARKER), 'utf8')) as {
      version: unknown;
      names: string[];
    };
    if (version === FORMAT && names.every((name) => /^[^./][^/]*$/.test(name))) return names;
  } catch {
    // It is refused below.
  }
  throw new UsageError(`${join(out, MARKER)} is damaged, or of a format that this release does not know.`);
}
