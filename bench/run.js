// npm run bench [-- NAME...]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

const BENCHMARKS = {
  render: () => import('./ssi-render.js'),
  basic: () => import('./basic.js'),
  serve: () => import('./ssi-serve.js'),
  bee: () => import('./bee.js'),
  database: () => import('./database.js'),
  commands: () => import('./commands.js'),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${Object.keys(BENCHMARKS).join(', ')}.`);

if (names.length > 1) {
  // What one part teaches the engine would slow the next, so each has a process of its own.
  for (const name of names) execFileSync(process.execPath, [process.argv[1], name], { stdio: 'inherit' });
} else {
  console.log(`\n${names[0]}: Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
  const scratch = mkdtempSync(join(tmpdir(), 'ssic-bench-'));
  try {
    await (await BENCHMARKS[names[0]]()).run(scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
