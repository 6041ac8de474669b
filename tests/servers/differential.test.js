import { expect, test } from 'vitest';
import { openSite } from '../../src/index.ts';
import { compareSites } from '../support/differential.js';
import { RANDOM_SITES } from '../support/random-sites.js';

const { SSIC_SITES = '150', SSIC_SEED = '1' } = process.env;

test.for(Object.keys(RANDOM_SITES))("random sites give the real server's bytes: %s", { timeout: 0 }, async (kind) => {
  const count = Number(SSIC_SITES);
  const { same, difference } = await compareSites(openSite, kind, { seed: Number(SSIC_SEED), count });
  expect(difference).toBeUndefined();
  // A warning excuses a whole site, so warnings must stay rare.
  expect(same).toBeGreaterThan(count * 0.75);
});
