import { createRequire } from 'node:module';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { build, openSite } from '../../src/index.ts';
import { WORLD, latin1, makeScratch, removeScratch, writeFiles } from './sites.js';

/** A folder that lasts for the running test. */
export function scratch() {
  const folder = makeScratch();
  onTestFinished(() => removeScratch(folder));
  return folder;
}

/** A string stands for a site with just that `index.shtml`. */
export const siteFolder = (files) =>
  writeFiles(join(scratch(), 'site'), typeof files === 'string' ? { 'index.shtml': files } : files);

/** Loads a module with Node itself, and not through Vite. */
export const loadNatively = createRequire(import.meta.url);

/** Builds a site, and gives a function that opens the build with an empty data folder. */
export async function buildSite(root, options) {
  const outDir = join(scratch(), 'out');
  await build(root, { ...options, outDir });
  const { createSite } = loadNatively(join(outDir, 'index.mjs'));
  let opened = 0;
  return () => createSite({ ...WORLD, dataDir: join(outDir, `../data-${opened++}`), ...options });
}

/** The two ways to run a site, which must always agree. */
export const RUNNERS = {
  openSite: (root, options) => openSite(root, { ...WORLD, ...options }),
  bundle: async (root, options) => (await buildSite(root, options))(),
};

export async function renderPage(files, { url = '/index.shtml', headers, ...options } = {}) {
  const page = await (await RUNNERS.openSite(siteFolder(files), options)).render(url, { headers });
  return { ...page, text: latin1(page.body), codes: page.diagnostics.map(({ code }) => code) };
}

export const renderText = async (files, options) => (await renderPage(files, options)).text;
