import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { loadProject } from '../../src/commands/migrate/load-project.ts';

/** Opens a migrated project's site for the running test, without an install or a run of `tsc`. Every program has a URL. */
export async function openMigrated(folder, options) {
  const { project, unload } = await loadProject(folder);
  onTestFinished(unload);
  return project.open(project.manifest(options?.now), { dataDir: join(folder, 'data'), ...options });
}
