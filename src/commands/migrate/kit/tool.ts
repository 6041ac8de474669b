// What the scripts of a migrated project run, in its folder. Each command is loaded only if it is used.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { UsageError } from '../../../project/usage-error.js';
import { MigratedProject } from './migrated-project.js';

/** Each gives whether all was well. */
const COMMANDS: Readonly<Record<string, (args: readonly string[]) => Promise<boolean>>> = {
  check: async () => (await import('./untagged-text.js')).reportUntaggedText('src'),
  dev: async () => (await import('./dev.js')).develop(loadProject),
  export: async ([folder = 'export']) => (await import('./export.js')).exportProject(await loadProject(), folder),
  run: async ([url = '', ...args]) => (await import('./run.js')).runProgram(await loadProject(), url, args),
  test: async () => (await import('./golden.js')).testProject(await loadProject()),
  update: async () => (await import('./golden.js')).updateProject(await loadProject()),
};

export async function runTool([name = '', ...args]: readonly string[]): Promise<void> {
  process.setSourceMapsEnabled(true);
  try {
    const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
    if (!command) throw new UsageError(`Name one of these commands: ${Object.keys(COMMANDS).join(', ')}.`);
    if (!(await command(args))) process.exitCode = 1;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    console.error(error.message);
    process.exitCode = 2;
  }
}

async function loadProject(): Promise<MigratedProject> {
  return MigratedProject.of((await import(pathToFileURL(resolve('dist/site.js')).href)) as object);
}
