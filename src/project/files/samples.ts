// The templates that detection reads. They are few enough that opening a large site stays quick.
import type { SiteFile } from '../../runtime/core/files.js';
import type { Folder } from './folder.js';
import { Sources } from './source-text.js';

export interface Sample {
  readonly path: string;
  readonly text: string;
}

const MAX_SAMPLES = 1000;
const MAX_ENTRIES = 20_000;
const MAX_BYTES = 32 * 1024 * 1024;
const SPREAD_SAMPLES = 100;

/** The shallowest templates. */
export function* samplesOf(folder: Folder, fileBytes: number): Generator<Sample> {
  const sources = new Sources(folder, fileBytes);
  let [entries, samples, bytes] = [0, 0, 0];
  for (const entry of folder.walk((path) => !path.endsWith('/node_modules'))) {
    if (++entries > MAX_ENTRIES || samples >= MAX_SAMPLES || bytes >= MAX_BYTES) return;
    if (entry.kind !== 'file' || !isCode(entry.file)) continue;
    const text = sources.textOrEmpty(entry.path);
    samples++;
    bytes += text.length;
    yield { path: entry.path, text };
  }
}

/** A few files with these extensions from each folder, if the site has too many to read them all. */
export function spreadOver(folder: Folder, extensions: readonly string[], fileBytes: number): Sample[] {
  const ending = new RegExp(`(${extensions.join('|').replaceAll('.', '\\.')})$`, 'i');
  const lists: [folder: string, names: string[]][] = [];
  let [entries, candidates] = [0, 0];
  for (const [path, names] of folder.disk.skim()) {
    const fitting = names.filter((name) => ending.test(name)).sort();
    if (fitting.length > 0) lists.push([path, fitting]);
    candidates += fitting.length;
    if ((entries += names.length) > MAX_ENTRIES) break;
  }
  if (candidates <= MAX_SAMPLES) return [];
  const paths: string[] = [];
  lists.sort(([a], [b]) => a.split('/').length - b.split('/').length || (a < b ? -1 : 1));
  for (let round = 0; paths.length < SPREAD_SAMPLES; round++)
    for (const [path, names] of lists) if (round < names.length) paths.push(path + names[round]);
  const sources = new Sources(folder, fileBytes);
  const isSmall = (file: SiteFile | undefined): boolean =>
    !!file && isCode(file) && file.size < MAX_BYTES / SPREAD_SAMPLES;
  return paths
    .slice(0, SPREAD_SAMPLES)
    .filter((path) => isSmall(folder.find(path)))
    .map((path) => ({ path, text: sources.textOrEmpty(path) }));
}

function isCode({ kind }: SiteFile): boolean {
  return kind === 'template' || kind === 'script' || kind === 'library';
}
