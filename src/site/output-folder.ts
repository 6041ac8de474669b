import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { realPathOfFuture } from '../host/unserved.js';
import { UsageError } from './usage-error.js';

const MARKER = '.ssic-build.json';
const FORMAT = 1;
const STAGE = '.ssic-stage';
/** All that a build may write or remove. The bundle is last, so that it never arrives before its files. */
const OWNED = ['modules', 'files', 'site.js', 'index.d.mts', 'index.mjs.map', 'index.mjs'];

export function isBuild(folder: string): boolean {
  return existsSync(join(folder, MARKER));
}

/** Throws if a later release made the build, since `serve` relies on more than its public exports. */
export function checkBuildFormat(folder: string): void {
  const { version } = JSON.parse(readFileSync(join(folder, MARKER), 'utf8')) as { version?: unknown };
  if (version !== FORMAT)
    throw new UsageError(`${folder} is a build of format ${String(version)}, which this release does not know.`);
}

/** Lets `write` fill a scratch folder, and only then replaces the last build. Whatever else is in `outDir` stays. */
export async function replaceBuild(
  roots: readonly string[],
  outDir: string,
  write: (stage: string) => Promise<void>,
): Promise<void> {
  const out = outputFolder(roots, outDir);
  if (roots.some((site) => [...OWNED, STAGE].some((name) => isWithin(site, join(out, name)))))
    throw new UsageError(`A build in ${outDir} would overwrite the site.`);
  const foreign = isBuild(out) ? undefined : OWNED.find((name) => existsSync(join(out, name)));
  if (foreign)
    throw new UsageError(`${join(outDir, foreign)} is in the way, and ssic did not make it. Choose another folder.`);

  const stage = join(out, STAGE);
  const remove = (path: string): void => rmSync(path, { recursive: true, force: true });
  remove(stage);
  mkdirSync(stage, { recursive: true });
  try {
    await write(stage);
    writeFileSync(join(out, MARKER), `${JSON.stringify({ version: FORMAT })}\n`);
    for (const name of OWNED) {
      remove(join(out, name));
      if (existsSync(join(stage, name))) renameSync(join(stage, name), join(out, name));
    }
  } finally {
    remove(stage);
  }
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
