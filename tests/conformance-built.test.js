import { describe, test } from 'vitest';
import { readCases } from './support/cases.js';
import { expectToPass } from './support/expect-case.js';
import { buildSite, siteFolder } from './support/harness.js';
import { sharedSites } from './support/shared-sites.js';

const cases = readCases();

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
