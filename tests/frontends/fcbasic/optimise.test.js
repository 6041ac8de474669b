import { expect, test } from 'vitest';
import { compile } from '../../../src/index.ts';
import { loopingProgram } from './random-loops.js';
import { runPage } from './support.js';

test('optimised and unoptimised code print the same, and fail with the same errors', async () => {
  const source = loopingProgram(7, 150);
  const [plain, fast] = [await runPage(source, { optimise: false }), await runPage(source)];
  expect(plain.faults).toEqual([]);
  expect(fast.text.split('\n')).toEqual(plain.text.split('\n'));
  expect(new Set(plain.text.match(/\d+$/gm))).toEqual(new Set(['0', '6', '9', '11']));
});

test.for([
  ['an index that is sure', 'For i = 0 To 9 : a(i) = i * 2 : Next', 'aItems[i] = i * 2;'],
  ['one that is not', 'For i = 0 To 10 : n = a(i) : Next', "aItems[i] ?? outside(a, [i], '2:23')"],
  ['two dimensions', 'For i = 1 To 3 : m(i, 2) = 1 : Next', 'mCells[(i - 1) * 4 + 2] = 1;'],
  ['a loop that resizes', 'For i = 0 To 9 : ReDim a(i + 1) : a(i) = 1 : Next', 'setLong(a, i, 1,'],
  ['a formula', 'x = x * x + x / 2', "x = double(x * x + x / 2, '2:5');"],
  ['a total', 'For i = 0 To 9 : x = x + a(i) : Next', /x = x \+ aItems\[i\];\s+\}\s+double\(x, '2:22'\)/],
  ['a subroutine in a loop', 'Do : Gosub Up : Loop Until n > 3 : End\nUp: n = 7 : Return', /do \{[^}]*n = 7;/],
])('%s', ([, body, code]) => {
  const source = `Dim a(10) As Long, m(1 To 3, 4) As Long, i As Long, n As Long, x As Double\n${body}`;
  expect(compile(source, { filename: 'main.bas' }).code).toMatch(code);
});

test.for([
  ['For i = 2147483646 To 2147483647 : Next', 'Error 6: Overflow.', undefined],
  ['For i = 1 To 3 : m(i, i + 1) = 1 : Next', 'Error 9: Subscript out of range.', /^The index is \(3, 4\)/],
])('%s still fails', async ([body, message, hint]) => {
  const { diagnostics } = await runPage(`Dim m(1 To 3, 4) As Long, i As Long\n${body}`);
  expect(diagnostics).toMatchObject([{ line: 2, message, ...(hint && { hint: expect.stringMatching(hint) }) }]);
});

test.for(['1 To 2000000000', '1 To n', '2000000000 To 1 Step -1', '1 To 2 Step 0'])(
  'a total overflows at once in For i = %s',
  async (range) => {
    const source = `Dim d As Double, i As Long, n As Long\nd = 2 : n = 2000000000\nFor i = ${range} : d = d * 2 : Next`;
    const { diagnostics } = await runPage(source, { config: { limits: { seconds: 1 } } });
    expect(diagnostics).toMatchObject([{ line: 3, message: 'Error 6: Overflow.' }]);
  },
);

test('a huge loop is left as it is, and so are the last loops of a huge module', () => {
  const loop = (lines) => `For i = 0 To 1\n${'m(i, j) = m(j, i) + m(i, i)\n'.repeat(lines)}Next\n`;
  const rewrittenIn = (body) =>
    compile(`Dim m(9, 9) As Long, i As Long, j As Long\n${body}`, { filename: 'main.bas' }).code.match(/mCells = m\b/g)
      ?.length ?? 0;
  expect(rewrittenIn(loop(400))).toBe(0);
  expect(rewrittenIn(`Do\n${loop(100).repeat(4)}Loop`)).toBe(4);
  expect(rewrittenIn(loop(100).repeat(30))).toSatisfy((count) => count > 4 && count < 30);
});

test('a pure built-in with constant arguments runs at compile time', () => {
  const { code } = compile('Const N = 2\nPrint UCase(Left("harbour", N))', { filename: 'main.bas' });
  expect(code).toContain("'HA'");
  expect(code).not.toMatch(/uCase|left/);
});
