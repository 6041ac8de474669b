import { describe, expect, test } from 'vitest';
import { checkSite } from '../../src/index.ts';
import { script } from '../support/bee.js';
import { siteFolder } from '../support/harness.js';

async function found(code, files, dialect = 'bee') {
  const { diagnostics } = await checkSite(siteFolder(files), { dialect });
  return diagnostics
    .filter((each) => each.code === code)
    .map(({ file, line, message }) => `${file}:${line} ${/"(.*?)"/.exec(message)[1]}`);
}

describe("a visitor's text that is printed unescaped", () => {
  test.for([
    ['through a variable', 'a = "{form%q}"; b = "<{a|trim}>";\ndisplay "{b}";'],
    ['through an element', 'a:x = "{form%q}"; a:y = ok; display "{a:y}";\ndisplay "{a:x}";'],
    ['through an argument', 'show1 text="{form%q}";\nfunction show1 { display "{arg%text}"; }'],
    [
      'through a result',
      'function f { result%function = "[{arg%value}]"; } display "{=own|f}";\ndisplay "{form%q|f}";',
    ],
    ['through a global', 'function f { global a; a = "{form%q}"; } display "{a}"; f;\ndisplay "{a}";'],
    ['from one branch', 'if ({x}) a = "{form%q}"; else a = no;\ndisplay "{a}";'],
    ['from an earlier pass', 'while ({x}) {\ndisplay "{a}"; a = "{form%q}"; }'],
  ])('is found %s', async ([, statements]) => {
    expect(await found('unescaped-input', { 'a.htm': script(statements) })).toEqual(['a.htm:2 form%q']);
  });

  test('is found in the fragment that prints it', async () => {
    const files = {
      'a.htm': script('title = "{form%q}"; include "h.inc";'),
      'h.inc': '<h1>\n${title}<bee var=x value=1>',
    };
    expect(await found('unescaped-input', files)).toEqual(['h.inc:2 form%q']);
  });

  test.for([
    ['in a comment', '// display "{form%q}";\n/* ${form%q} */'],
    ['once it is escaped', 'q = "{form%q}"; q = "{q|htmldisp}"; display "{q}";'],
    [
      'after a function that escapes',
      'function safe { result%function = "{arg%value|htmldisp}"; } display "{form%q|safe}";',
    ],
    ['as a number', 'n = "(expr){form%n} + 1"; display "{n}{form%q|strlen}{#form%q}";'],
    ['as a key or a position', 'a:x = ok; display "{a:{form%q}}{a:x|substr:{form%n}}";'],
    ["in another function's variable", 'function f { a = "{form%q}"; } f; a = ok; f; display "{a}";'],
  ])('is not found %s', async ([, statements]) => {
    expect(await found('unescaped-input', { 'a.htm': script(statements) })).toEqual([]);
  });

  test("is not found in another page's variable of the same name", async () => {
    const files = {
      'a.shtml': '<!--#set var="t" value="$QUERY_STRING" -->',
      'b.shtml': '<!--#set var="t" value="x" --><!--#echo encoding="none" var="t" -->',
    };
    expect(await found('unescaped-input', files, 'apache')).toEqual([]);
  });
});

test('a variable that nothing sets is found once, also in a script, and one that is set in any way is not', async () => {
  const page = script(`total = 1; foreach ((array)x as item) { display "{item}{n|++}{m=2}{m}{tested|isset}"; }
    display "{totl}"; if ({totl}) var row_{item} = 1; display "{row_x}"; // {gone}
  `);
  expect(await found('unset-variable', { 'a.htm': page })).toEqual(['a.htm:2 totl']);
});

test('an unknown conversion is reported once', async () => {
  const page = '<bee var=a value=1>${a|subtsr:1}\n${a:{a}|lowr}<bee var=a conv=uper>';
  expect(await found('bee-unknown-conversion', { 'a.htm': page })).toEqual([
    'a.htm:1 subtsr',
    'a.htm:2 lowr',
    'a.htm:2 uper',
  ]);
});
