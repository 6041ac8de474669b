import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toNumber } from '../../../src/runtime/bee/values/numbers.ts';
import { renderBee, runScript, script } from '../../support/bee.js';

const truth = (condition) => `if (${condition}) display T; else display F;`;

test.for([
  // Syntax
  ['/* a; */ DISPLAY a; _Display\n"\\t\\\\\\d\\"" ; display "</script>"; // last', 'a\t\\\\d"</script>'],
  ['display value=a value=b; display = 1; display "{display}";', 'b1'],
  ['display "{a b}{{}{a";', '{a b}{{}{a'],
  ['x = 1; display "{ {x} }";', '{ 1 }'],
  // Variables
  ['a = "(array)k=>v"; display "[{a:#2}]{a|list}";', "[]'k'=>'v','0'=>'','1'=>''"],
  [
    'a = "(array)x,y,z"; clear a:1; c%p = 1; c%q = 2; clear c%; display "{a|list}{c%p|isset}{c%q}";',
    "'0'=>'x','2'=>'z'0",
  ],
  ['A = 1; a = 2; result%Some_Name = 3; display "{A}{a}{result%somename}";', '123'],
  [
    '__proto__%constructor:toString = a; function constructor { display "{arg%proto}"; } constructor __proto__=b; display "{__proto__%constructor:toString}{#hasOwnProperty}";',
    'ba0',
  ],
  ['link a = b; a = 1; display "{b}"; clear b; b = 2; display "{a}"; link p% = q%; q%x = 3; display "{p%x}";', '123'],
  ['a = "(array) x , k => v ,5=>y,z"; e = "(array)"; display "{a|list}{#e}";', "'0'=>'x','k'=>'v','5'=>'y','6'=>'z'0"],
  ['c = "(array)"; t = "{=(array)}a,b"; u =! "(array)a,b"; display "{#t}{#u} (other)";', '11 (other)'],
  ['a = "(array)k=>v"; b = "(var)a:k"; c:x = "(var)b"; display "{b}{c:x}[{@a}]"; display "(var)b";', 'vv[]v'],
  ['a:k = ABC; k = "k|lowercase"; display "{a:{k}}";', 'abc'],
  ['k = "k=1"; display "{a:{k}}{a:k}";', '11'],
  [
    'f = "(array)q_a_1=>x,plain=>y"; matrix%old = 1; group f inverse=yes; display "{matrix%q_a:1}{matrix%old|isset}{result%keys:0}";',
    'x0q_a',
  ],
  // Expressions
  [
    `n = 7; a = "(expr){n} * 2 + 1 / 4"; b = "(expr)'{n}' . 'px'"; c = "(expr){n} > 5 ? big : small"; display "{a} {b} {c}";`,
    '14.25 7px big',
  ],
  [
    [
      '1 xor 1',
      '0 or 1 and 0',
      '1 <> 2',
      "1 === '1'",
      "'1.0' == '1'",
      "'a' == 0",
      '-7 % 3 == -1',
      'TRUE == 5',
      "'0.0'",
      '1 ? 0 : 1 ? 0 : 1',
    ]
      .map(truth)
      .join(''),
    'FFTFTTTTTT',
  ],
  [`s = "O'Hara\\\\"; ${truth(`'{s}' == "{s}"`)} op = "=="; ${truth(`'{s}' {op} '{s}'`)}`, 'TT'],
  [`a = 1; b = 5; ${truth('{a}.{b} == 1.5')}${truth('{a}{b} == 15')}${truth('{a} . {b} == 15')}`, 'TTT'],
  [`${truth("1 || '{a=x}'")}${truth('0 && {b=1}')}${truth("1 ? 1 : '{c=z}'")} display "{a}{b}{c}";`, 'TFTx1z'],
  [
    `z = 0; ${truth('!(1 / {z})')}${truth('1 || 1 / {z}')}${truth('{unset} == 1')}${truth('{unset}')}${truth('')}`,
    'FTFFF',
  ],
  // Flow
  ['for (i = 0; {i} < 5; var i conv=++) { if ({i} == 1) continue; if ({i} == 3) break; display {i} ; }', '02'],
  ['for maxiter=2 (;;) display a; foreach maxiter=1 ((array)x,y) display "{foreach}";', 'aax'],
  ['show (1) display a; hide (1) display b; else display c; show display d; hide (0) display e;', 'acde'],
  ['if (1) if (0) display a; else display b; if (0) display c; else if (1) display d;', 'bd'],
  [
    'foreach ((array)1,2,3,4) switch ({foreach}) { case 1: display a; default: display b; break; case 2.0: continue; case 3: if (1) break; display c; }',
    'abb',
  ],
  [
    'foreach = kept; a = "(array)x"; a = d; foreach (a as v) display "{v}"; foreach (a) clear a; display "{foreach}";',
    'xdkept',
  ],
  [
    'access display a; else access (at most public) display b; access (not @north) display c; access (not nonsense) display d; access (member) display e;',
    'bc',
  ],
  ['display a; return; display b;', 'a'],
  // Functions and objects
  ['f; function f { display 1; } if (1) { function f { display 2; } } f;', '12'],
  ['function badge { display "{arg%badge}/{arg%function|list:(@key),()}"; } BADGE New size=2;', 'New/tag,badge,size'],
  ['function f a="{x}" { x = in; display "[{arg%a}]"; } x = out; f; f a="";', '[out][]'],
  ['function f !a="" { display "{n}"; } n = 1; f a="{n|++}"; display "{n}";', '1'],
  [
    'function f { status%function = 2; message%function = no; } result%f = old; f; display "{result%f|isset}{status%f}{message%f}";',
    '02no',
  ],
  ['function f { global c%; c%x = 1; } function g { global; y = 2; } global z; f; g; display "{c%x}{y}";', '12'],
  ['function inner { parent v; v = 2; } function outer { parent v; inner; } v = 1; outer; display "{v}";', '2'],
  ['function m { display "{arg%this}{this%x}"; } o%x = 1; o%function:Go = M; n = o; {n}%GO; m this=o; m;', 'o1o1'],
  [
    'function two { result%function = "(array){arg%args:1},{arg%arg}"; } a = x conv="two:p,q"; display "{a|list}";',
    "'0'=>'q','1'=>'p','2'=>'q'",
  ],
  [
    'display "{=A|lowercase}"; if (1) { function lowercase { result%function = mine; } } display "{=A|lowercase}";',
    'amine',
  ],
  [
    'scheme%a = 1; scheme save; scheme%a = 2; scheme%b = 3; scheme%shop&c = 4; scheme reload; display "{scheme%a}{scheme%b}{scheme%shop&c}";',
    '14',
  ],
])('%s', async ([statements, text]) => {
  expect(await runScript(statements)).toBe(text);
});

