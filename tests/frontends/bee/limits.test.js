import { describe, expect, test } from 'vitest';
import { compile } from '../../../src/index.ts';
import * as runtime from '../../../src/runtime/bee/index.ts';
import { renderBee, runScript, script } from '../../support/bee.js';

const render = (page, limits) => renderBee({ 'index.htm': page, 'ssic.config.json': JSON.stringify({ limits }) });

async function expectRefusal(page, limits, key) {
  const { status, diagnostics } = await render(page, limits);
  expect([status, diagnostics.at(-1)]).toMatchObject([
    500,
    { file: 'index.htm', line: 2, hint: expect.stringContaining(`"limits.${key}"`) },
  ]);
}

describe('each is reached at the value in the config, and not before', () => {
  const nested = (open, inner, close) => (count) => open.repeat(count) + inner + close.repeat(count);
  const inScript = (make) => (count) => script(`\n${make(count)}`);
  const text = (count) => 'x'.repeat(count);
  const list = (count, glue = ',') => text(count).split('').join(glue);

  test.for([
    ['statements', 'tags', (count) => `\n${'<bee value=x>'.repeat(count)}`],
    ['statements', 'naked values', (count) => `\n${'${a}'.repeat(count)}`],
    ['statements', 'a script', inScript((count) => 'a = 1;'.repeat(count))],
    ['nesting', 'tags', (count) => `\n${nested('<beeif 1>', 'x', '</beeif>')(count)}`],
    ['nesting', 'blocks', inScript(nested('if ({a|isset}) {', 'a = 1;', '}'))],
    ['nesting', 'bare bodies', inScript(nested('if (1) ', 'a = 1;', ''))],
    ['nesting', 'switches', inScript(nested('switch (a) { case a: ', 'a = 1;', '}'))],
    ['nesting', 'brackets', inScript((count) => `if (${nested('(', '1', ')')(count)}) a = 1;`)],
    ['nesting', 'brackets in a tag', (count) => `\n<beeif "${nested('(', '1', ')')(count)}"></beeif>`],
    ['nesting', 'references', (count) => `\n$${nested('{', 'a', '}')(count)}`],
    ['nesting', 'stored brackets', inScript((count) => `c = "${nested('(', '1', ')')(count)}"; if ({c}) a = 1;`)],
    [
      'nesting',
      'stored references',
      inScript(
        (count) =>
          `o = "{"; c = "}"; m = "(var)o" conv="repeat:${count}"; var m conv="succeed:a{c|repeat:${count}}"; display "{m}";`,
      ),
    ],
    ['callDepth', 'calls', inScript((count) => `function f { if ({arg%f} > 1) f "(expr){arg%f} - 1"; } f ${count};`)],
    ['includeDepth', 'includes', inScript((count) => `if ({n|++} <= ${count}) include index.htm;`)],
    [
      'expansionDepth',
      'macros',
      inScript((count) => `${Array.from({ length: count }, (_, n) => `m${n} =! "{m${n + 1}}";`).join('')} a = "{m0}";`),
    ],
    ...Object.entries({
      joining: (count) => `a = x; b = "${'{a}'.repeat(count)}";`,
      appending: (count) => `while maxiter=${count} (1) a = "{a}x";`,
      comparing: (count) => `a = x; if ('${'{a}'.repeat(count)}' == '') b = 1;`,
      repeat: (count) => `display "{=x|repeat:${count}}";`,
      formatnum: (count) => `display "{=1|formatnum:${count}}";`,
      printf: (count) => `display "{=%${count}s|printf}";`,
      replace: (count) => `display "{=ab|replace:a,${text(count - 1)}}";`,
      highlight: (count) => `display "{=a|highlight:${text(count - 2)},],a}";`,
      list: (count) => `a = "(array)${list(count)}"; display "{a|list:(@value)()}";`,
      arraytostring: (count) => `a = "(array)${list(count)}"; display "{a|arraytostring}";`,
    }).map(([name, make]) => ['stringBytes', name, inScript(make)]),
    ...Object.entries({
      keys: (count) => `while maxiter=${count} (1) a:{i|++} = x;`,
      padding: (count) => `display "{a:#${count - 1}}";`,
      push: (count) => `while maxiter=${count} (1) var a conv=push:x;`,
      cast: (count) => `t = "${list(count)}"; a = "(array){t}";`,
      split: (count) => `display "{#=${list(count)}|split:,}";`,
      stringtoarray: (count) => `display "{#=${text(count)}|stringtoarray}";`,
      newkey: (count) => `display "{#a|newkey:${count}}";`,
      merge: (count) => `a = "(array)x" conv="merge:${list(count - 1)}";`,
    }).map(([name, make]) => ['arrayElements', name, inScript(make)]),
    ['outputBytes', 'display', inScript((count) => `while maxiter=${count} (1) display x;`)],
  ])('%s: %s', async ([key, , make]) => {
    expect((await render(make(6), { [key]: 6 })).status).toBe(200);
    await expectRefusal(make(7), { [key]: 6 }, key);
  });
});

