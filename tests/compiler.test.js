import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspect } from '../src/commands/render/inspect.ts';
import { Project } from '../src/project/project.ts';
import { FIXTURES } from './support/cases.js';
import { RUNNERS, siteFolder } from './support/harness.js';
import { latin1, readFiles } from './support/sites.js';

test.for(readdirSync(join(FIXTURES, 'compiler')))('%s', async (name) => {
  const folder = join(FIXTURES, 'compiler', name);
  const files = readFiles(join(folder, 'site'));
  const root = siteFolder(files);
  const path = `/${Object.keys(files).find((file) => /^index\.(s?html?|bas)$/.test(file))}`;
  const page = await (await RUNNERS.openSite(root)).render(path);
  expect(latin1(page.body)).toBe(readFileSync(join(folder, 'expected.html'), 'latin1'));

  const { text, diagnostics } = inspect(new Project(root, {}), path, 'js');
  const lines = diagnostics.map(
    ({ file, line, column, severity, code, message, hint }) =>
      `${file}:${line}:${column}: ${severity}[${code}]: ${message}\n${hint ? `  hint: ${hint}\n` : ''}`,
  );
  await expect(text).toMatchFileSnapshot(join(folder, 'compiled.js'));
  await expect(inspect(new Project(root, {}), path, 'ir').text).toMatchFileSnapshot(join(folder, 'compiled.ir'));
  await expect(lines.join('')).toMatchFileSnapshot(join(folder, 'diagnostics.txt'));
});
