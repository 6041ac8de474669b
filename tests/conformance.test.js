import { describe, expect, test } from 'vitest';
import { NORMALISE, readCases } from './support/cases.js';
import { RUNNERS, siteFolder } from './support/harness.js';
import { urlOf } from './support/random-sites.js';
import { latin1, toBytes } from './support/sites.js';

const WAYS = { ...RUNNERS, unoptimised: (root, options) => RUNNERS.openSite(root, { ...options, optimise: false }) };

describe.for(Object.keys(WAYS))('%s', (way) => {
  // A bundle has only the diagnostics of its runs. Those of the compiler come from `build`.
  const cases = readCases().filter(({ error }) => !error || way !== 'bundle');

  test.for(cases)('$dialect $name', async (testCase) => {
    const { files, dialect, headers, error, compare = 'exact' } = testCase;
    // A build has two forms, and the cases take turns in them.
    const site = await WAYS[way](siteFolder(files), { dialect, split: cases.indexOf(testCase) % 2 === 1 });
    const page = await site.render(urlOf(testCase), { headers });
    await site.close();
    if (error) expect(page.diagnostics).toContainEqual(expect.objectContaining({ severity: 'error', ...error }));
    else expect(NORMALISE[compare](latin1(page.body))).toBe(NORMALISE[compare](latin1(toBytes(testCase.expect))));
  });
});
