import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { realPathOfFuture } from '../../host/unserved.js';
import { UsageError } from '../../project/usage-error.js';

const MARKER = '.ssic-build.json';
const FORMAT = 1;

export function isBuild(folder: string): boolean {
  return existsSync(join(folder, MARKER));
}

/** Throws if a later release made the build, since `serve` relies on more than its public exports. */
export function checkBuildFormat(folder: string): void {
  const { version } = JSON.parse(readFileSync(join(folder, MARKER), 'utf8')) as { version?: unknown };
  if (version !== FORMAT)
    throw new UsageError(`${folder} is a build of format ${String(version)}, which this release does not know.`);
}

/** By way of the stage, so that a full disk cannot leave the mark empty. */
export function markBuild(folder: string, stage: string): void {
  writeFileSync(join(stage, MARKER), `${JSON.stringify({ version: FORMAT })}\n`);
  renameSync(join(stage, MARKER), join(folder, MARKER));
}

/** The real path of an output folder, which must be outside the real folders that make up a site. */
export function outputFolder(roots: readonly string[], outDir: string): string {
  const out = realPathOfFuture(resolve(outDir));
  if (roots.some((site) => isWithin(out, site)))
    throw new UsageError(`The output folder ${outDir} is inside the site. Choose one outside it.`);
  if (statSync(out, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`${outDir} is a file, and not a folder.`);
  return out;
}

export function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder.endsWith(sep) ? folder : folder + sep);
}
