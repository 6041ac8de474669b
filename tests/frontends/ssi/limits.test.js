import { describe, expect, test } from 'vitest';
import { RUNNERS, renderPage, siteFolder } from '../../support/harness.js';
import { ERR, NGINX_ERR, latin1 } from '../../support/sites.js';

const DIALECTS = ['apache', 'apache22', 'nginx', 'firstclass'];
const TRUE = {
  apache: "%{QUERY_STRING} == ''",
  apache22: "$QUERY_STRING = ''",
  nginx: '$args = ',
  firstclass: '!$QUERY_STRING',
};
const SELF = '<!--#include file="index.shtml" -->';

const filesOf = (page, dialect, limits) => ({
  'index.shtml': page,
  'ssic.config.json': JSON.stringify({ dialect, limits }),
});
const render = (page, dialect, limits, options) => renderPage(filesOf(page, dialect, limits), options);
const doubling = (times) => `<!--#set var="a" value="x" -->${'\n<!--#set var="a" value="$a$a" -->'.repeat(times)}`;

function expectRefusal({ diagnostics }, key, line) {
  expect(diagnostics).toContainEqual(
    expect.objectContaining({ file: 'index.shtml', line, hint: expect.stringContaining(`"limits.${key}"`) }),
  );
}

describe.for(DIALECTS)('%s', (dialect) => {
  test('statements', async () => {
    const page = '<!--#set var="a" value="1" -->\n'.repeat(3);
    expect((await render(page, dialect, { statements: 3 })).status).toBe(200);
    const refused = await render(page, dialect, { statements: 2 });
    expect(refused.status).toBe(500);
    expectRefusal(refused, 'statements', 3);
  });

  test.for([true, false])('stringBytes, with folding %s', async (optimise) => {
    const page = `${doubling(4)}<!--#echo var="a" -->`;
    expect((await render(page, dialect, { stringBytes: 16 }, { optimise })).text).toBe(`\n\n\n\n${'x'.repeat(16)}`);
    expectRefusal(await render(page, dialect, { stringBytes: 15 }, { optimise }), 'stringBytes', 5);
    expectRefusal(await render(doubling(60), dialect, {}, { optimise }), 'stringBytes', 27);
  });

  test.for([
    [3, 4],
    [300, 301],
    [1e6, 501],
  ])('includeDepth %i', async ([includeDepth, runs]) => {
    const page = await render(`x${SELF}`, dialect, { includeDepth });
    expect(page.text).toBe('x'.repeat(runs) + (dialect === 'nginx' ? NGINX_ERR : ERR));
    expectRefusal(page, 'includeDepth', 1);
  });

  test.for([
    ['includes', { includes: 50 }],
    ['outputBytes', { outputBytes: 1000 }],
    ['seconds', { seconds: 0.05, includes: 1e12, outputBytes: 1e12, memoryBytes: 1e12 }],
  ])('a tree of includes is stopped by %s', async ([key, limits]) => {
    const page = await render(`\n${`x${SELF}`.repeat(20)}`, dialect, limits);
    expect(page.status).toBe(500);
    expectRefusal(page, key, 2);
  });

  test('memoryBytes bounds what the compiler takes on', async () => {
    const page = `\n<!--#set var="a" value="${'$b'.repeat(100)}" -->`;
    expectRefusal(await render(page, dialect, { memoryBytes: 100_000 }), 'memoryBytes', 2);
  });

  test('a long chain of #elif works', async () => {
    const never = TRUE[dialect].replace('==', '!=').replace(' = ', ' != ').replace('!$', '$');
    const page = `<!--#if expr="${never}" -->${`a<!--#elif expr="${never}" -->`.repeat(1500)}<!--#else -->b<!--#endif -->`;
    expect(await render(page, dialect)).toMatchObject({ text: 'b', codes: [] });
  });
});

const nested = (dialect, depth) =>
  `${`<!--#if expr="${TRUE[dialect]}" -->\n`.repeat(depth)}x${'<!--#endif -->'.repeat(depth)}`;

test.for(['apache', 'apache22', 'firstclass'])('blocks nest as deep as the config allows in %s', async (dialect) => {
  expectRefusal(await render(nested(dialect, 4), dialect, { nesting: 3 }), 'nesting', 4);
  expect((await render(nested(dialect, 1000), dialect, { nesting: 1000 })).text).toBe(`${'\n'.repeat(1000)}x`);
});

