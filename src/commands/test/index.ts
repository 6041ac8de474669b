// The entry `ssic/golden`. It needs none of the compiler, so a migrated project can carry it.
import { diffLines, formatDiff } from './diff.js';
import type { SiteFactory } from './player.js';
import { type GoldenOptions, type GoldenResult, runGolden } from './run.js';

export type { GoldenRequest } from './requests.js';
export type { GoldenOptions, GoldenResult, SiteFactory };

/** Plays the recorded and the listed requests to a compiled site. */
export async function testCompiledSite(createSite: SiteFactory, options: GoldenOptions): Promise<GoldenResult[]> {
  return (await runGolden({ under: () => createSite }, options)).results;
}

/** Throws, with a diff, unless the answer was the expected one. */
export function assertSame({ name, outcome, expected, actual }: GoldenResult): void {
  if (outcome === 'new') throw new Error(`${name} has no golden file. Record it with an update.`);
  if (outcome === 'different')
    throw new Error(`${name} differs (- expected, + actual):\n${formatDiff(diffLines(expected, actual))}`);
}
