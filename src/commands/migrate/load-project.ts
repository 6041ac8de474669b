import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Kit from './kit/migrated-project.js';
import { filesIn } from './project-folder.js';
import { HOME } from './vendor.js';

export interface LoadedProject {
  readonly project: Kit.MigratedProject;
  /** Frees the code, and removes what was written to load it. */
  readonly unload: () => void;
}

const require = createRequire(import.meta.url);

/** Runs a project's sources in this process, on this copy of the runtime, with no install and no type check. */
export async function loadProject(folder: string): Promise<LoadedProject> {
  const compiled = mkdtempSync(join(folder, '.compiled-'));
  const site = join(compiled, 'site.js');
  const unload = (): void => {
    for (const file of Object.keys(require.cache)) if (file.includes(compiled)) delete require.cache[file];
    rmSync(compiled, { recursive: true, force: true });
  };
  try {
    // Unlike ES modules, CommonJS can be unloaded.
    writeFileSync(join(compiled, 'package.json'), '{ "type": "commonjs" }');
    mkdirSync(join(compiled, 'node_modules'));
    symlinkSync(HOME, join(compiled, 'node_modules/ssic'), 'junction');
    await (
      await import('esbuild')
    ).build({
      entryPoints: filesIn(join(folder, 'src'))
        .filter((name) => /\.[jt]s$/.test(name))
        .map((name) => ({ in: resolve(folder, 'src', name), out: name.slice(0, -'.ts'.length) })),
      outdir: compiled,
      format: 'cjs',
      target: 'es2023',
      tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(site).href) },
      // If esbuild saw a package.json of ES modules above them, it would take what each one imports for CommonJS.
      plugins: [{ name: 'as given', setup: (build) => build.onResolve({ filter: /./ }, ({ path }) => ({ path })) }],
      logLevel: 'silent',
    });
    // The command line is a bundle, with a copy of each module. This must be the one that the project's code gets.
    const { MigratedProject } = require(join(HOME, 'dist/commands/migrate/kit/migrated-project.js')) as typeof Kit;
    return { project: MigratedProject.of(createRequire(site)(site) as object), unload };
  } catch (error) {
    unload();
    throw error;
  }
}
