import { describe, expect, test } from 'vitest';
import { NORMALISE, readCases } from './support/cases.js';
import { RUNNERS, buildSite, siteFolder } from './support/harness.js';
import { urlOf } from './support/random-sites.js';
import { sharedSites } from './support/shared-sites.js';
import { latin1, toBytes } from './support/sites.js';

const cases = readCases();

async function expectToPass(site, testCase, way) {
  const { name, headers, error, compare = 'exact' } = testCase;
  const page = await site.render(urlOf(testCase), { headers });
  await site.close();
  const label = `${name}, ${way}`;
  if (error)
    expect.soft(page.diagnostics, label).toContainEqual(expect.objectContaining({ severity: 'error', ...error }));
  else
    expect
      .soft(NORMALISE[compare](latin1(page.body)), label)
      .toBe(NORMALISE[compare](latin1(toBytes(testCase.expect))));
}

describe('openSite', () => {
  test.for(cases)('$dialect $name', async (testCase) => {
    const { files, dialect } = testCase;
    const root = siteFolder(files);
    for (const target of ['run', 'reference']) {
      const site = await RUNNERS.openSite(root, { dialect, codeTarget: target, dataDir: `${root}/../data-${target}` });
      await expectToPass(site, testCase, target);
    }
  });
});

describe('bundle', () => {
  // A bundle has only the diagnostics of its runs. Those of the compiler come from `build`.
  const sites = sharedSites(cases.filter(({ error }) => !error));
  // A build has two forms. A site of many cases is built in both, and the others take turns.
  const builds = sites.flatMap((site, index) =>
    (site.cases.length > 5 ? [false, true] : [index % 2 === 1]).map((split) => ({ ...site, split })),
  );

  test.for(builds)('$name, split: $split', async ({ files, dialect, split, cases: own }) => {
    const open = await buildSite(siteFolder(files), { dialect, split });
    for (const testCase of own) await expectToPass(open(), testCase, 'built');
  });
});
