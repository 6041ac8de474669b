import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { docPages, referencePages } from '../scripts/reference.js';
import { callsIn, faultOf, play, stepsOf } from './support/doc-examples.js';

const pages = docPages();
const everyPage = new Map([['README.md', readFileSync('README.md', 'utf8')], ...pages]);

test.for([...referencePages()])('%s is up to date; if not, run `npm run docs`', ([path, text]) => {
  expect(pages.get(path)).toBe(text);
});

test('a stale section, or a lost one, is found', () => {
  const path = 'docs/diagnostics.md';
  const editedBy = (old, fresh) => new Map([...pages, [path, pages.get(path).replace(old, fresh)]]);
  const stale = editedBy('| `dead-link` |', '| `live-link` |');
  expect(referencePages(stale).get(path)).not.toBe(stale.get(path));
  expect(() => referencePages(editedBy('<!-- end -->', ''))).toThrow('No page has the generated section "diagnostics"');
});

test('links lead to files and their headings, and the README lists every page', () => {
  const links = [...everyPage].flatMap(([path, text]) =>
    Array.from(text.matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g), ([, target, anchor]) => ({
      path,
      target: target ? join(dirname(path), target) : path,
      anchor,
    })),
  );
  const anchorsOf = (path) =>
    Array.from(readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm), ([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  expect(
    links.filter(({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))),
  ).toEqual([]);
  const listed = links.filter(({ path }) => path === 'README.md').map(({ target }) => target);
  expect([...pages.keys()].filter((path) => !listed.includes(path))).toEqual([]);
});

const withExamples = [...everyPage.keys()].filter((path) => stepsOf(everyPage.get(path)).length > 0);

test.for(withExamples)('the examples of %s work', { timeout: 180_000 }, async (path) => {
  const steps = stepsOf(everyPage.get(path));
  const faults = steps.filter(faultOf).map((step) => `${path}:${step.line}: ${faultOf(step)}; see docs/extending.md`);
  expect(faults).toEqual([]);
  const usage = readFileSync('fixtures/public/commands.txt', 'utf8');
  for (const [command, ...words] of steps.flatMap(callsIn)) {
    for (const flag of words.filter((word) => /^--?\w/.test(word)))
      expect(usage, `${path}: ssic ${command} ${flag}`).toMatch(
        new RegExp(`^ssic ${command} (.* )?${flag}([ ,]|$)`, 'm'),
      );
  }
  await play(path, steps);
});

test('a block that is neither run nor excused is found', () => {
  const page = [
    '```html\n<p>\n```',
    'Text',
    '    indented',
    '```sh\nrm x\n```',
    '<!-- not run: it is a diagram -->\n    a → b\n',
  ];
  expect(stepsOf(page.join('\n\n')).map((step) => [step.line, Boolean(faultOf(step))])).toEqual([
    [1, true],
    [7, true],
    [9, true],
    [14, false],
  ]);
});

test('the Dockerfile has the long-term release of Node that CI tests, and its image gets no data folder', () => {
  const { code } = stepsOf(pages.get('docs/deployment.md')).find(({ language }) => language === 'dockerfile');
  const [, lts] = /^lts=(\d+)$/m.exec(readFileSync('.ci/run', 'utf8'));
  expect(new Set(code.match(/(?<=^FROM node:)\d+/gm))).toEqual(new Set([lts]));
  expect(
    code
      .split(/^FROM /m)
      .at(-1)
      .match(/(?<=^COPY ).*/gm),
  ).toEqual(['--from=build /srv/node_modules node_modules', '--from=build /srv/out out']);
});

test('the commands that are said to take --dialect are those that do', () => {
  const [said] = /^.*take these options/m.exec(pages.get('docs/commands.md'));
  const real = readFileSync('fixtures/public/commands.txt', 'utf8').match(/(?<=^ssic )[\w ]+(?= --dialect)/gm);
  expect(said.match(/(?<=`)\w+(?=`)/g).sort()).toEqual(real.sort());
});
