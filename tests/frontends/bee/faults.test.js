import { describe, expect, test } from 'vitest';
import { build, compile } from '../../../src/index.ts';
import { renderBee, script } from '../../support/bee.js';
import { RUNNERS, scratch, siteFolder } from '../../support/harness.js';
import { latin1 } from '../../support/sites.js';

const faultsOf = (page) =>
  compile(page, { filename: 'a.htm', dialect: 'bee' }).diagnostics.map(
    ({ line, column, message }) => `${line}:${column} ${message}`,
  );

test.for([
  [script('\na = 1\nb = 2 c;'), /^3:6 This statement has no ";"/],
  [script('\ndisplay "a"\ndisplay "b";'), /^2:9 "display" has a second value/],
  [script('\na = "open;\n'), /^2:5 This quote is not closed/],
  [script('\na = ;'), /^2:1 /],
  [script('\nif (1) a = 1; else a = 2;\nelseif (1) a = 3;'), /^3:1 This "elseif" does not follow/],
  [script('\ncase 1: display a;'), /^2:1 This "case" does not follow a "switch"/],
  [script('\nif display a;'), /^2:1 "if" needs brackets/],
  [script('\n9lives;'), /^2:1 This is neither/],
  [script('\n}'), /^2:1 This brace closes no block/],
  [script('\nfunction { }'), /^2:1 A function is its name/],
  [script('\nswitch (a) { display x; case a: }'), /^2:1 A switch must start with a case/],
  [script('\nswitch (a) { case a: continue; }'), /^2:22 This "continue" is not inside a loop/],
  [script('while (1) {\nfunction f { break; } }'), /^2:14 This "break"/],
  ['\n<script language=bee>a = 1;', /^2:1 This section has no/],
  ['\n<bee value="a>', /^2:12 This quote is not closed/],
  ['\n<bee9>', /^2:5 A command/],
  ['\n<beeif>a</beeif>', /^2:1 "if" needs a condition/],
  ['\n<beeforeach>a</beeforeach>', /^2:1 "foreach" needs a source/],
  ['\n<beefunction>a</beefunction>', /^2:1 A function needs a name/],
  ['<beeif 1>\n<beewhile 1></beeif>', /^2:1 This block has no "<\/beewhile>"/],
  ['<beeif 1><beeelse>\n<beeelseif 1></beeif>', /^2:1 This "elseif"/],
  ['\n<beeswitch a>text<beecase a></beeswitch>', /^2:1 A switch must start/],
  ['\n<beefor init="if (1) a" for=0></beefor>', /^2:9 This part of the "for"/],
])('%j', ([page, fault]) => {
  expect(faultsOf(page)[0]).toMatch(fault);
});

test('the parser recovers after a bad statement or tag', () => {
  const page = `${script('\n9a;\nif (1) { 9b; display ok; }\nbreak;')}\n<bee9>\n</beeif>\n\${a|subtsr}`;
  expect(faultsOf(page).map((fault) => fault.split(':')[0])).toEqual(['2', '3', '4', '5', '6', '7']);
});

test('one build reports every broken file, and the other pages work', async () => {
  const root = siteFolder({
    'a.htm': '<beeif 1>',
    'b.htm': 'x<beeinclude lib.bs>',
    'lib.bs': '\n\n9;',
    'c.htm': '${=fine}',
  });
  const { diagnostics } = await build(root, { outDir: scratch() });
  expect(diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`)).toEqual([
    'a.htm:1 bee-syntax',
    'lib.bs:3 bee-syntax',
  ]);
  const site = await RUNNERS.bundle(root);
  expect(await site.render('/b.htm')).toMatchObject({ status: 500, diagnostics: [{ file: 'lib.bs', line: 3 }] });
  expect(latin1((await site.render('/c.htm')).body)).toBe('fine');
});

test('an unknown name is a warning with a suggestion, and fails the page only when it is reached', async () => {
  const files = {
    'index.htm':
      '<beeif "{form%a}"><beegreeet></beeif>\n<beeif "{form%b}">${x|subtsr:1}</beeif>\n<beeif 0><beegreet></beeif>',
    'lib.bs': 'function greet {}',
  };
  expect(await renderBee(files)).toMatchObject({
    status: 200,
    diagnostics: [
      { severity: 'warning', code: 'bee-unknown-command', line: 1, hint: 'Did you mean "greet"?' },
      { severity: 'warning', code: 'bee-unknown-conversion', line: 2, hint: 'Did you mean "substr"?' },
    ],
  });
  for (const [query, line] of [
    ['a=1', 1],
    ['b=1', 2],
  ]) {
    const { status, text, diagnostics } = await renderBee(files, { query });
    expect([status, text]).toEqual([500, 'Internal Server Error\n']);
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toMatchObject([{ line }]);
  }
});

describe.for(Object.keys(RUNNERS))('what never ends is stopped at its place, and the site lives on: %s', (runner) => {
  test.for([
    ['while (1) a = 1;', 'passes and calls'],
    ['while (1) display "{=x|repeat:100000}";', 'bytes of output', 'limit'],
    ['a = x; while (1) a = "{a}{a}";', 'bytes in one text'],
    ['function f { f; } f;', 'calls inside each other'],
    ['function f { result%function = "{=1|f}"; } f;', 'calls inside each other'],
    ['t =! "{t}"; display "{t}";', 'expansions inside each other'],
    ['include index.htm;', 'includes inside each other'],
    ['display "{a:#999999999}";', 'elements in one array'],
    ['display "{=x|repeat:1e12}";', 'bytes in one text'],
    ['display "{=%999999999s|printf}";', 'bytes in one text'],
  ])('%s', async ([statements, limit, code = 'bee-limit']) => {
    const site = await RUNNERS[runner](siteFolder({ 'index.htm': script(`\n${statements}`), 'next.htm': '${=next}' }));
    const { status, diagnostics } = await site.render('/');
    expect([status, diagnostics.at(-1)]).toMatchObject([
      500,
      { code, line: 2, message: expect.stringContaining(limit) },
    ]);
    expect(latin1((await site.render('/next.htm')).body)).toBe('next');
  });
});

test('the config sets the limits on steps and on time', async () => {
  const withLimits = (limits) =>
    renderBee({ 'index.htm': script('while (1) a = 1;'), 'ssic.config.json': JSON.stringify({ limits }) });
  expect((await withLimits({ steps: 5 })).diagnostics[0].message).toContain('more than 5 passes');
  expect((await withLimits({ steps: 1e15, seconds: 0.01 })).codes).toEqual(['time-limit']);
});
