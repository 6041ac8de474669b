import { readFileSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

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

test('each folder imports only from those below it', () => {
  const imports = sources.flatMap((file) =>
    Array.from(readFileSync(`src/${file}`, 'utf8').matchAll(/(?:\bfrom |\bimport\()'([^'$]+)'/g), ([, specifier]) => ({
      file,
      specifier,
    })),
  );
  const breaches = imports.filter(({ file, specifier }) => {
    const [own] = file.split('/');
    return ![own, ...ALLOWED[own]].includes(layerOf(specifier, file));
  });
  expect(imports.length).toBeGreaterThan(300);
  expect(breaches).toEqual([]);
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
