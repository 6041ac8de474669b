import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CONVERSIONS } from '../../../src/frontends/bee/built-ins.ts';
import { FIRST_SYNTAX } from '../../../src/frontends/bee/plain/write/conversions.ts';
import { Table } from '../../../src/runtime/bee/values/table.ts';
import { DEFAULT_LIMITS } from '../../../src/runtime/core/limits.ts';
import { mark, plain } from '../../../src/text/marks.ts';
import { script } from '../../support/bee.js';
import { RUNNERS, siteFolder } from '../../support/harness.js';
import { convert } from '../../support/plain.js';
import { beeSites } from '../../support/random-bee.js';
import { latin1 } from '../../support/sites.js';

async function converted(root, options) {
  const result = await convert(root, { dialect: 'bee', ...options });
  onTestFinished(() => result.remove());
  return result;
}

async function answerOf(site, url) {
  const { status, body } = await site.render(url);
  return `${status} ${latin1(body)}`;
}

test('random sites answer alike when plain, exact, compiled, and compiled with no optimisation', async () => {
  let plainPages = 0;
  for (const { files, queries } of fc.sample(beeSites, { seed: 13, numRuns: 24 })) {
    const root = siteFolder(files);
    const [migrated, exact] = [await converted(root), await converted(root, { exact: true })];
    const reference = await RUNNERS.openSite(root, { dialect: 'bee', codeTarget: 'reference' });
    const others = [migrated.open(), exact.open(), await RUNNERS.openSite(root, { dialect: 'bee' })];
    for (const name of ['one.htm', 'two.htm']) {
      if (!migrated.exactModules.includes(name)) plainPages++;
      for (const url of queries.map((query) => `/${name}?${query}`)) {
        const expected = await answerOf(reference, url);
        for (const site of others) expect(await answerOf(site, url), `${url}\n${JSON.stringify(files)}`).toBe(expected);
      }
    }
  }
  expect(plainPages).toBeGreaterThan(8);
});

test.for(['examples/shop', 'examples/bakery', 'fixtures/mysql/walking-club'])(
  '%s is wholly plain, and small',
  async (root) => {
    const { code, exactModules, fallbacks } = await converted(root);
    const sizeOf = (texts) => texts.join('').replaceAll(/\s/g, '').length;
    expect([exactModules, fallbacks]).toEqual([[], []]);
    const templates = Object.keys(code).map((name) => readFileSync(`${root}/${name}`, 'utf8'));
    expect(sizeOf(Object.values(code)) / sizeOf(templates)).toBeLessThan(1.6);
  },
);

describe('what a page reads like', () => {
  test.for([
    ['a counter is a number', 'for (i = 1; {i} <= 3; var i conv=++) display "{i},";', 'for (let i = 1; i <= 3; i++) {'],
    [
      'a quoted value is compared as it is',
      `if ('{form%who}' == "O'Brien") display hi;`,
      `page.form.who === "O'Brien"`,
    ],
    [
      'a value that may be blank is tested first',
      'if ({form%n} < 3) display few;',
      "page.form.n !== '' && toNumber(page.form.n) < 3",
    ],
    [
      'an argument has its default',
      'function f by=2 { display "{arg%by}"; } f; f by=3;',
      '{ by = 2 }: { by?: number } = {}',
    ],
    [
      'a global is passed and returned',
      'function f { global n; var n conv=++; } n = 1; f; display "{n}";',
      'n = f({ n });',
    ],
    [
      'a part of a statement stays one',
      `w = "1 = 1"; if ('{form%k}' != '') w = "Kind = '{form%k}'"; database T query="select * from T where {w}";`,
      "w = sql`Kind = '${page.form.k}'`;",
    ],
    [
      'a name of the author is trusted',
      't = "Tea"; database T query="select * from {t}";',
      'sql`select * from ${trusted(t)}`',
    ],
    ['a counter in the store loses no count', 'var scheme%hits conv=++;', "page.scheme.add('hits', 1);"],
  ])('%s', async ([, statements, expected]) => {
    expect((await converted(siteFolder({ 'index.htm': script(statements) }))).code['index.htm']).toContain(expected);
  });
});