test('by default only FirstClass refuses deep blocks, as Apache took them', async () => {
  expectRefusal(await render(nested('firstclass', 1000), 'firstclass'), 'nesting', 201);
  expect((await render(nested('apache', 1000), 'apache')).text).toBe(`${'\n'.repeat(1000)}x`);
});

test.for(['apache', 'apache22', 'firstclass'])('brackets in %s', async (dialect) => {
  const page = (depth) => `<!--#if expr="${'('.repeat(depth)}${TRUE[dialect]}${')'.repeat(depth)}" -->y<!--#endif -->`;
  expect((await render(page(dialect === 'firstclass' ? 150 : 1000), dialect)).text).toBe('y');
  for (const [depth, nesting] of [
    [6, 5],
    [20_000, 1e6],
  ]) {
    const refused = await render(page(depth), dialect, { nesting });
    expect(refused.text).toBe(ERR);
    expectRefusal(refused, 'nesting', 1);
  }
});

test.for([
  ['apache', `<!--#if expr="${"%{QUERY_STRING} == 'a' || ".repeat(3000)}true" -->y<!--#endif -->`, 'y'],
  ['apache22', `<!--#if expr="${'$QUERY_STRING && '.repeat(3000)}''" --><!--#else -->n<!--#endif -->`, 'n'],
  ['firstclass', `<!--#echo expr="$QUERY_STRING${' + 3 - (1 * 2)'.repeat(1500)}" -->`, '1507'],
  ['nginx', `${'<!--#block name="a" -->x'.repeat(3000)}<!--#endblock --><!--#include file="no" stub="a" -->`, 'x'],
])('a long flat chain works in a bundle: %s', async ([dialect, page, text]) => {
  const site = await RUNNERS.bundle(siteFolder(filesOf(page, dialect)));
  expect(latin1((await site.render('/index.shtml?7')).body)).toBe(text);
});

test.for([
  ['apache', `<!--#set var="a" encoding="${'base64 '.repeat(30)}" value="x" -->`],
  ['apache', `<!--#if expr="'xx' =~ /(.*)/${" && '$1$1' =~ /(.*)/".repeat(20)}" --><!--#endif -->`],
  ['firstclass', `<!--#set var="a" expr="${'@escape('.repeat(30)}'\\''${')'.repeat(30)}" -->`],
])('text that grows within one directive is stopped: %s %#', async ([dialect, page]) => {
  const reads = `<!--#echo var="a" --><!--#echo var="0" -->`;
  expectRefusal(await render(page + reads, dialect, { stringBytes: 2000 }), 'stringBytes', 1);
});

test('FirstClass bounds the entries of a list, and calls inside each other', async () => {
  const list = `<!--#echo expr="@list('a;b;c', 2)" -->`;
  expect((await render(list, 'firstclass', { arrayElements: 3 })).text).toBe('c');
  expectRefusal(await render(list, 'firstclass', { arrayElements: 2 }), 'arrayElements', 1);
  const calls = `<!--#echo expr="@upper(@lower(@upper('a')))" -->`;
  expect((await render(calls, 'firstclass', { callDepth: 3 })).text).toBe('A');
  expectRefusal(await render(calls, 'firstclass', { callDepth: 2 }), 'callDepth', 1);
});

test.for(['url', 'urlencoded', 'entity'])(
  'a long text survives the encoding %s, which goes in pieces',
  async (codec) => {
    const text = 'a<é &'.repeat(30_000);
    const page = `<!--#set var="a" encoding="${codec}" value="${text}" --><!--#echo decoding="${codec}" encoding="none" var="a" -->`;
    expect((await render(page, 'apache')).text === latin1(Buffer.from(text))).toBe(true);
  },
);

test('a long chain of files that include each other stops where Apache did', async () => {
  const chain = Array.from({ length: 1500 }, (_, index) => [
    `${index}.inc`,
    `x<!--#include file="${index + 1}.inc" -->`,
  ]);
  const page = await renderPage(Object.fromEntries(chain), { dialect: 'apache', url: '/0.inc' });
  expect(page.text).toBe('x'.repeat(11) + ERR);
});
