import { basename, resolve } from 'node:path';
import type { BuiltFile } from '../../host/manifest.js';
import type { Report } from '../../runtime/core/problem.js';
import { lackedByWorker } from '../../project/problems.js';
import type { Project } from '../../project/project.js';
import { CLOUDFLARE_FILE_BYTES } from '../export/hosts/names.js';
import { tooLargeForWorker } from '../export/problems.js';
import type { Planned } from './modules.js';
import type { Stage } from './stage.js';

/** The behaviour of workerd that the tests run against. */
const COMPATIBILITY_DATE = '2026-04-01';

/** Offers a config for Wrangler, and warns if the site needs what a worker lacks. */
export function prepareWorker(
  project: Project,
  files: readonly BuiltFile[],
  modules: readonly Planned[],
  stage: Stage,
): Report[] {
  const name =
    basename(resolve(project.root))
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('-')
      .slice(0, 60) ?? 'site';
  const config = {
    name,
    main: 'index.mjs',
    compatibility_date: COMPATIBILITY_DATE,
    no_bundle: true,
    // Every request must pass the site's access rules first.
    assets: { directory: 'files', binding: 'ASSETS', run_worker_first: true, html_handling: 'none' },
  };
  stage.offer('wrangler.json', `${JSON.stringify(config, undefined, 2)}\n`);
  // Wrangler refuses a folder that is missing, and the site may get a large file later.
  if (files.every(({ stored }) => stored === undefined)) stage.write('files/.assetsignore', '');
  return [
    ...modules.filter(({ waits, foreignTo }) => waits && !foreignTo).map(({ path }) => ({ ...lackedByWorker(), path })),
    ...files.filter(({ size }) => size > CLOUDFLARE_FILE_BYTES).map(({ path }) => ({ ...tooLargeForWorker(), path })),
  ].map((report) => ({ ...report, place: '1:1' }));
}
