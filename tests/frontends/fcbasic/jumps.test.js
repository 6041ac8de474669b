import fc from 'fast-check';
import { expect, test } from 'vitest';
import { textOf } from '../../../src/backend/code.js';
import { emitModule } from '../../../src/backend/emit.js';
import { compile } from '../../../src/index.ts';
import { Server } from '../../../src/server/server.js';
import { instantiate } from '../../../src/project/load/instantiate.js';
import { Project } from '../../../src/project/project.js';
import { siteFolder } from '../../support/harness.js';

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
const program = fc
  .tuple(fc.array(block, { minLength: 3, maxLength: 3 }), fc.array(fc.nat(), { minLength: 4, maxLength: 4 }))
  .map(([blocks, places]) => {
    const lines = blocks.join('\n').split('\n');
    LABELS.forEach((name, index) => lines.splice(places[index] % (lines.length + 1), 0, `${name}:`));
    const body = lines.map((line, index) => `${line}\nPrint "${index}."; Tick()`).join('\n');
    return `Dim ticks As Long\nFunction Tick() As Long\nticks = ticks + 1 : Tick = ticks\nIf ticks > 80 Then End\nEnd Function\nSub Main\nWork\nPrint Err\nEnd Sub\nSub Work\nDim i As Long\n${body}\nEnd Sub`;
  });

test('the restructured form does what the dispatch loop does', async () => {
  let restructured = 0;
  async function run(project, alwaysDispatch) {
    const emit = (module) => ({ template: instantiate(module)(), code: textOf(emitModule(module)) });
    const { output, reports } = project.compile('/main.bas', 'requested', emit, {
      target: alwaysDispatch ? 'reference' : 'run',
    });
    expect(reports).toEqual([]);
    if (!alwaysDispatch && !output.code.includes('switch (')) restructured++;
    const { body, diagnostics } = await new Server(
      { ...project.files, template: () => output.template },
      project.settings,
      {},
    ).render('/main.bas');
    return { text: Buffer.from(body).toString(), diagnostics };
  }
  const property = fc.asyncProperty(program, async (source) => {
    const project = new Project(siteFolder({ 'main.bas': source }), { dialect: 'fcbasic' });
    expect(await run(project, false)).toEqual(await run(project, true));
  });
  await fc.assert(property, { seed: 2003, numRuns: 150, endOnFailure: true });
  expect(restructured).toBeGreaterThan(150 / 4);
});

test.for([
  ['a loop of Gotos', 'Top: n = n + 1\nIf n < 3 Then Goto Top', 'do {'],
  ['a subroutine', 'Gosub Show\nEnd\nShow: Print n : Return', 'function Show()'],
  ['a handler', 'On Error Goto Mend\nPrint 1 / n\nEnd\nMend: n = 1 : Resume', 'function handleMend()'],
  ['a cycle with two ways in', 'If n = 1 Then Goto B\nA: n = n + 1\nB: If n < 5 Then Goto A', 'switch ('],
])('%s', ([, body, sign]) => {
  const { code } = compile(`Dim n As Long\n${body}`, { filename: 'main.bas' });
  expect([code.includes(sign), code.includes('switch (')]).toEqual([true, sign === 'switch (']);
});
