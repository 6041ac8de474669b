// Follows docs/extending.md in a copy of the sources.
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { makeScratch, removeScratch, writeFiles } from './support/sites.js';

test('a new conversion and a new dialect work', { timeout: 180_000 }, async () => {
  const page = readFileSync('docs/extending.md', 'utf8');
  const [conversion, frontend, row] = Array.from(page.matchAll(/^```ts\n([^]*?)^```/gm), ([, code]) => code);
  const copy = makeScratch();
  onTestFinished(() => removeScratch(copy));
  for (const name of ['src', 'scripts', 'package.json']) cpSync(name, join(copy, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  const node = (...args) => execFileSync(process.execPath, args, { cwd: copy, encoding: 'utf8', stdio: 'pipe' });

  appendFileSync(join(copy, 'src/runtime/bee/conversions/text.ts'), conversion);
  const dialects = readFileSync('src/frontends/dialects.ts', 'utf8').replace(/^ {2}bee: /m, (next) => row + next);
  writeFiles(copy, {
    'src/frontends/braces/lower.ts': frontend,
    'src/frontends/dialects.ts': `import { bracesFrontend } from './braces/lower.js';\n${dialects}`,
    'ssic.js': "import { main } from './dist/cli/main.js';\nawait main(process.argv);",
    'bee/index.htm': '${=Ada King|initials:.} ${form%name|initials}',
    'braces/index.tpl': '{ {{port}}{{unset}} }',
    'braces/ssic.config.json': '{ "dialect": "braces", "variables": { "port": "Hull & Goole" } }',
  });
  // The steps of `npm run build` that the changes affect, less its type check.
  node('--import', './scripts/generate-builtins.js', 'scripts/generate-conversions.js');
  // Only the tables and the three files have changed, so the rest of the build is used as it is.
  cpSync('dist', join(copy, 'dist'), { recursive: true, filter: (path) => !path.endsWith('.d.ts') });
  const changed = readdirSync(join(copy, 'src'), { recursive: true }).filter((name) =>
    /(?<!assets)\.generated\.ts$|braces.lower\.ts$|frontends.dialects\.ts$|conversions.text\.ts$/.test(name),
  );
  await build({
    absWorkingDir: copy,
    entryPoints: changed.map((name) => `src/${name}`),
    outbase: 'src',
    outdir: 'dist',
  });

  const ssic = (line) => node('ssic.js', ...line.split(' '));
  expect(ssic('render bee/index.htm --dialect bee --query name=Grace+Hopper')).toBe('A.K. GH');
  expect(ssic('render braces/index.tpl')).toBe('{ Hull &amp; Goole }');
});
