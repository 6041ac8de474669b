import { describe, expect, test } from 'vitest';
import { readBuiltins } from '../../../scripts/read-builtins.js';
import { RUNNERS, renderPage, renderText, siteFolder } from '../../support/harness.js';
import { ERR, latin1 } from '../../support/sites.js';

const dialect = 'firstclass';
const echo = (expression) => `<!--#echo expr="${expression.replaceAll('"', '\\"')}" -->`;
const set = (name, value) => `<!--#set var="${name}" value="${value}" -->`;
const functions = readBuiltins()
  .get('firstclass')
  .filter(({ tags }) => tags.name);

test('each documented function has a definition, a basis and an example', () => {
  const complete = functions.filter(({ tags }) => tags.basis && tags.example).map(({ tags }) => tags.name[0]);
  expect(complete).toEqual([
    'escape',
    'indexof',
    'length',
    'list',
    'lower',
    'rand',
    'split',
    'substr',
    'upper',
    'URLescape',
  ]);
});

test.for(functions.flatMap(({ tags }) => tags.example.map((example) => example.split(' => '))))(
  'example %s',
  async ([call, result]) => {
    expect(await renderText(echo(call), { dialect })).toBe(result);
  },
);

// The manual's other results are conformance cases.
test.for([
  [`@indexof('abcdef012345', 'z')`, '-1'],
  [`@list("one;two;four=4;five", 4)`, 'four'],
  [`@split("This (is) a test", "/(.+)/")`, 'This '],
  [`@URLescpate('a b')`, 'a%20b'],
  [`@INDEXOF('abc', '')`, '0'],
  [`@indexof('a1', /[0-9]/)`, '1'],
  [`@split('abc', '')`, 'abc'],
  [`@substr('abc', -5, 99) + '|' + @substr('abc', 2, 1) + @substr('abc', 9) + @substr('abc', 0, -3)`, 'abc|'],
  [`@list('a=3;b=3; c', 3) + @list('a=3;b=3; c', 4)`, 'a c'],
  ['@upper(007)', '7'],
  ['@upper(word)', 'WORD'],
  ['2147483647 + 1', '-2147483648'],
  ['65536 * 65536', '0'],
  ['-7 % 3', '-1'],
  [`'12px' * 2`, '24'],
  [`!'0'`, '0'],
  ['(1 < 2) + 1', '2'],
  [`'ab' != /^b/`, '1'],
  ['1 / 0', ERR],
  ['1 % $unset', ERR],
  ['@rand(1)', ERR],
  [`@list('a', 0, 0)`, ERR],
  [`@indexof('a', '/[a/')`, ERR],
  ['1 +', ERR],
])('%s', async ([expression, result]) => {
  expect(await renderText(echo(expression), { dialect })).toBe(result);
});

test('a constant is not changed by @split', async () => {
  expect(
    await renderText(echo(`@split($QUERY_STRING, '=') + '|' + $QUERY_STRING`), { dialect, url: '/index.shtml?a=b' }),
  ).toBe('a|a=b');
});

test('a division by zero fails after its left side has run', async () => {
  expect(await renderText(`${set('a', 'x:y')}${echo(`@split($a, ':') / 0`)}${echo('$a')}`, { dialect })).toBe(
    `${ERR}y`,
  );
});

test('a test that fails prints the error text, and counts as false', async () => {
  const page = '<!--#if expr="1 / $n" -->a<!--#elif expr="(" -->b<!--#elif expr="1" -->c<!--#else -->d<!--#endif -->';
  expect(await renderText(page, { dialect })).toBe(`${ERR}${ERR}c`);
});

test('an unmatched #else or #endif prints the error text, and the page goes on', async () => {
  expect(
    await renderText('<!--#config errmsg="E" -->a<!--#else -->b<!--#endif -->c<!--#echo var=x -->d', { dialect }),
  ).toBe('aEbEcEd');
});

test('only the date codes of C89 are known', async () => {
  expect(await renderText('<!--#config timefmt="%Y %e %-d %% %Z %" --><!--#echo var="DATE_GMT" -->', { dialect })).toBe(
    '2003 %e %-d % GMT %',
  );
});

