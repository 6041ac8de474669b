import { describe, test } from 'vitest';
import { readCases } from './support/cases.js';
import { expectToPass } from './support/expect-case.js';
import { RUNNERS, siteFolder } from './support/harness.js';

const cases = readCases();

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
