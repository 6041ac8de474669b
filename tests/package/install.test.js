// Installs the package as a user would, in folders outside the checkout. It needs a build, git and the npm registry.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, describe, expect, test } from 'vitest';
import { makeScratch, removeScratch, writeFiles } from '../support/sites.js';

const own = JSON.parse(readFileSync('package.json', 'utf8'));
const home = makeScratch();
afterAll(() => removeScratch(home), 120_000);

// The checkout's own tools and settings, which `npm run` puts in the environment, must not help.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  ),
  PATH: process.env.PATH.replace(/[^:]*node_modules\/\.bin:/g, ''),
  NO_COLOR: '1',
};

const CONSUMER = {
  'package.json': '{ "private": true, "type": "module" }',
  'site/index.shtml': '<!--#include virtual="/name.inc" --> <!--#echo var="QUERY_STRING" -->',
  'site/name.inc': 'Harbour',
  'site/ssic.config.json': '{ "$schema": "../node_modules/ssic/dist/config.schema.json" }',
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      strict: true,
      module: 'nodenext',
      target: 'es2023',
      types: ['node', 'ssic/client'],
      skipLibCheck: false,
    },
    files: ['use.ts'],
  }),
  'use.ts': `import { type Diagnostic, type Site, compile, openSite } from 'ssic';
import schema from 'ssic/config.schema.json' with { type: 'json' };
${[
  'host',
  'ports',
  'runtime',
  'runtime/apache',
  'runtime/bee',
  'runtime/fcbasic',
  'migrated',
  'golden',
  'connect',
  'esbuild',
]
  .map((entry) => `import 'ssic/${entry}';`)
  .join('\n')}
import { createSite } from './out/index.mjs';

const sites: Site[] = [await openSite('site'), createSite()];
for (const site of sites) console.log(new TextDecoder().decode((await site.render('/?q')).body));
const faults: Diagnostic[] = compile('<!--#ecko -->', { filename: 'a.shtml' }).diagnostics;
console.log(faults.length, schema.title);

// @ts-expect-error An imported template gives text.
export const card = (render: typeof import('./card.shtml').default): number => render();

// @ts-expect-error There is no such dialect.
export const wrong = () => openSite('site', { dialect: 'iis' });
`,
};

describe.concurrent('the package', () => {
  let packing;
  const tarball = () =>
    (packing ??= run('.', 'npm', 'pack', '--ignore-scripts', '--pack-destination', home).then(() =>
      join(home, `ssic-${own.version}.tgz`),
    ));

  test('works from a git URL, and has its database', async () => {
    const repository = join(home, 'repository');
    cpSync('.', repository, { recursive: true, filter: (path) => !['.git', 'node_modules'].includes(basename(path)) });
    const git = (...args) =>
      run(repository, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...args);
    await git('init');
    await git('add', '--all');
    await git('commit', '--no-gpg-sign', '--message', 'The working tree');

    const project = await installed('from-git', `git+${pathToFileURL(repository).href}`);
    await expectToWork(project);
    cpSync('examples/ledger', join(project, 'ledger'), { recursive: true });
    expect(await ssic(project, 'run', 'ledger/report.bas', 'East')).toMatch(/East/);
  });

  test('works from a tarball, with no optional package', async () => {
    const project = await installed('from-tarball', await tarball(), '--omit=optional');
    const packages = readdirSync(join(project, 'node_modules'));
    expect(packages.filter((name) => ['libsql', 'pg', 'mysql2', 'vite', 'vitest'].includes(name))).toEqual([]);
    expect(readFileSync(join(project, 'node_modules/ssic/LICENSE'), 'utf8')).toMatch(/^MIT License/);
    await expectToWork(project);
    await run(`${project}-migrated`, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund');
    expect(await run(`${project}-migrated`, 'npm', 'test')).toMatch(/pass 1\n. fail 0/);

    cpSync('examples/ledger', join(project, 'ledger'), { recursive: true });
    await expect(ssic(project, 'run', 'ledger/report.bas', 'East')).rejects.toThrow('libsql');

    // Where install scripts are off too, esbuild cannot fetch its binary.
    rmSync(
      join(
        project,
        'node_modules/esbuild/lib',
        readdirSync(join(project, 'node_modules/esbuild/lib')).find((name) => name.startsWith('downloaded-')),
      ),
    );
    await expect(ssic(project, 'build', 'site', '-o', 'out')).rejects.toThrow(/^error: .*npm rebuild esbuild/m);
    await ssic(project, 'export', 'site', '-o', 'public');
    expect(existsSync(join(project, 'public/index.shtml'))).toBe(true);
  });

  test('passes publint and attw', async () => {
    const tool = (name) => resolve('node_modules/.bin', name);
    expect(await run('.', tool('publint'), 'run', await tarball(), '--strict')).toContain('All good');
    expect(await run('.', tool('attw'), await tarball(), '--profile', 'esm-only')).toContain('ssic/runtime');
  });
});

async function installed(name, source, ...flags) {
  const project = writeFiles(join(home, name), CONSUMER);
  const types = `@types/node@${own.devDependencies['@types/node']}`;
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...flags, source, types);
  return project;
}

async function expectToWork(project) {
  expect(await ssic(project, '--version')).toBe(`${own.version}\n`);
  await ssic(project, 'build', 'site', '-o', 'out');
  await run(project, 'node_modules/.bin/tsc');
  expect(await run(project, 'node', 'use.js')).toBe('Harbour q\nHarbour q\n1 ssic.config.json\n');

  await ssic(project, 'migrate', 'site', '-o', `${project}-migrated`);
  expect(readFileSync(`${project}-migrated/src/pages/name.inc.ts`, 'utf8')).toContain('Harbour');
}

function ssic(project, ...args) {
  return run(project, 'node_modules/.bin/ssic', ...args);
}

async function run(cwd, program, ...args) {
  try {
    return (await promisify(execFile)(program, args, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}${error.stdout}`, { cause: error });
  }
}