test('.html is not parsed, and .shm is', async () => {
  const files = {
    'index.shtml': '<!--#include file="a.html" --><!--#include file="a.shm" -->',
    'a.html': echo('1'),
    'a.shm': echo('2'),
  };
  expect(await renderText(files, { dialect })).toBe(`${echo('1')}2`);
});

test('@rand repeats with a seed, and varies without', async () => {
  const root = siteFolder(`${echo('@rand()')} ${echo('@rand()')} ${echo('@rand()')}`);
  const distinct = async (seed) => {
    const site = await RUNNERS.openSite(root, { dialect, seed });
    const pages = [await site.render('/'), await site.render('/'), await site.render('/')];
    return new Set(pages.map(({ body }) => latin1(body))).size;
  };
  expect([await distinct(7), await distinct(undefined)]).toEqual([1, 3]);
});

describe('the base of @list', () => {
  const page = echo(`@list('a;b;d=4', 1) + @list('a;b', 1)`);

  test('is 1 for a list like those in the manual, with a warning', async () => {
    expect(await renderPage(page, { dialect })).toMatchObject({ text: 'ab', codes: ['firstclass-list-base'] });
  });

  test.for([
    [0, 'bb'],
    [1, 'aa'],
  ])('can be fixed at %i', async ([listBase, text]) => {
    const files = { 'index.shtml': page, 'ssic.config.json': JSON.stringify({ firstclass: { listBase } }) };
    expect(await renderPage(files, { dialect })).toMatchObject({ text, codes: [] });
  });
});

describe('tags', () => {
  test.for([
    ['<X-FC-BROWSER NAME>/<X-FC-BROWSER VERSION>/<X-FC-BROWSER OS>', 'MSIE/6.0/Windows'],
    ['<x-fc-browser name.msie><X-FC-BROWSER NAME.MS><X-FC-BROWSER OS.win><X-FC-BROWSER OS.Mac>', '1010'],
    ['<X-FC-OBJURL> <X-FC-OBJPATH>', '/index.shtml?q /index.shtml'],
    ['<X-FC-REMINDER COUNT><X-FC-RESOURCE LIST[ICON] COUNT><X-FC-INVITE-LIST ID 1>', '00'],
    [
      '[<X-FC-FIELD 6>|<X-FC-FIELD 6 DATE>|<X-FC-FIELD 6 "No subject">|<X-FC-FIELD PREF.1 7 STRING>]',
      '[||No subject|7]',
    ],
    ['[<X-FC-BODY MAX=9 BGClass="a>b"><X-FC-ITEM DATA[Subject]><X-FC-CLOSE 0><X-FC-FRAMESET>]', '[]'],
    [`${set('d', 'a b')}<X-FC-FIELD 6 $d>|<X-FC-FIELD 6 ${echo('1 + 1')}>`, 'a b|2'],
    ['<X-FC- <X-FC-LOGIN', '<X-FC- <X-FC-LOGIN'],
  ])('%s', async ([page, result]) => {
    const headers = { 'User-Agent': 'Mozilla/4.0 (compatible; MSIE 6.0; Windows NT 5.1)' };
    expect(await renderText(page, { dialect, headers, url: '/index.shtml?q' })).toBe(result);
  });

  test.for(Object.keys(RUNNERS))("the hook comes first, then the config, then a guest's answer: %s", async (runner) => {
    const config = { firstclass: { tags: { 'X-FC-Field 6': 'config', 'X-FC-FIELD 7': 'config', 'X-FC-USER': 'Åse' } } };
    const root = siteFolder({
      'index.shtml': '<X-FC-FIELD 6>|<X-FC-FIELD 7>|<X-FC-USER>|<X-FC-LOGIN>',
      'ssic.config.json': JSON.stringify(config),
    });
    let calls = 0;
    const firstClassTag = (name, [id], { path, header }) =>
      name === 'FIELD' && id === '6' ? `é${++calls}${path}${header('Host')}` : undefined;
    const site = await RUNNERS[runner](root, { dialect, firstClassTag });
    for (const call of [1, 2, 3]) {
      const { body, diagnostics } = await site.render('/');
      expect([Buffer.from(body).toString(), diagnostics]).toEqual([`é${call}/index.shtmllocalhost|config|Åse|/`, []]);
    }
  });
});
