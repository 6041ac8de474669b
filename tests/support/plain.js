// A site in the plain form, with none of the safety nets of `migrate`: a fault is thrown or shows in an answer, and no file
// is quietly made exact. It imports dist/, so that scripts can use it too.
import { join } from 'node:path';
import { copyAssets } from '../../dist/commands/migrate/carried-files.js';
import { fallbacksOf } from '../../dist/commands/migrate/findings.js';
import { ALL_EXACT, formsOf } from '../../dist/commands/migrate/forms.js';
import { loadProject } from '../../dist/commands/migrate/load-project.js';
import { planOf } from '../../dist/commands/migrate/plan.js';
import { writeAll } from '../../dist/commands/migrate/project-folder.js';
import { writeSources } from '../../dist/commands/migrate/sources.js';
import { checkTypes } from '../../dist/commands/migrate/type-check.js';
import { isAsset } from '../../dist/project/files/contents.js';
import { Project } from '../../dist/project/project.js';
import { NORMALISE } from './cases.js';
import { WORLD, latin1, makeScratch, removeScratch, toBytes } from './sites.js';

/**
 * Converts the site in `root`, and loads the result. Call `remove` when done.
 *
 * - `open(options)` gives a `Site` with an empty data folder, in which programs that get no URL have one too.
 * - `code` has the text of each module, by its name in `src/pages` without `.ts`.
 * - `exactModules` names those in the exact form, and `fallbacks` has the reasons that TODO.md would give.
 * - `typeErrors()` runs the TypeScript compiler, which takes a second or two.
 */
export async function convert(root, { exact = false, ...options } = {}) {
  const folder = makeScratch();
  try {
    const plan = await planOf(new Project(root, { ...options, optimise: false }));
    const forms = exact ? ALL_EXACT : formsOf(plan, new Set());
    const assets = copyAssets(plan.project.folder, plan.contents.files.filter(isAsset), folder);
    const sources = await writeSources(folder, plan, forms, { assets });
    const { project, unload } = await loadProject(folder);
    let opened = 0;
    return {
      folder,
      code: Object.fromEntries(sources.modules.map(({ name, text }) => [name, text])),
      exactModules: sources.modules.filter(({ isPlain }) => !isPlain).map(({ name }) => name),
      fallbacks: fallbacksOf({ ...sources, forms, demoted: new Map() }),
      open(given) {
        const all = { ...WORLD, dataDir: join(folder, `data-${opened++}`), ...given };
        return project.open(project.manifest(all.now), all);
      },
      typeErrors() {
        writeAll(folder, { 'package.json': '{ "type": "module" }' });
        return checkTypes(folder);
      },
      remove() {
        unload();
        removeScratch(folder);
      },
    };
  } catch (error) {
    removeScratch(folder);
    throw error;
  }
}

/** What a converted site answers to a conformance case that expects a page, and what it should. */
export async function answerTo(converted, { entry, query, headers, compare = 'exact', expect }) {
  const site = converted.open();
  const { body, diagnostics } = await site.render(`/${entry}${query === undefined ? '' : `?${query}`}`, { headers });
  await site.close();
  const [actual, expected] = [body, toBytes(expect)].map((bytes) => NORMALISE[compare](latin1(bytes)));
  return { actual, expected, diagnostics };
}
