import fc from 'fast-check';
import { expect, test } from 'vitest';
import { textOf } from '../../../src/backend/code.js';
import { emitModule } from '../../../src/backend/emit.js';
import { compile } from '../../../src/index.ts';
import { Server } from '../../../src/server/server.js';
import { instantiate } from '../../../src/project/load/instantiate.js';
import { Project } from '../../../src/project/project.js';
import { siteFolder } from '../../support/harness.js';
import { program } from './random-jumps.js';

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
  await fc.assert(property, { seed: 2003, numRuns: 60, endOnFailure: true });
  expect(restructured).toBeGreaterThan(60 / 4);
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
