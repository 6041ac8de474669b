import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { isBuild, isWithin, markBuild, outputFolder } from '../output/output-folder.js';
import { STAGE, withStage } from '../output/staging.js';
import { UsageError } from '../../project/usage-error.js';

export const HISTORY = '.ssic-history.json';
/** All that a build may write or remove. The bundle comes after its files, and the record of them last of all. */
const OWNED = ['modules', 'files', 'site.js', 'index.d.mts', 'index.mjs.map', 'index.mjs', HISTORY];

/** Lets `write` fill a scratch folder, and only then replaces the last build. Whatever else is in `outDir` stays. */
export async function replaceBuild<Result>(
  roots: readonly string[],
  outDir: string,
  write: (stage: Stage) => Promise<Result>,
): Promise<Result> {
  const out = outputFolder(roots, outDir);
  if (roots.some((site) => [...OWNED, STAGE].some((name) => isWithin(site, join(out, name)))))
    throw new UsageError(`A build in ${outDir} would overwrite the site.`);
  const foreign = isBuild(out) ? undefined : OWNED.find((name) => existsSync(join(out, name)));
  if (foreign)
    throw new UsageError(`${join(outDir, foreign)} is in the way, and ssic did not make it. Choose another folder.`);

  return withStage(out, async () => {
    const stage = new Stage(out);
    const result = await write(stage);
    markBuild(out, stage.folder);
    stage.commit();
    return result;
  });
}

/** The next build: files that are written anew, and those of the last build that stay. Names have forward slashes. */
export class Stage {
  readonly folder: string;
  readonly #out: string;
  readonly #made = new Set<string>();
  /** The names in each folder of the last build, and those of them that stay. */
  readonly #present = new Map<string, ReadonlySet<string>>();
  readonly #kept = new Map<string, Set<string>>();
  readonly #offers = new Map<string, string>();

  constructor(out: string) {
    this.#out = out;
    this.folder = join(out, STAGE);
  }

  /** Where to write a file. Its folder is made. */
  place(name: string): string {
    const location = join(this.folder, name);
    const folder = dirname(location);
    if (!this.#made.has(folder)) mkdirSync(folder, { recursive: true });
    this.#made.add(folder);
    return location;
  }

  write(name: string, text: string): void {
    writeFileSync(this.place(name), text);
  }

  /** A file that belongs to the user from then on, and so is written only if there is none. */
  offer(name: string, text: string): void {
    this.#offers.set(name, text);
  }

  /** The text of a file of the last build. */
  readLast(name: string): string {
    return readFileSync(join(this.#out, name), 'utf8');
  }

  /** Keeps files of the last build, if it has them all. */
  keep(...names: readonly string[]): boolean {
    const parts = names.map(splitName);
    if (!parts.every(([folder, name]) => this.#namesIn(folder).has(name))) return false;
    for (const [folder, name] of parts) this.#keptIn(folder).add(name);
    return true;
  }

  commit(): void {
    // If this is interrupted, the next build must trust nothing.
    remove(join(this.#out, HISTORY));
    this.#merge('', OWNED);
    for (const [name, text] of this.#offers)
      if (!existsSync(join(this.#out, name))) writeFileSync(join(this.#out, name), text);
  }

  #merge(folder: string, names: Iterable<string>): void {
    const [fresh, kept] = [namesAt(join(this.folder, folder)), this.#kept.get(folder)];
    for (const name of names) {
      const path = folder === '' ? name : `${folder}/${name}`;
      if (this.#kept.has(path)) {
        this.#merge(path, new Set([...namesAt(join(this.folder, path)), ...this.#namesIn(path)]));
      } else if (fresh.has(name) || !kept?.has(name)) {
        remove(join(this.#out, path));
        if (fresh.has(name)) renameSync(join(this.folder, path), join(this.#out, path));
      }
    }
  }

  #namesIn(folder: string): ReadonlySet<string> {
    const names = this.#present.get(folder) ?? namesAt(join(this.#out, folder));
    this.#present.set(folder, names);
    return names;
  }

  #keptIn(folder: string): Set<string> {
    let kept = this.#kept.get(folder);
    if (kept) return kept;
    this.#kept.set(folder, (kept = new Set()));
    if (folder !== '') this.#keptIn(splitName(folder)[0]);
    return kept;
  }
}

function splitName(path: string): [folder: string, name: string] {
  const slash = path.lastIndexOf(posix.sep);
  return [path.slice(0, Math.max(slash, 0)), path.slice(slash + 1)];
}

function namesAt(folder: string): Set<string> {
  try {
    return new Set(readdirSync(folder));
  } catch {
    // There is no such folder, and so nothing in it.
    return new Set();
  }
}

function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
}
