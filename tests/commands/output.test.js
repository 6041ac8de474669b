import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs, { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { replaceFile } from '../../src/commands/output/staging.ts';
import { build, exportSite, migrate, testSite } from '../../src/index.ts';
import { scratch, siteFolder } from '../support/harness.js';
import { readFiles } from '../support/sites.js';

const WRITERS = {
  build: (root, outDir) => build(root, { outDir }),
  export: (root, outDir) => exportSite(root, { outDir }),
  migrate: (root, outDir) => migrate(root, { outDir }),
  'test --update': (root, golden) => testSite(root, { golden, update: true, coverage: false }),
};

function lockedFolder(text) {
  const out = join(scratch(), 'out');
  mkdirSync(out);
  writeFileSync(join(out, '.ssic-lock'), text);
  return out;
}

test.for(Object.keys(WRITERS))('%s leaves alone a folder that another run is writing', async (name) => {
  const out = lockedFolder(String(process.ppid));
  mkdirSync(join(out, '.ssic-stage'));
  writeFileSync(join(out, '.ssic-stage/theirs'), 'half done');
  const before = readFiles(out);
  await expect(WRITERS[name](siteFolder('page'), out)).rejects.toThrow(`Another run of ssic is writing to ${out}.`);
  expect(readFiles(out)).toEqual(before);
});

test('of two updates at once, the second is refused and the recording is whole', async () => {
  const [root, golden] = [siteFolder({ 'a.shtml': 'a', 'b.shtml': 'b' }), join(scratch(), 'golden')];
  const runs = await Promise.allSettled([1, 2].map(() => WRITERS['test --update'](root, golden)));
  expect(runs.map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
  expect(readdirSync(golden)).toEqual(['golden.json', 'responses']);
  expect((await testSite(root, { golden })).results.map(({ outcome }) => outcome)).toEqual(['same', 'same']);
});

test.for(['', '\0\0\0\0', '\n99999999999'])('a lock that holds only %j blocks nothing', async (text) => {
  const out = lockedFolder(text);
  await WRITERS.export(siteFolder('page'), out);
  expect(readdirSync(out)).toEqual(['.ssic-export.json', 'index.shtml']);
});

test('of the runs that find a dead lock together, exactly one gets the folder', async () => {
  const out = lockedFolder(String(spawnSync('true').pid));
  const code = `const { lockFolder } = await import(${JSON.stringify(resolve('dist/commands/output/lock.js'))});
    console.log('ready');
    process.stdin.on('data', () => { try { lockFolder(process.argv[1]); console.log('got'); } catch { console.log('refused'); } });`;
  const runs = [1, 2, 3, 4].map(() => spawn(process.execPath, ['--input-type=module', '-e', code, out]));
  onTestFinished(() => runs.forEach((run) => run.kill()));
  const lines = () => Promise.all(runs.map(async ({ stdout }) => String(await once(stdout, 'data')).trim()));
  await lines();
  for (const { stdin } of runs) stdin.write('go');
  expect((await lines()).sort()).toEqual(['got', 'refused', 'refused', 'refused']);
});

// A limit on the size of files fails a write as a full disk does, and needs no special rights.
test.for([
  ['export', '-o', 0],
  ['export', '-o', 1],
  ['test --update', '--golden', 1],
  ['check --format html', '-o', 1],
])('%s with no room names the path and the cause, and leaves nothing (%s, %i blocks)', ([command, flag, blocks]) => {
  const [root, out] = [siteFolder('x'.repeat(5000)), join(scratch(), 'out')];
  const args = [process.execPath, 'bin/ssic.js', ...command.split(' '), root, flag, out];
  const { status, stderr } = spawnSync('sh', ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', ...args]);
  expect(String(stderr)).toContain(`Cannot write to ${out}: a file would be larger than the system allows (EFBIG).`);
  expect(status).toBe(1);
  expect(existsSync(out) ? readdirSync(out) : []).toEqual([]);
});

test('a read-only file system is named as one, though Node reports ENOENT for it', async () => {
  const [root, out] = [siteFolder('page'), join(scratch(), 'new/out')];
  const refusal = vi.spyOn(fs, 'mkdirSync').mockImplementation((path, options) => {
    throw Object.assign(new Error('refused'), {
      code: options?.recursive ? 'ENOENT' : 'EROFS',
      syscall: 'mkdir',
      path,
    });
  });
  syncBuiltinESMExports();
  const failure = await WRITERS.build(root, out).catch((error) => error);
  refusal.mockRestore();
  syncBuiltinESMExports();
  expect(failure.message).toBe(`Cannot write to ${out}: the file system is read-only (EROFS).`);
});

test('a report goes through a link, and a full device is named', () => {
  const folder = scratch();
  writeFileSync(join(folder, 'real'), 'old');
  symlinkSync('real', join(folder, 'link'));
  replaceFile(join(folder, 'link'), 'new');
  expect(readFileSync(join(folder, 'real'), 'utf8')).toBe('new');
  if (existsSync('/dev/full'))
    expect(() => replaceFile('/dev/full', 'x')).toThrow('Cannot write to /dev/full: the disk is full (ENOSPC).');
});
