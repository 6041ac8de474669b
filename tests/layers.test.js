import { readFileSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { componentsOf } from '../src/ir/components.ts';

const BELOW_PROJECT = ['text', 'ir', 'frontends', 'backend', 'runtime', 'server', 'host', 'node', 'package'];

/** The folders that each folder may import from. `node` is Node's API, and `package` any dependency. */
const ALLOWED = {
  text: [],
  ir: ['text'],
  frontends: ['text', 'ir', 'runtime'],
  backend: ['text', 'ir', 'node', 'package'],
  runtime: ['text', 'package'],
  editor: ['package'],
  server: ['text', 'runtime'],
  host: ['text', 'runtime', 'server', 'node', 'package'],
  project: BELOW_PROJECT,
  commands: ['project', ...BELOW_PROJECT],
  plugins: ['commands', 'project', ...BELOW_PROJECT],
  cli: ['commands', 'project', ...BELOW_PROJECT],
};

const sources = readdirSync('src', { recursive: true }).filter(
  (name) => /\/.*\.(ts|peggy)$/.test(name) && !name.includes('.generated.'),
);

function layerOf(specifier, importer) {
  if (specifier.startsWith('node:')) return 'node';
  return specifier.startsWith('.') ? posix.join(posix.dirname(importer), specifier).split('/')[0] : 'package';
}

const imports = sources.flatMap((file) =>
  Array.from(
    readFileSync(`src/${file}`, 'utf8').matchAll(
      /^(?:import|export) (type )?[^;]*?\bfrom '([^'$]+)'|\bimport\('([^'$]+)'/gm,
    ),
    ([, isType, named, later]) => {
      const specifier = named ?? later;
      const target = posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts');
      return { file, specifier, target, isType: isType !== undefined };
    },
  ),
);

test('each folder imports only from those below it', () => {
  const breaches = imports.filter(({ file, specifier }) => {
    const [own] = file.split('/');
    return ![own, ...ALLOWED[own]].includes(layerOf(specifier, file));
  });
  expect(imports.length).toBeGreaterThan(300);
  expect(breaches).toEqual([]);
});

test('no files load each other in a circle', () => {
  const loaded = new Map(sources.map((file) => [file, []]));
  for (const { file, target, isType } of imports) if (!isType && loaded.has(target)) loaded.get(file).push(target);
  expect([...loaded.values()].flat().length).toBeGreaterThan(300);
  expect(componentsOf(sources, (file) => loaded.get(file)).filter(({ length }) => length > 1)).toEqual([]);
});

test('what is above the front ends reaches them through frontends/index.ts', () => {
  const outer = imports.filter(({ file, target }) => !file.startsWith('frontends/') && target.startsWith('frontends/'));
  expect(outer.length).toBeGreaterThan(0);
  expect(outer.filter(({ target }) => target !== 'frontends/index.ts')).toEqual([]);
});

test('the IR and the backend name no dialect', () => {
  const neutral = sources.filter((file) => /^(ir|backend)\//.test(file));
  expect(
    neutral.filter((file) =>
      /apache|nginx|firstclass|fcbasic|gosub|goto|on ?error|flowrule|\bbee\b/i.test(
        readFileSync(`src/${file}`, 'utf8'),
      ),
    ),
  ).toEqual([]);
});
