import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { FIXTURES, readCases } from '../support/cases.js';
import { RUNNERS, siteFolder } from '../support/harness.js';
import { openOracle } from '../support/oracle.js';
import { urlOf } from '../support/random-sites.js';
import { latin1, readFiles, toBytes } from '../support/sites.js';

const compilerFixtures = readdirSync(join(FIXTURES, 'compiler')).map((name) => {
  const folder = join(FIXTURES, 'compiler', name);
  const { dialect } = JSON.parse(readFileSync(join(folder, 'site/ssic.config.json'), 'utf8'));
  return {
    name,
    dialect,
    files: readFiles(join(folder, 'site')),
    entry: 'index.shtml',
    expect: readFileSync(join(folder, 'expected.html')),
  };
});
const recorded = [
  ...readCases().filter(({ basis, error }) => basis.startsWith('recorded') && !error),
  ...compilerFixtures,
];

describe.for(['apache', 'apache22', 'nginx'])('%s', (dialect) => {
  let oracle;
  beforeAll(async () => {
    oracle = await openOracle(dialect);
  });
  afterAll(() => oracle?.close());

  test.for(recorded.filter((each) => each.dialect === dialect))('still answers $name as recorded', async (testCase) => {
    expect(latin1((await oracle.render(testCase)).body)).toBe(latin1(toBytes(testCase.expect)));
  });

  test.runIf(dialect === 'apache')("the example's bundle gives the same bytes", async () => {
    const files = readFiles('examples/harbour');
    const site = await RUNNERS.bundle(siteFolder(files));
    for (const entry of ['index.shtml', 'news/', 'tides.shtml']) {
      for (const query of [undefined, 'print', 'day=sat']) {
        expect(latin1((await site.render(urlOf({ entry, query }))).body)).toBe(
          latin1((await oracle.render({ files, entry, query })).body),
        );
      }
    }
  });
});
