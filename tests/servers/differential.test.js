import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { renderText } from '../support/harness.js';
import { openOracle } from '../support/oracle.js';
import { RANDOM_SITES, urlOf } from '../support/random-sites.js';
import { latin1 } from '../support/sites.js';

const { SSIC_SITES = '300', SSIC_SEED = '1' } = process.env;

test.for(Object.entries(RANDOM_SITES))(
  "random sites give the real server's bytes: %s",
  { timeout: 0 },
  async ([, [dialect, sites]]) => {
    const oracle = await openOracle(dialect);
    onTestFinished(oracle.close);
    const agrees = fc.asyncProperty(sites, async (site) => {
      const { body } = await oracle.render(site);
      expect(await renderText(site.files, { dialect, url: urlOf(site), headers: site.headers })).toBe(latin1(body));
    });
    await fc.assert(agrees, { seed: Number(SSIC_SEED), numRuns: Number(SSIC_SITES) });
  },
);
