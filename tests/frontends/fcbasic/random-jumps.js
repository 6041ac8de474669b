// Programs that jump about, and trap errors in every way.
import fc from 'fast-check';

const LABELS = ['A', 'B', 'C', 'D'];
const label = fc.constantFrom(...LABELS);
const condition = fc.constantFrom('Tick() Mod 2 = 0', 'Tick() Mod 3 = 0', '6 \\ (Tick() Mod 3) = 6');
const jump = fc.oneof(
  fc
    .tuple(fc.constantFrom('Goto', 'Gosub', 'On Error Goto', 'On Error Goto', 'Resume'), label)
    .map((words) => words.join(' ')),
  fc.constantFrom(
    'Return',
    'Resume',
    'Resume Next',
    'On Error Resume Next',
    'On Error Resume',
    'On Error Goto 0',
    'Exit',
  ),
);
const { block } = fc.letrec((tie) => ({
  block: fc.array(tie('statement'), { maxLength: 5 }).map((lines) => lines.join('\n')),
  statement: fc.oneof(
    { maxDepth: 2, depthSize: 'small' },
    fc.constantFrom('Print Err; " "; ticks', 'Print 6 \\ (Tick() Mod 2)'),
    jump,
    fc.tuple(condition, jump).map(([test, action]) => `If ${test} Then ${action}`),
    fc.tuple(condition, tie('block'), tie('block')).map(([test, a, b]) => `If ${test} Then\n${a}\nElse\n${b}\nEnd If`),
    tie('block').map((body) => `For i = 1 To 2\n${body}\nNext`),
    fc
      .tuple(condition, tie('block'), fc.boolean())
      .map(([test, body, isFirst]) =>
        isFirst ? `Do While ${test}\n${body}\nLoop` : `Do\n${body}\nLoop Until ${test}`,
      ),
  ),
}));

/** Every line is followed by a tick, and the program ends itself after 80, so that it always stops. */
export const program = fc
  .tuple(fc.array(block, { minLength: 3, maxLength: 3 }), fc.array(fc.nat(), { minLength: 4, maxLength: 4 }))
  .map(([blocks, places]) => {
    const lines = blocks.join('\n').split('\n');
    LABELS.forEach((name, index) => lines.splice(places[index] % (lines.length + 1), 0, `${name}:`));
    const body = lines.map((line, index) => `${line}\nPrint "${index}."; Tick()`).join('\n');
    return `Dim ticks As Long\nFunction Tick() As Long\nticks = ticks + 1 : Tick = ticks\nIf ticks > 80 Then End\nEnd Function\nSub Main\nWork\nPrint Err\nEnd Sub\nSub Work\nDim i As Long\n${body}\nEnd Sub`;
  });
