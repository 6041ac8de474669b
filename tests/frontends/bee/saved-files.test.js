import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { findPasted } from '../../../src/text/pasted.ts';
import { compile } from '../../../src/index.ts';
import { renderBee, script } from '../../support/bee.js';
import { RUNNERS, siteFolder } from '../../support/harness.js';
import { latin1 } from '../../support/sites.js';

const BOM = '\ufeff';
const PAGE = `<script\nlanguage="bee">\n// A comment\ninclude lib.bs;\n</script>\n<beegreet\nname=Jo>\n<beeif 0>\${a|subtsr}</beeif>`;
const LIBRARY = '// A comment\nfunction greet {\n  display "Hi {arg%name}";\n}\n';

test.for([
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['a BOM', (text) => BOM + text],
  ['no final line end', (text) => text.trimEnd()],
  ['a final Ctrl-Z', (text) => `${text}\x1a`],
])("with %s a page keeps its own bytes and its places, and a library's are dropped", async ([, save]) => {
  for (const library of [LIBRARY, script(LIBRARY)]) {
    const { body, diagnostics } = await renderBee({ 'index.htm': save(PAGE), 'lib.bs': save(library) });
    const wanted = save('\nHi Jo\n<>').replace('<>', '');
    expect([Buffer.from(body).toString(), diagnostics]).toMatchObject([wanted, [{ line: 8, column: 10 }]]);
  }
});

test('names of files, commands and attributes may be in capitals, and a path may have spaces and accents', async () => {
  const site = await RUNNERS.bundle(
    siteFolder({
      'INDEX.HTM':
        '<BEEINCLUDE "Mes Pages/ÉTÉ 1.BS"><BEEFOREACH "(ARRAY)a,b AS x"><BEEF N="{x|UPPERCASE}"></BEEFOREACH>',
      'Mes Pages/ÉTÉ 1.BS': `FUNCTION F { IF ('{arg%n}' == 'A' AND TRUE) DISPLAY first; ELSE DISPLAY "{arg%N}"; }`,
    }),
  );
  expect(latin1((await site.render('/INDEX.HTM')).body)).toBe('firstB');
  expect(await renderBee('${FORM%q}')).toMatchObject({ text: '', codes: ['bee-upper-case-class'] });
});

test.for(['INC/Lib.bs', 'inc\\lib.bs'])('the include %s is reported, and works under `lenient`', async (path) => {
  const files = { 'index.htm': `<beeinclude ${path}>`, 'inc/lib.bs': 'display found;' };
  expect(await renderBee(files)).toMatchObject({
    status: 500,
    diagnostics: [{ code: 'bee-bad-include', hint: expect.stringContaining('"lenient"') }],
  });
  expect((await renderBee({ ...files, 'ssic.config.json': '{ "lenient": true }' })).text).toBe('found');
});

describe.for(Object.keys(RUNNERS))('%s', (runner) => {
  // In the last three, some second bytes are those of a backslash, a brace or a bar.
  const pageOf = (word) =>
    script(`a = "${word}"; m =! "{a}"; b = ${word}; t:${word} = key;
      if ('{a}' == '${word}') display "{m}/{=${word}|succeed:${word}}/{t:${word}}/{b|strlen}/${word}n";`) +
    `\${=${word}}${word}`;

  test.for([
    ['windows-1252', 'café'],
    ['windows-1251', 'привет'],
    ['macintosh', 'École'],
    ['shift_jis', 'これはボaマポ表'],
    ['shift_jis', '表', 'declared'],
    ['big5', '功', 'declared'],
  ])('%s: %s', async ([charset, word, isDeclared]) => {
    const config = JSON.stringify(isDeclared ? { charset } : {});
    const site = await RUNNERS[runner](
      siteFolder({ 'index.htm': iconv.encode(pageOf(word), charset), 'ssic.config.json': config }),
    );
    const { body, diagnostics } = await site.render('/');
    expect([iconv.decode(Buffer.from(body), charset), diagnostics]).toEqual([
      `${word}/${word}${word}/key/${iconv.encode(word, charset).length}/${word}n${word}${word}`,
      [],
    ]);
  });
});

describe('a library with no <meta>', () => {
  const meta = (charset) => `<meta charset="${charset}">`;
  const unclear = [{ code: 'bee-unclear-encoding', file: 'l.bs', hint: expect.stringContaining('"charset"') }];

  test.for([
    ['its own words', 'shift_jis', '可能n 倍', {}],
    ['its own words, before a quote', 'shift_jis', '予定表', {}],
    ["a page's <meta>", 'shift_jis', '表', { 'a.htm': meta('Shift_JIS') }],
    ["a page's <meta>, in Big5", 'big5', '功', { 'a.htm': meta('big5'), 'b.htm': meta('utf-8') }],
    ["a page's words", 'shift_jis', '表', { 'a.htm': iconv.encode('これは', 'shift_jis') }],
    ['the config', 'shift_jis', '表', { 'a.htm': meta('latin1'), 'ssic.config.json': '{ "charset": "Shift_JIS" }' }],
    ['a single-byte <meta>', 'latin1', 'é{=x}', { 'a.htm': meta('latin1') }, 'éx'],
    ['nothing', 'latin1', 'é{=x}', {}, 'éx', unclear],
    [
      'pages that differ',
      'shift_jis',
      '表',
      { 'a.htm': meta('sjis'), 'b.htm': meta('sjis'), 'c.htm': meta('latin1') },
      '表',
      unclear,
    ],
  ])('goes by %s', async ([, charset, text, others, shown = text, warnings = []]) => {
    const files = {
      'index.htm': '<beeinclude l.bs>',
      'l.bs': iconv.encode('display "TEXT";'.replace('TEXT', text), charset),
      ...others,
    };
    const { body, diagnostics } = await renderBee(files);
    expect([iconv.decode(Buffer.from(body), charset), diagnostics]).toMatchObject([shown, warnings]);
  });

  test('has no dash in the first byte of a kanji', () => {
    expect(findPasted(iconv.encode('a 予定表', 'shift_jis').toString('latin1'), 2)).toBeUndefined();
  });
});

describe.for(['utf8', 'windows-1252', 'macintosh'])('pasted in %s', (charset) => {
  const pastedIn = (page) =>
    compile(iconv.encode(page, charset), { filename: 'a.htm' })
      .diagnostics.filter(({ code }) => code === 'pasted-character')
      .map(({ column, message }) => `${column} ${message}`);
  const inScript = (statements) => script(`\n${statements}`);

  test.for([
    [inScript('a = “b”;'), /^5 .*curly quote/],
    [inScript('display “two words”;'), /^9 .*curly quote/],
    [inScript('a = "b”; c = "d";'), /^7 .*curly quote/],
    [inScript("if (‘{a}’ == 'b') c = 1;"), /^5 .*curly quote/],
    [inScript('\u00a0a = 1;'), /^1 .*no-break space/],
    [inScript('display\u00a0"a";'), /^8 .*no-break space/],
    ['<bee value=“a”>', /^12 .*curly quote/],
    ['<beeif "{a}\u00a0== 1"></beeif>', /^12 .*no-break space/],
    ['<script language=“bee”>password = x;</script>', /^18 .*curly quote/],
  ])('%s', ([page, wanted]) => {
    expect(pastedIn(page)[0]).toMatch(wanted);
  });

  test('in text and in strings they are no fault', () => {
    expect(pastedIn(`“a”\u00a0${script(`display "“b”\u00a0"; if ('{a}' == '“') a = 1;`)}`)).toEqual([]);
  });
});
