import { dirname, join, relative, resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const [SRC, DIST] = ['src', 'dist'].map((name) => join(import.meta.dirname, name));

/** A test imports src/, and Node itself loads the same file from dist/. That is several times quicker than Vite's loader. */
const fromDist = {
  name: 'from dist',
  enforce: 'pre',
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith('.')) return undefined;
    const path = relative(SRC, resolve(dirname(importer), specifier));
    return path.startsWith('..') ? undefined : join(DIST, path.replace(/\.ts$/, '.js'));
  },
};

const project = (test) => ({
  plugins: [fromDist],
  test: { server: { deps: { external: [new RegExp(`^${DIST.replaceAll(/\W/g, '.')}.`)] } }, ...test },
});

const SLOW =
  /\/(properties|docs|conformance[\w-]*|conversions|migrate[\w-]*|jumps|databases|http-cases|eleventy|worker)\.test\.js$/;

/** Starts the long files first, so that none runs alone at the end. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: SlowFirst },
    globalSetup: ['tests/support/scratch-in-memory.js', 'tests/support/refresh-dist.js'],
    projects: [
      project({
        name: 'unit',
        include: ['tests/**/*.test.js'],
        exclude: ['tests/{servers,package}/**'],
        testTimeout: 60_000,
        silent: 'passed-only',
        // The files share their workers, so the compiler is loaded and warmed up once in each.
        isolate: false,
      }),
      project({ name: 'servers', include: ['tests/servers/**/*.test.js'], testTimeout: 120_000 }),
      project({ name: 'package', include: ['tests/package/**/*.test.js'], testTimeout: 600_000 }),
    ],
  },
});