test.for([
  ['<BEE:IF "1">a</bee:IF><SCRIPT LANGUAGE=\'Bee\' type=x>display b;</SCRIPT>', 'ab'],
  ['<beefor init="i = 0" for="{i} < 2" step="var i conv=++">${i}</beefor>', '01'],
  ['<beeswitch "z">\n<beecase "a">A<beebreak><beedefault>D</beeswitch><beeswitch z><beecase>E</beeswitch>', 'DE'],
  ['<beevar a value=1><beelink var=b value=a><beedisplay "{b}"><bee tag=if if="1">x<bee tag=else>y</beeif>', '1x'],
  ['<beefunction f>[${arg%f}]</beefunction><bee var=n value=f><bee tag="{n}" 1>', '[1]'],
  ['$${=5} ${ a } ${f({a: 1})} ${{nope}} ${open <bee value=x>', '$5 ${ a } ${f({a: 1})} ${} ${open x'],
])('%s', async ([page, text]) => {
  expect((await renderBee(page)).text).toBe(text);
});

describe('includes', () => {
  test('look under the root, then beside the file, and parse whatever they find', async () => {
    const files = {
      'index.htm': '<bee var=x value=1><beeinclude "d/a.htm">',
      'd/a.htm': '<beeinclude b.txt><beeinclude "{=c}.txt">',
      'b.txt': 'root${x}',
      'd/b.txt': 'no',
      'd/c.txt': 'beside${x}',
    };
    expect((await renderBee(files)).text).toBe('root1beside1');
  });

  test('a library may be bare script, and its macros work in the page', async () => {
    const files = {
      'index.htm': '<beeinclude lib.bs><bee var=who value=ANN>${greeting}',
      'lib.bs': '\uFEFF\n// Settings\ngreeting =! "Hi {who|lowercase}";\nreturn;\ndisplay no;',
    };
    expect((await renderBee(files)).text).toBe('Hi ann');
  });
});

describe('system classes', () => {
  test('sys', async () => {
    const page =
      '${sys%client:agent}|${sys%client:ip}|${sys%client:referrer}|${sys%urlshown:pathpage}|${sys%time}|${sys%auth:accesslevel}${sys%auth:accesslevelname}|${sys%accesslevelnames:2}${sys%accesslevelnames:Admin}';
    const { text } = await renderBee(page, { headers: { 'User-Agent': 'Lynx', Referer: '/r' } });
    expect(text).toBe('Lynx|127.0.0.1|/r|/index.htm|1049198400|0Public|Member10');
  });

  test('a read-only variable stays, with a warning', async () => {
    const page = script(
      '\nsys%auth:accesslevel = 10; sys%auth:Tel = 5; display "{sys%auth:accesslevel}{sys%auth:Tel}";',
    );
    expect(await renderBee(page)).toMatchObject({ text: '05', diagnostics: [{ code: 'bee-read-only', line: 2 }] });
  });

  test('debug writes to the log, and never to the page', async () => {
    const lines = [];
    const page = script(
      'debug%display = "at {debug%file}:{debug%line}";\nfunction f {\ndisplay a; }\ndebug%trace = 1; debug%trace:functions = F;\nf;\ndebug%trace = 0; debug%function:time = 1; f; debug%active = 0; debug%display = no;',
    );
    expect((await renderBee(page, { log: (line) => lines.push(line) })).text).toBe('aa');
    expect(lines).toEqual([
      'at index.htm:1',
      '[index.htm:4]',
      '[index.htm:3]',
      expect.stringMatching(/^f took [\d.]+ ms$/),
    ]);
  });
});

