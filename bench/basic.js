// BASIC kernels, compiled as `ssic run` compiles them, beside hand-written JavaScript.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Server } from '../dist/server/server.js';
import { instantiate } from '../dist/site/instantiate.js';
import { Project } from '../dist/site/project.js';
import { KERNELS } from './basic-kernels.js';
import { assertSame, cpuPerCall, report } from './measure.js';

const WARM_UP = 20;
const TURNS = 61;

export async function run(scratch) {
  for (const [name, { source, byHand }] of Object.entries(KERNELS)) {
    writeFileSync(join(scratch, 'main.bas'), source);
    const project = new Project(scratch, { dialect: 'fcbasic' });
    const program = project.compile('/main.bas', 'requested', instantiate, { counter: undefined }).output();
    // A new server each time, or it would answer from its memory of the last run.
    const compiled = () =>
      new Server({ ...project.files, template: () => program }, project.settings, {}).render('/main.bas');
    assertSame('JavaScript', byHand(), (await compiled()).body);
    report(`BASIC: ${name}`, await takeTurns({ ssic: compiled, 'by hand': byHand }), 'by hand');
  }
}

/**
 * The median of single runs. A kernel with a large array starts a collection now and then, which in a batch of runs
 * would be charged to whichever contender happened to meet it.
 */
async function takeTurns(contenders) {
  const entries = Object.entries(contenders).map(([name, call]) => ({ name, call, samples: [] }));
  for (let turn = -WARM_UP; turn < TURNS; turn++) {
    for (const { call, samples } of turn % 2 === 0 ? entries : entries.toReversed()) {
      const sample = await cpuPerCall(1, call);
      if (turn >= 0) samples.push(sample);
    }
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, samples.toSorted((a, b) => a - b)[TURNS >> 1]]));
}
