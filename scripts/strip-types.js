// Writes the changed files of dist/ without the type checker, which takes most of a full build's time.
// The declarations are left as they are.
import { readdirSync, statSync } from 'node:fs';
import { buildSync } from 'esbuild';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export const changed = readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'))
  .filter((name) => changedAt(`src/${name}`) >= changedAt(`dist/${name.replace(/ts$/, 'js')}`))
  .map((name) => `src/${name}`);

buildSync({
  entryPoints: changed,
  outbase: 'src',
  outdir: 'dist',
  target: 'es2023',
});