test.for([
  ['function f { display "{arg%a}{arg%b}"; } n = 1; f a="(var)n" b="{n|++}";', '12'],
  [
    'function f { global; parent p; display "{p}"; } function h { p = local; f; } p = page; h; display "{p}";',
    'localpage',
  ],
  ['function f { parent; global g; g = 5; } function h { g = 1; f; display "{g}"; } g = 0; h; display "{g}";', '15'],
  ['function f { parent; foreach ((array)a,b) return; } foreach ((array)1,2) { f; display "{foreach}"; }', '12'],
  ['if ({form%d}.{form%d} > 3 || 0.{form%d} >= 1) display y; else display n;', 'n'],
  ['a = "{form%d},b,c" conv=lowercase; l = "(array){a}"; display "{#l}";', '3'],
  ['display conv="succeed:{n|++}" value="{n|++}"; display value="{n|++}" value="{n|++}";', '214'],
  [
    'display value="{n|++}" conv=trim; var a:{n|++} conv="succeed:{n|++}" value="{n|++}"; display "{a|list}";',
    "1'2'=>'43'",
  ],
  [`n = "O'Hara"; display "{=x|if:'{n}' != '',none}";`, 'x'],
  ['display abc !conv="replacere:(b),${1}1";', 'ab1c'],
  ['a = "(array)x,y,z"; display "{a|shift}{a|pop}"; var a conv="push:w"; display "{a|list}";', "xz'0'=>'y','1'=>'w'"],
  ['cart%a = 1; clear cart%{form%none}; display "{cart%a}";', '1'],
  ['foreach (a:none) display x; foreach ((array)S, M as z) display "{z}";', 'SM'],
  ['__var b = 1; _if ({b}) display a; _else display b;', 'a'],
  ['o%function = "(array)Go=>m"; function m { display y; } o%go;', 'y'],
  ['clear form%; function f { result%function = 1; clear result%; } f; display "[{form%d}{result%f}]";', '[]'],
  ['x = new conv=uppercase; if (1) display "{x}"; else = 2; display "{else}";', 'NEW2'],
  ['a = x; c = "a|uppercase"; function m { display "{arg%this}"; } {{c}}%m;', 'X'],
])('%s', async ([statements, wanted]) => {
  expect(await runScript(statements, { query: 'd=2' })).toBe(wanted);
});

test('markup that only starts like a tag is text', async () => {
  const text = '<script>if(a<bee.length){x}</script><bee-hive></bee-hive><bee@example.org>';
  expect((await renderBee(text)).text).toBe(text);
});

test.for(['a:#9999 = 1; while (1) { var i conv=++; row%{i} = "(var)a"; }', 'function f a="{=1|f}" { } f;'])(
  '%s stops at a limit',
  async (statements) => {
    expect((await renderBee(script(statements))).codes).toEqual(['bee-limit']);
  },
);

test.for([
  // A copy shares its lists until one side changes.
  [
    'a = "(array)x,y"; b = "(var)a"; b:0 = z; var a conv=pop; var b conv=shift; display "{a|list} {b|list}";',
    "'0'=>'x' '0'=>'y'",
  ],
  ['a = "(array)x,y"; foreach (a) { var a conv=push:z; a:1 = w; display "{foreach}"; foreach:k = 1; }', 'xy'],
  [
    'function f { global a; a:0 = z; display "{arg%v:0}"; arg%n = 2; display "{arg%n}"; } a = "(array)x"; f v="(var)a" n=1;',
    'x2',
  ],
  ['function f d=1 { display "{arg%tag}{arg%a}{arg%d}"; clear arg%a; display "[{arg%a}]"; } f a=1 a=2;', 'f21[]'],
  ['o%a = 1; link value% = o%; b = 2; display "{a}{o%b}";', '12'],
  // A long text that is added to is not searched again, unless what is added could make a reference.
  [
    'v = ok; while maxiter=100 (1) s = "{s}f() { };"; s = "{s}{"; s = "{s}v}"; t = "{s}"; display "{t|substr:-3}";',
    ';ok',
  ],
  [
    'v = ok; m =! "{v}"; while maxiter=300 (1) s = "{s}x"; s = "(var)m" conv=repeat:150; s = "{s}."; display "{s|strlen}";',
    '301',
  ],
  ['c = clear; a = 1; </script><bee tag="{c}" a><script language=bee> display "[{a}]";', '[]'],
  [
    'function f { display "f{arg%value}"; } </script><beeforeach "(array)Display,f"><bee tag="{foreach}" value=1></beeforeach><script language=bee>',
    '1f1',
  ],
])('%s', async ([statements, wanted]) => {
  expect(await runScript(statements)).toBe(wanted);
});

test('short numbers are read exactly as the engine reads them', () => {
  const texts = fc.stringMatching(/^-?\d{0,9}\.?\d{1,9}$/);
  fc.assert(
    fc.property(texts, (text) => Object.is(toNumber(text), Number(text))),
    { seed: 1, numRuns: 2000 },
  );
});
