import { expect, test } from 'vitest';
import { renderBee, script } from '../support/bee.js';
import { readCases } from '../support/cases.js';
import { undeclaredEffects } from '../support/effects.js';
import { RUNNERS, siteFolder } from '../support/harness.js';
import { urlOf } from '../support/random-sites.js';
import { sharedSites } from '../support/shared-sites.js';

const MACRO_THAT_PRINTS = `${script('function f { display "F"; } x =! "{=1|f}";')}A\${x}B`;

test('a value that prints as it is expanded does so in its place', async () => {
  expect((await renderBee(MACRO_THAT_PRINTS)).text).toBe('AFB');
});

test('no built-in writes, throws or sets in the conformance cases without declaring it', async () => {
  const found = await undeclaredEffects(async () => {
    await renderBee(MACRO_THAT_PRINTS);
    for (const { files, dialect, cases } of sharedSites(readCases())) {
      const root = siteFolder(files);
      const site = await RUNNERS.openSite(root, { dialect, codeTarget: 'reference', dataDir: `${root}/../data` });
      for (const testCase of cases) await site.render(urlOf(testCase), { headers: testCase.headers });
      await site.close();
    }
  });
  expect(found).toEqual([]);
});

test('the watch finds each kind of effect that is not declared', async () => {
  const page = script('function f { display "F"; y = 1; exit; } x =! "{=1|f}"; display "{x}";');
  expect(
    await undeclaredEffects(
      () => renderBee(page),
      () => [],
    ),
  ).toEqual(['exit throws', 'get throws', 'get writes', 'set sets']);
});
