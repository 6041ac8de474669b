// What scripts and generated code depend on. After an addition, run `npx vitest run tests/public-surface.test.js -u`.
// A line that goes, or changes, breaks somebody.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test, vi } from 'vitest';
import { docPages } from '../scripts/reference.js';

const require = createRequire(import.meta.url);
const { main } = require('../dist/cli/main.js');

const own = JSON.parse(readFileSync('package.json', 'utf8'));
const pinned = (lines, name) => expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(`../fixtures/public/${name}.txt`);

test('the exports of each entry', async () => {
  const closed = Object.keys(own.exports).filter((entry) => own.exports[entry] === null);
  const entries = Object.entries(own.exports)
    .flatMap(([entry, target]) =>
      (target && entry.includes('*') ? foldersWithIndex(target.default) : ['']).map((name) => ({
        specifier: entry.replace('.', 'ssic').replace('*', name),
        file: target?.default?.replace('*', name),
      })),
    )
    .filter(({ specifier }) => !closed.some((entry) => specifier.startsWith(`ssic${entry.slice(1, -1)}`)));
  const lines = entries.flatMap(({ specifier, file }) => {
    if (!file) return [specifier];
    const values = Object.keys(require(specifier)).filter((name) => name !== '__esModule');
    return [...values, ...typesIn(sourceOf(file))].map((name) => `${specifier} ${name}`).toSorted();
  });
  await pinned(lines, 'exports');
});

test('the commands and their flags, each of which is in the docs', async () => {
  const lines = await usageOf([]);
  await pinned(lines, 'commands');
  const docs = [...docPages().values()];
  const flags = new Set(lines.flatMap((line) => line.match(/--[\w-]+/g) ?? []));
  expect([...flags].filter((flag) => !docs.some((text) => text.includes(flag)))).toEqual([]);
});

test('the keys of the config', async () => {
  const keysIn = ({ properties = {}, additionalProperties }, prefix) => [
    ...Object.entries(properties).flatMap(([key, inner]) => [prefix + key, ...keysIn(inner, `${prefix}${key}.`)]),
    ...(additionalProperties ? keysIn(additionalProperties, `${prefix}*.`) : []),
  ];
  await pinned(keysIn(require('ssic').configSchema(), '').toSorted(), 'config');
});

test('the version and the licence', async () => {
  expect(await outputOf('--version')).toBe(`${own.version}\n`);
  expect([own.license, readFileSync('LICENSE', 'utf8').split('\n')[0]]).toEqual(['MIT', 'MIT License']);
});

test('the lockfile names no registry', () => {
  expect(readFileSync('package-lock.json', 'utf8')).not.toContain('"resolved"');
});

function sourceOf(built) {
  return built.replace('./dist/', 'src/').replace(/\.js$/, '.ts');
}

/** The types that an entry declares or names itself. */
function typesIn(source) {
  const text = readFileSync(source, 'utf8');
  const listed = Array.from(text.matchAll(/^export (type )?\{([^}]*)\}/gm), ([, forAll = '', names]) =>
    names.split(',').map((name) => forAll + name.trim()),
  );
  const declared = Array.from(text.matchAll(/^export (?:interface|type) (\w+)/gm), ([, name]) => `type ${name}`);
  return [...listed.flat(), ...declared].filter((name) => /^type \w/.test(name));
}

function foldersWithIndex(pattern) {
  return readdirSync(sourceOf(pattern).split('*')[0], { recursive: true })
    .filter((name) => name !== 'internal' && existsSync(sourceOf(pattern).replace('*', name)))
    .toSorted((a, b) => a.localeCompare(b, 'en'));
}

async function usageOf(command) {
  const help = await outputOf(...command, '--help');
  const section = (name) => new RegExp(`^${name}:\n([^]*?)(\n\n|$(?![^]))`, 'm').exec(help)?.[1] ?? '';
  const flags = Array.from(section('Options').matchAll(/^ {2}(-.*?)(?: {2}|$)/gm), ([, flag]) => flag);
  const lines = [/^Usage: (.*)/.exec(help)[1], ...flags.toSorted().map((flag) => ['ssic', ...command, flag].join(' '))];
  for (const [, name] of section('Commands').matchAll(/^ {2}(?!help\b)(\w+)/gm))
    lines.push(...(await usageOf([...command, name])));
  return lines;
}

async function outputOf(...args) {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  await main(['node', 'ssic', ...args]);
  const output = write.mock.calls.map(([text]) => text).join('');
  write.mockRestore();
  return output;
}
