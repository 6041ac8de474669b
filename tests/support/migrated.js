import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { onTestFinished } from 'vitest';
import { loadProject } from '../../src/commands/migrate/load-project.ts';
import { migrate } from '../../src/index.ts';
import { scratch, siteFolder } from './harness.js';
import { writeFiles } from './sites.js';

/** Opens a migrated project's site for the running test, without an install or a run of `tsc`. Every program has a URL. */
export async function openMigrated(folder, options) {
  const { project, unload } = await loadProject(folder);
  onTestFinished(unload);
  return project.open(project.manifest(options?.now), { dataDir: join(folder, 'data'), ...options });
}

/** Migrates a site with these files, and gives the result with the means to work on the project. */
export async function migrated(files, options) {
  const [root, outDir] = [siteFolder(files), join(scratch(), 'project')];
  return { ...(await migrate(root, { outDir, ...options })), root, ...projectAt(outDir) };
}

export function projectAt(outDir) {
  const read = (name) => readFileSync(join(outDir, name), 'utf8');
  return {
    outDir,
    read,
    edit: (name, from, to) => writeFiles(outDir, { [name]: read(name).replace(from, to) }),
    /** Runs one of the project's scripts. */
    npm: (script, ...args) => run(outDir, [JSON.parse(read('package.json')).scripts[script], ...args].join(' ')),
    /** The same with no type check, which takes most of the time. */
    quickly: (script, ...args) => {
      const sources = readdirSync(join(outDir, 'src'), { recursive: true }).filter((name) => /\.[jt]s$/.test(name));
      const entryPoints = sources.map((name) => join(outDir, 'src', name));
      buildSync({ entryPoints, outbase: join(outDir, 'src'), outdir: join(outDir, 'dist') });
      const command = JSON.parse(read('package.json')).scripts[script].replace(/^tsc\b/, 'true');
      return run(outDir, [command, ...args].join(' '));
    },
  };
}

/** Does what `npm install` would, with the packages of this checkout. It gives the environment of a script. */
export function install(project) {
  const manifests = ['.', 'vendor/ssic'].map((folder) =>
    JSON.parse(readFileSync(join(project, folder, 'package.json'))),
  );
  const names = manifests.flatMap((each) =>
    Object.keys({ ...each.dependencies, ...each.devDependencies, ...each.optionalDependencies }),
  );
  for (const name of names) {
    const link = join(project, 'node_modules', name);
    mkdirSync(join(link, '..'), { recursive: true });
    if (!existsSync(link)) symlinkSync(name === 'ssic' ? '../vendor/ssic' : resolve('node_modules', name), link);
  }
  return { PATH: `${resolve('node_modules/.bin')}:${process.env.PATH}` };
}

function run(project, command) {
  const options = { cwd: project, shell: true, encoding: 'utf8', env: install(project) };
  const { status, stdout, stderr } = spawnSync(command, options);
  return { status, output: stdout + stderr };
}