test.for([
  ['one text in many elements', 'a = "" conv=newkey:100; var a conv="setvalue:{=x|repeat:100000}";'],
  ['many texts in an array', 'while (1) a:{i|++} = "{=x|repeat:100000}";'],
  ['a long array', 'display "{#a|newkey:900000}";'],
  ['a long condition', 'c = "{=1+|repeat:500000}1"; if ({c}) a = 1;'],
])('memoryBytes: %s', ([, statements]) =>
  expectRefusal(script(`\n${statements}`), { memoryBytes: 8e6 }, 'memoryBytes'),
);

test.for([
  ['one conversion', 'display "{#a|highlight:[,],{=y,|repeat:5000}}";'],
  ['statements with no loop', 'b = "{a|uppercase}";'.repeat(500)],
])('seconds: %s', ([, statements]) =>
  expectRefusal(script(`\na = "{=x|repeat:4000000}"; ${statements}`), { seconds: 0.02 }, 'seconds'),
);

test.for([
  ['nesting', `${'if (1) {'.repeat(5000)}${'}'.repeat(5000)}`],
  ['callDepth', 'function f { f; } f;'],
  ['expansionDepth', 't =! "{t}"; display "{t}";'],
])('%s raised past what the engine can do is still a refusal', ([key, statements]) =>
  expectRefusal(script(`\n${statements}`), { [key]: 1e6 }, key),
);

test.for([
  ['many tags', '<bee var=a value="{b|+=:1} {c:{d}}">'.repeat(300)],
  ['one value', `<bee value="${'{a}'.repeat(3000)}">`],
  ['one expression', script(`a = "(expr){a}${'+{b}'.repeat(900)}";`)],
])('memoryBytes bounds the code of a file: %s', async ([, page]) => {
  expect((await render(page, {})).status).toBe(200);
  const { diagnostics } = compile(`\n${page}`, { filename: 'a.htm', dialect: 'bee', limits: { memoryBytes: 1e6 } });
  expect(diagnostics).toMatchObject([
    { code: 'limit', line: 2, hint: expect.stringContaining('"limits.memoryBytes"') },
  ]);
});

test.for(['arg%u:0 = 1;', 'clear arg%u:0;', 'var arg%u conv=push:x;', 'b = "{arg%u:#7000}";'])(
  'steps: the copy of a shared array for %s',
  async (change) => {
    const page = (body) => script(`\nfunction f { ${body} } a = "{a:#6399}"; while maxiter=50 (1) f u="(var)a";`);
    expect((await render(page('b = "{arg%u:0}";'), { steps: 2000 })).status).toBe(200);
    await expectRefusal(page(change), { steps: 2000 }, 'steps');
  },
);

test.for([
  ['htmldisp', 6],
  ['urlencode', 3],
])('stringBytes: %s', async ([name, growth]) => {
  const page = script(`\na = '"' conv=repeat:20000; display "{a|${name}}";`);
  expect((await render(page, { stringBytes: 20_000 * growth })).text).toHaveLength(20_000 * growth);
  await expectRefusal(page, { stringBytes: 20_000 * growth - 1 }, 'stringBytes');
});

test("a file's content is a text like any other", async () => {
  const files = {
    'index.htm': '\n${file%a.txt&content}',
    'a.txt': '1234567',
    'ssic.config.json': '{ "limits": { "stringBytes": 6 } }',
  };
  expect((await renderBee(files)).diagnostics).toMatchObject([
    { line: 2, hint: expect.stringContaining('limits.stringBytes') },
  ]);
});

test('a long flat chain is not deep', async () => {
  const chain = (make, glue = '') => Array.from({ length: 600 }, (_, n) => make(n)).join(glue);
  const statements = `a = 1; b = 599; display "(expr)${'{a}+'.repeat(10_000)}1"; display "(expr)${'!'.repeat(10_000)}1";
    while maxiter=2 (1) { ${chain((n) => `if ({b} == ${n}) { display " ${n}"; b = 70; continue; }`, ' else ')} else display none; display never; }
    switch ({b}) { ${chain((n) => `case ${n}: `)} display " case"; }`;
  expect(await runScript(statements)).toBe('100011 599 70 case');
});

test('a search for a long text finds it, also where it overlaps itself', async () => {
  const statements = `w = "{=ab|repeat:200}c"; t = "{=ab|repeat:300}c-{w}"; display "{t|strpos:{w}} {t|strpos:{w},201} {t|strpos:{w}x} {#t|split:{w}} {t|replace:{w},}";`;
  expect(await runScript(statements)).toBe(`200 602 -1 3 ${'ab'.repeat(100)}-`);
});

test('code that calls a growing conversion without the page gets the default limits', () => {
  expect([runtime.repeat('ab', '2'), runtime.list(runtime.array('x,y'), '(@value)+()')]).toEqual(['abab', 'x+y']);
  expect([runtime.htmldisp('<'), runtime.urlencode('<')]).toEqual(['&lt;', '%3C']);
  expect(() => runtime.repeat('ab', '1e9')).toThrow('bytes in one text');
});
