import { expect, onTestFinished, test } from 'vitest';
import { readCases } from '../support/cases.js';
import { siteFolder } from '../support/harness.js';
import { answerTo, convert } from '../support/plain.js';
import { sharedSites } from '../support/shared-sites.js';

// To see one case alone, with its code: node scripts/plain-cases.js DIALECT NAME --code
test.for(sharedSites(readCases().filter(({ error }) => !error)))(
  'migrated: $name',
  async ({ files, dialect, cases }) => {
    const converted = await convert(siteFolder(files), { dialect });
    onTestFinished(() => converted.remove());
    for (const testCase of cases) {
      const { actual, expected } = await answerTo(converted, testCase);
      expect.soft(actual, testCase.name).toBe(expected);
    }
  },
);
