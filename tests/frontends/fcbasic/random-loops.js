// Programs whose loops index arrays and overflow.
import fc from 'fast-check';

/** Makes every loop end. */
const TICK = 'ticks = ticks + 1 : If ticks Mod 25 = 0 Then Exit Sub';

const small = fc.constantFrom(
  'i',
  'j',
  'n',
  '0',
  '1',
  '2',
  '3',
  '-1',
  'TOP',
  'TOP - 1',
  'i + 1',
  'j - i',
  'n Mod 3',
  'k',
);
const { whole } = fc.letrec((tie) => ({
  whole: fc.oneof(
    { maxDepth: 2 },
    small,
    fc.constantFrom(
      '2147483647',
      '-2147483647',
      'Len(s)',
      'Bump(n)',
      'Grow()',
      'Shift()',
      'Take(a(i))',
      'Take(p(j))',
      'Take(q(i, k))',
    ),
    fc.tuple(fc.constantFrom('a', 'g', 'p'), tie('whole')).map(([name, index]) => `${name}(${index})`),
    fc.tuple(fc.constantFrom('m', 'q'), small, small).map(([name, row, column]) => `${name}(${row}, ${column})`),
    fc
      .tuple(tie('whole'), fc.constantFrom('+', '-', '*', '\\', 'Mod'), tie('whole'))
      .map((parts) => `(${parts.join(' ')})`),
  ),
}));
const target = fc.oneof(
  fc.constantFrom('n', 'j'),
  fc.tuple(fc.constantFrom('a', 'g', 'p'), small).map(([name, index]) => `${name}(${index})`),
  fc.tuple(fc.constantFrom('m', 'q'), small, small).map(([name, row, column]) => `${name}(${row}, ${column})`),
);
const real = fc.constantFrom('x', 'x * x', '1E200', 'x / 4', 'x * 1E200 / 2', 'i', 'a(i)', 'Bump(n)');
const { block } = fc.letrec((tie) => ({
  block: fc.array(tie('statement'), { minLength: 1, maxLength: 3 }).map((lines) => lines.join('\n')),
  statement: fc.oneof(
    { maxDepth: 2, depthSize: 'small' },
    fc.tuple(target, whole).map(([left, right]) => `${left} = ${right} : Print ${left};`),
    fc.tuple(real, fc.constantFrom('+', '-', '*'), real).map((parts) => `x = ${parts.join(' ')} : Print x;`),
    real.map((term) => `For i = 0 To 2 : x = x * ${term} : Next : Print x;`),
    fc.constantFrom('Gosub Twice', 'Erase a', 'ReDim Preserve p(1 To 3)', 'g = a', 'n = 2', 'j = -1'),
    fc.tuple(whole, tie('block')).map(([value, body]) => `If ${value} > 1 Then\n${body}\nEnd If`),
    { weight: 3, arbitrary: tie('loop') },
  ),
  loop: fc
    .tuple(fc.constantFrom('i', 'j'), small, small, fc.constantFrom('1', '1', '2', '-1', 'j', 'n'), tie('block'))
    .map(([name, start, end, step, body]) => `For ${name} = ${start} To ${end} Step ${step}\n${TICK}\n${body}\nNext`),
}));

const SHARED = `Const TOP = 3
Dim g(TOP) As Long, ticks As Long, k As Long
Function Shift() As Long : k = (k + 1) Mod 3 : End Function
Function Take(ByRef v As Long) As Long : v = v \\ 2 + 1 : Take = v : End Function
Function Bump(v As Long) As Long : Print "b"; : Bump = v \\ 2 : End Function
Function Grow() As Long : ReDim Preserve g(UBound(g) + 2) : Grow = 1 : End Function
`;
const procedure = (name, body) => `Sub ${name}(ByRef p() As Long, ByRef q() As Long)
Dim a(4) As Long, m(1 To 3, -1 To 2) As Long, i As Long, j As Long, n As Long, x As Double, s As String
x = 1E100 : s = "ab" : i = 1
${body}
Exit Sub
Twice: If n > 5 Then Return
n = n * 2 + 1 : Return
End Sub
`;

/** One program with many procedures. Each prints a line, which ends in the number of its error. */
export function loopingProgram(seed, numRuns) {
  const bodies = fc.sample(block, { seed, numRuns });
  const procedures = bodies.map((body, index) =>
    procedure(`P${index}`, index % 3 ? body : `On Error Resume Next\n${body}`),
  );
  const calls = bodies.map((_, index) => `P${index}(${index % 2 ? 'g' : 'own'}, grid) : Print " "; Err : Err.Clear`);
  return `${SHARED}${procedures.join('')}
    Sub Main\nDim own(-1 To 2) As Long, grid(3, 3) As Long\nOn Error Resume Next\n${calls.join('\n')}\nEnd Sub`;
}
