// BASIC kernels, compiled as `ssic run` compiles them, beside hand-written JavaScript.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { processMemory } from '../dist/host/memory.js';
import { Server } from '../dist/server/server.js';
import { OWN_LIMITS } from '../dist/commands/run/own-settings.js';
import { instantiate } from '../dist/project/load/instantiate.js';
import { Project } from '../dist/project/project.js';
import { KERNELS } from './basic-kernels.js';
import { assertSame, cpuPerCall, report } from './measure.js';

const TURNS = 60;

export async function run(scratch) {
  for (const [name, { source, byHand }] of Object.entries(KERNELS)) {
    writeFileSync(join(scratch, 'main.bas'), source);
    const project = new Project(scratch, { dialect: 'fcbasic' });
    const program = project.compile('/main.bas', 'requested', instantiate, { isStoppable: false }).output();
    const store = { ...project.files, template: () => program, memory: processMemory };
    const settings = { ...project.settings, limits: { ...project.settings.limits, ...OWN_LIMITS } };
    // A new server each time, or it would answer from its memory of the last run.
    const compiled = () => new Server(store, settings, {}).render('/main.bas');
    assertSame('JavaScript', byHand(), (await compiled()).body);
    report(`BASIC: ${name}`, await takeTurns({ ssic: compiled, 'by hand': byHand }), 'by hand');
  }
}

/**
 * The quickest single run of each. A kernel with a large array takes three times as long while a neighbour holds the
 * processor's cache, and such a spell outlasts a batch of runs, so a mean or a median would compare luck.
 */
async function takeTurns(contenders) {
  const least = Object.fromEntries(Object.keys(contenders).map((name) => [name, Infinity]));
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [name, call] of Object.entries(contenders))
      least[name] = Math.min(least[name], await cpuPerCall(1, call));
  }
  return least;
}
