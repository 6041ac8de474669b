// ssic's own regular expressions, on texts that once took them minutes or overflowed their stack.
import { expect, test } from 'vitest';
import { syntaxOf } from '../../../src/frontends/ssi/apache/syntax.js';
import { compile } from '../../../src/index.ts';
import { htmlstrip } from '../../../src/runtime/bee/conversions/text.js';
import { DEFAULT_LIMITS } from '../../../src/runtime/core/limits.js';
import { scanSql } from '../../../src/runtime/ports/sql-text.js';
import { parseHtaccess } from '../../../src/project/htaccess/parse.js';
import { commentsOf } from '../../../src/commands/migrate/comments.js';
import { baseOf, linksInHtml } from '../../../src/project/survey/links.js';
import { renderPage } from '../../support/harness.js';

const MB = 1024 * 1024;
const filled = (piece, length = MB) => ''.padEnd(length, piece);
const lengths = (pieces) => pieces.map(({ kind, text }) => [kind, text.length]);

test.for([
  ['mysql', "'", 'a'],
  ['mysql', '"', '\\'],
  ['postgres', "E'", 'a'],
  ['postgres', "E'", "'"],
])('a long string in SQL is one piece: %s %s%s', ([engine, opening, piece]) => {
  const string = opening + filled(piece, 8 * MB) + opening.at(-1);
  expect(lengths(scanSql(`${string};`, engine))).toEqual([
    ['string', string.length],
    ['code', 1],
  ]);
});

test("Apache's syntax is told from a pattern of backslashes", () => {
  expect(syntaxOf(`$a = /${filled('\\')}`)).toBe('legacy');
  expect(syntaxOf('$a = /\\/ -eq \\\\/')).toBe('legacy');
});

test("nginx finds a cookie after another's padding", async () => {
  const headers = { cookie: `;${filled(' ')}!${filled(',a=')};id=7` };
  expect((await renderPage('<!--#echo var="cookie_id" -->', { dialect: 'nginx', headers })).text).toBe('7');
});

test('.htaccess can have long words and long gaps', () => {
  const { lines } = parseHtaccess(`a${filled(' ')}"${filled('b', 8 * MB)}" ${filled('c', 8 * MB)} d\\ e`);
  expect(lines[0].args.map(({ length }) => length)).toEqual([8 * MB, 8 * MB, 4]);
});

test('links and comments are found beside markup that is never closed', () => {
  for (const rest of [filled('<!--'), filled('<script '), filled('<base '), `<a ${filled('a', 8 * MB)}`]) {
    expect(linksInHtml(`<a href=x>${rest}`)).toMatchObject([{ written: 'x' }]);
    expect(baseOf(rest, '/', undefined)).toBe('/');
  }
  const text = `// note\n${filled('\\"')}`;
  expect(commentsOf({ path: '/a.bs', text }, 'bee')).toMatchObject([{ text: ' note' }]);
});

test('BEE strips the tags of any text', () => {
  const page = { allocate() {}, world: { settings: { limits: { ...DEFAULT_LIMITS, memoryBytes: Infinity } } } };
  expect(htmlstrip(page, `a<b ${filled("x''", 8 * MB)}`)).toMatch(/^a[x']*$/);
});

test('a long gap in BEE or BASIC compiles', () => {
  const gap = filled(' ', MB / 4);
  expect(
    compile(`<script language="bee">if (1${gap}== 1) display "y";</script>`, { filename: 'a.htm' }).diagnostics,
  ).toEqual([]);
  expect(compile(`10${gap}!`, { filename: 'a.bas' }).diagnostics).toMatchObject([{ severity: 'error', line: 1 }]);
});
