// The entry `ssic/vitest`.
import { test } from 'vitest';
import { UsageError } from '../project/usage-error.js';
import { type GoldenResult, type SiteFactory, assertSame, testCompiledSite } from '../commands/test/index.js';
import { type TestOptions, testSite } from '../commands/test/test-site.js';

/**
 * Defines a test for each page and each listed request. `site` is a source folder, or the `createSite` of a build or of
 * a migrated project. With `SSIC_UPDATE=1` in the environment, it records first.
 */
export async function goldenTests(site: string | SiteFactory, options: TestOptions = {}): Promise<void> {
  const { update = process.env.SSIC_UPDATE === '1' } = options;
  if (update) await run(site, { ...options, update });
  for (const result of await run(site, { ...options, update: false, ...(update && { against: undefined }) }))
    test(result.name, () => assertSame(result));
}

async function run(site: string | SiteFactory, { golden, ...options }: TestOptions): Promise<GoldenResult[]> {
  if (typeof site === 'string') return (await testSite(site, { ...options, golden, coverage: false })).results;
  if (golden === undefined) throw new UsageError('A compiled site needs "golden", the folder of its golden files.');
  return testCompiledSite(site, { ...options, golden });
}
