// No change may be hidden, and each is shown once, with the line that printed it.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changesBetween } from '../../src/commands/test/changes.ts';
import { diffLines, formatDiff } from '../../src/commands/test/diff.ts';
import { failureLines } from '../../src/commands/test/failures.ts';
import { groupChanges } from '../../src/commands/test/groups.ts';
import { runTests, testSite } from '../../src/commands/test/test-site.ts';
import { siteFolder } from '../support/harness.js';
import { writeFiles } from '../support/sites.js';

const include = (name) => `<!--#include file="${name}" -->`;
const numbered = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const pages = (count, make) => Object.fromEntries(numbered(count, (n) => [`p${n}.shtml`, make(n)]));
const marked = (sign, { lines }) =>
  lines
    .filter((line) => line.sign === sign)
    .flatMap(({ parts }) => parts.filter((part) => part.isChanged).map(({ text }) => text));
const outline = (groups) => groups.map((group) => [group.place, group.names.length, ...marked('+', group)]);

async function groupsAfter(files, edits, options = {}) {
  const root = siteFolder(files);
  await testSite(root, { ...options, update: true, coverage: false });
  writeFiles(root, edits);
  const { report, findOrigins } = await runTests(root, { coverage: false });
  return groupChanges(report.results, await findOrigins());
}

test('a diff shows what the eye would miss', () => {
  const diff = (a, b) =>
    formatDiff(diffLines(`200\n\n${a}`, `200\n\n${b}`))
      .split('\n')
      .slice(-2)
      .join('|');
  expect(diff('a\r\n', 'a\n')).toBe(String.raw`     1 - a\r|     1 + a`);
  expect(diff('a\n', 'a')).toBe(String.raw`     1 - a\n|     1 + a`);
  expect(diff('\xe9', '\xc3\xa9')).toBe(String.raw`     1 - \xe9|     1 + \xc3\xa9`);
  expect(diff('a', '\x1b[2J')).toBe(String.raw`     1 - a|     1 + \x1b[2J`);
  expect(diff(`${'x'.repeat(999)}a`, `${'x'.repeat(999)}b`)).toMatch(/^ +1 - …x{50}a\| +1 \+ …x{50}b$/);
});

test('a blank line that has gone is shown, between the two files that it may have been in', async () => {
  const page = (gap) => `one\n${gap}${include('a.inc')}`;
  const groups = await groupsAfter({ 'a.shtml': page('\n'), 'a.inc': 'two\n' }, { 'a.shtml': page('') });
  expect(failureLines([], undefined, groups).slice(1)).toEqual([
    '  removed next to a.shtml:1 and a.inc:1',
    '     2 - \\n\n',
  ]);
});

test('the changes turn the expected text into the actual one', () => {
  const text = fc
    .array(fc.constantFrom('a', 'bc', ' ', '\n', '<', '\xc3\xa9', '\xa9', 'x'.repeat(30)), { maxLength: 40 })
    .map((all) => all.join(''));
  const holds = (expected, actual) => {
    const changes = changesBetween(expected, actual);
    const patched = changes.reduceRight(
      (rest, { old, fresh }) => rest.slice(0, old.start) + actual.slice(fresh.start, fresh.end) + rest.slice(old.end),
      expected,
    );
    return patched === actual;
  };
  fc.assert(fc.property(text, text, holds), { seed: 1, numRuns: 500 });
});

test('a second change in a long line is shown, and so is the end of a long one', () => {
  const [filler, long] = ['. '.repeat(400), 'word '.repeat(100)];
  const lines = diffLines(
    `200\n\none ${filler}two ${filler}\nkept\n`,
    `200\n\nONE ${filler}TWO ${filler}${long}end\nkept\nadded\n`,
  );
  expect(marked('+', { lines })).toEqual(['ONE', 'TWO', `${long}end`, 'added']);
  expect(lines.map(({ sign, number }) => sign + number).join('')).toBe('-1+1-1+1-1+1+3');
});

test('one word in one page is not lost among 32 links that changed in all', async () => {
  const header = (ending) => numbered(32, (n) => `<a href="/${n}.${ending}">${n}</a>\n`).join('');
  const page = (word) => `${include('top.inc')}\n<p>It costs ${word} pounds.\n`;
  const groups = await groupsAfter(
    { ...pages(3, () => page('ten')), 'top.inc': header('htm') },
    { 'top.inc': header('html'), 'p1.shtml': page('twenty') },
  );
  expect(outline(groups)).toEqual([
    ['p1.shtml:2', 1, 'twenty'],
    ['top.inc:1-32', 3, ...numbered(32, () => 'html')],
  ]);
  expect(failureLines([], undefined, groups).join('\n')).toMatch(
    /^differs \/p1.shtml\n {2}printed by p1.shtml:2\n.*ten.*\n.*twenty/,
  );
});

test.for([
  ['a word', 'Welcome to our café <!--#echo var="DOCUMENT_NAME" -->\nlast\n', 'top.inc:2', ['café']],
  ['a removed line', 'Welcome to our shop <!--#echo var="DOCUMENT_NAME" -->\n', 'top.inc:2', []],
  [
    'a value',
    'Welcome to our shop <!--#echo var="DOCUMENT_NAME" -->\n<!--#echo var="SERVER_NAME" -->\n',
    'top.inc:3',
    ['localhost'],
  ],
])('%s in a fragment is one difference, whatever surrounds it on each page', async ([, rest, place, words]) => {
  const first = 'Visit 12345\n';
  const groups = await groupsAfter(
    {
      ...pages(4, (n) => `${'\n'.repeat(n)}${include('top.inc')}page ${n}\n`),
      'top.inc': `${first}Welcome to our shop <!--#echo var="DOCUMENT_NAME" -->\nlast\n`,
    },
    { 'top.inc': first + rest },
    { masks: ['Visit \\d+\\n'] },
  );
  expect(outline(groups)).toEqual([[place, 4, ...words]]);
});

test.for([
  [
    'BEE',
    'a.htm',
    (word) => `<script language="bee">\nfunction f {\n  display "${word} ";\n}\nf;</script>\n\${form%a} is\n${word}`,
    'a.htm:3, 7',
  ],
  ['BASIC', 'a.bas', (word) => `Dim n As Integer\nFor n = 1 To 2\n  Print "${word}"\nNext\n`, 'a.bas:3'],
])('%s is traced to its line too', async ([, name, textWith, place]) => {
  const groups = await groupsAfter({ [name]: textWith('old') }, { [name]: textWith('new') });
  expect(outline(groups)).toEqual([[place, 1, 'new', 'new']]);
});

test("with no templates at hand, a page's own change still stands apart from the same one in all", () => {
  const result = (name, old, fresh) => ({
    name,
    outcome: 'different',
    expected: `200\n\n${old}`,
    actual: `200\n\n${fresh}`,
  });
  const groups = groupChanges([
    result('/a', '2001 and then 2001', '2002 and then 2001'),
    result('/b', '2001 and then 2001', '2002 and then 2002'),
    result('/c', '2001 or else', '2002 or else'),
    { ...result('/d', 'page', ''), actual: '404\n\nNot Found' },
  ]);
  expect(groups.map((group) => [...group.names, ...marked('+', group)])).toEqual([
    ['/b', '2002', '2002'],
    ['/d', '404'],
    ['/a', '/c', '2002'],
  ]);
  expect(groups[1].note).toContain('the rest is not compared');
});
