import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/harness.js';
import { REQUESTS, answersFrom, writeRuledSite } from '../support/htaccess-site.js';
import { openOracle } from '../support/oracle.js';

test('Apache gives the answers that ssic is held to', async () => {
  const folder = scratch();
  chmodSync(folder, 0o755);
  const apache = await openOracle('apacheWithRules', { root: writeRuledSite(join(folder, 'site')) });
  onTestFinished(apache.close);
  expect(await answersFrom(new URL(apache.url).port)).toEqual(REQUESTS);
});