describe('a page stays exact, and the others do not', () => {
  test.for([
    ['m =! "{a}"; display "{m}";', 'macro'],
    ['n = a; display "{{n}}";', 'name is computed'],
    ['link a = b;', '"link"'],
    ['c = "1 or 1"; if ({c}) display y;', 'more than one word'],
    ['a = "(array)x"; display "{a|list:{form%f}}";', "visitor's text as a format"],
    ['include "{form%p}.bs";', 'include whose file is computed'],
    ['if ({form%p}) { function f { } } f;', 'may be missing'],
  ])('%s', async ([statements, construct]) => {
    const files = {
      'odd.htm': script(`include "lib.bs";\n${statements}`),
      'even.htm': script('include "lib.bs"; display "{title}";'),
      'lib.bs': 'title = Tea;',
    };
    const result = await converted(siteFolder(files));
    const { exactModules, fallbacks } = result;
    expect(fallbacks).toMatchObject([{ file: 'odd.htm', line: 2, construct: expect.stringContaining(construct) }]);
    expect(exactModules).toContain('odd.htm');
    expect(exactModules).not.toContain('even.htm');
    expect(await answerOf(result.open(), '/even.htm')).toBe('200 Tea');
  });
});

test("a visitor's text stays data in SQL, and in the session that an exact page reads", async () => {
  const files = {
    'index.htm':
      script(`database T query="create table T (Name text)"; database T query="insert into T values ('a'), ('b')";
      w = "Name = '{form%n}'"; database T query="select * from T where {w}"; display "{T%numrows}";
      session%cart:{form%n} = "{form%n}";`),
    'cart.htm': script('link a = b; secret = S; foreach (session%cart) display "{foreach:key}{foreach}";'),
  };
  const result = await converted(siteFolder(files));
  const { exactModules } = result;
  expect(exactModules).toEqual(['cart.htm']);
  const site = result.open();
  const value = "' or '{secret}' <> '";
  const reply = await site.fetch(new Request(`http://localhost/index.htm?n=${encodeURIComponent(value)}`));
  const headers = { cookie: reply.headers.get('set-cookie').split(';')[0] };
  expect([await reply.text(), latin1((await site.render('/cart.htm', { headers })).body)]).toEqual([
    '0',
    value + value,
  ]);
  await site.close();
});

test('a site in windows-1252 with CRLF has ordinary strings, and counts bytes', async () => {
  const page = Buffer.from(
    '<meta charset="windows-1252">\r\n<beeif "\'{form%q}\' == \'caf\xe9\'">\x80${form%q|strlen}</beeif>\r\n',
    'latin1',
  );
  const result = await converted(siteFolder({ 'index.htm': page }));
  const { code } = result;
  expect(code['index.htm']).toContain("page.form.q === 'café'");
  expect(await answerOf(result.open(), '/index.htm?q=caf%E9')).toBe('200 <meta charset="windows-1252">\r\n\x804\r\n');
});

test('the compiler knows each argument of a conversion to which it matters who wrote it', () => {
  const page = {
    world: { settings: { limits: DEFAULT_LIMITS }, timeZone: 'UTC' },
    allocate() {},
    checkTime() {},
    report() {},
  };
  Object.assign(page, { now: () => 1e12, random: () => 0.3, state: (create) => create() });
  const text = fc.constantFrom(
    '',
    'a',
    '2',
    'a,b',
    '%s %Y',
    'a=1&b=2',
    'a=>b',
    '(a)',
    '(@key),()',
    '[a-z]',
    '\\1',
    '<b>',
    'numeric',
    'x+%20',
    'a="b"',
  );
  const samples = fc.sample(fc.array(text, { minLength: 5, maxLength: 5 }), { seed: 13, numRuns: 300 });
  const shown = (result) =>
    result instanceof Table ? JSON.stringify(result.entries().flat().map(plain)) : plain(String(result));
  const found = [...new Set(CONVERSIONS.values())].flatMap(({ shape, direct }) => {
    const run = (sample, marked) => {
      const [input, ...args] = direct.parameters.map((_, index) =>
        index === marked ? mark(sample[index]) : sample[index],
      );
      const subject = shape.input === 'array' ? Table.from([[input, input]]) : input;
      return shown(direct.implementation(...(direct.takesPage ? [page] : []), subject, ...args));
    };
    const differs = (_, index) => samples.some((sample) => run(sample, index) !== run(sample, -1));
    const first = shape.input === 'text' || shape.input === 'array' ? direct.parameters.findIndex(differs) : -1;
    return first < 0 ? [] : [[direct, first]];
  });
  expect(new Map(found)).toEqual(FIRST_SYNTAX);
});

test('the example of the docs is what a migration writes', async () => {
  const [template, code] = readFileSync('docs/migrate-bee.md', 'utf8').match(/(?<=```\w+\n)[^]*?(?=\n```)/g);
  expect((await converted(siteFolder({ 'index.htm': template }))).code['index.htm']).toContain(code);
});
