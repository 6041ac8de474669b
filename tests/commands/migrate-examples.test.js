import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { migrate } from '../../src/index.ts';
import { scratch } from '../support/harness.js';
import { projectAt } from '../support/migrated.js';
import { convert } from '../support/plain.js';

// After a change that is meant: npx vitest run tests/commands/migrate-examples.test.js -t snapshot -u
test.for(readdirSync('examples'))('the code of the example %s is that of its snapshot', async (name) => {
  const converted = await convert(join('examples', name));
  onTestFinished(() => converted.remove());
  const modules = Object.entries(converted.code).map(([module, text]) => `==> src/pages/${module}.ts <==\n${text}`);
  const site = `==> src/site.ts <==\n${readFileSync(join(converted.folder, 'src/site.ts'), 'utf8')}`;
  await expect([...modules.sort(), site].join('\n')).toMatchFileSnapshot(
    `../../fixtures/migration/examples/${name}.txt`,
  );
});

test.for(['shop', 'ledger'])('the example %s migrates with no hand work', { timeout: 180_000 }, async (name) => {
  const { outDir, quickly } = projectAt(join(scratch(), name));
  const { tasks, fallbacks, counts } = await migrate(join('examples', name), { outDir });
  expect([...tasks, ...fallbacks]).toEqual([]);
  expect(quickly('test')).toMatchObject({ status: 0, output: expect.stringContaining(`pass ${counts.responses}\n`) });
});
