import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { loadNatively } from './harness.js';

/** Opens a migrated project's site on its own copy of the runtime, without an install or a run of `tsc`. */
export async function openMigrated(project, options) {
  const outfile = join(project, 'dist/site.mjs');
  await build({
    entryPoints: [join(project, 'src/site.ts')],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    nodePaths: [join(project, 'vendor'), resolve('node_modules')],
    external: ['libsql', 'mysql2', 'pg', 'nodemailer', 'sanitize-html'],
    logLevel: 'silent',
  });
  return loadNatively(outfile).createSite({ dataDir: join(project, 'data'), ...options });
}
