// Follows docs/extending.md in a copy of the sources.
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { scratch } from './support/harness.js';
import { writeFiles } from './support/sites.js';

test('a new conversion and a new dialect work', { timeout: 180_000 }, async () => {
  const page = readFileSync('docs/extending.md', 'utf8');
  const [conversion, frontend, row] = Array.from(page.matchAll(/^```ts\n([^]*?)^```/gm), ([, code]) => code);
  const copy = scratch();
  for (const name of ['src', 'scripts', 'bin', 'package.json']) cpSync(name, join(copy, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  const node = (...args) => execFileSync(process.execPath, args, { cwd: copy, encoding: 'utf8', stdio: 'pipe' });

  appendFileSync(join(copy, 'src/runtime/bee/conversions/text.ts'), conversion);
  const dialects = readFileSync('src/site/dialects.ts', 'utf8').replace(/^ {2}bee: /m, (next) => row + next);
  writeFiles(copy, {
    'src/frontends/braces/lower.ts': frontend,
    'src/site/dialects.ts': `import { bracesFrontend } from '../frontends/braces/lower.js';\n${dialects}`,
    'bee/index.htm': '${=Ada King|initials:.} ${form%name|initials}',
    'braces/index.tpl': '{ {{port}}{{unset}} }',
    'braces/ssic.config.json': '{ "dialect": "braces", "variables": { "port": "Hull & Goole" } }',
  });
  // The steps of `npm run build` that the changes affect, less its type check.
  node('scripts/generate-builtins.js');
  node('scripts/generate-conversions.js');
  const entryPoints = readdirSync(join(copy, 'src'), { recursive: true })
    .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
    .map((name) => join(copy, 'src', name));
  await build({ entryPoints, outdir: join(copy, 'dist'), target: 'es2023' });

  const ssic = (line) => node('bin/ssic.js', ...line.split(' '));
  expect(ssic('render bee/index.htm --dialect bee --query name=Grace+Hopper')).toBe('A.K. GH');
  expect(ssic('render braces/index.tpl')).toBe('{ Hull &amp; Goole }');
});
