// Packs the program of SQLite's own process into a module, so that a bundle needs no second file to start it.
import { writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const { outputFiles } = buildSync({
  entryPoints: ['src/host/ports/sqlite/runner/main.ts'],
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minify: true,
  write: false,
});

writeFileSync(
  'src/host/ports/sqlite/runner.generated.ts',
  `export const RUNNER_CODE: string = ${JSON.stringify(outputFiles[0].text)};\n`,
);
