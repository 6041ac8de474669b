// Writes dist/ without the type checker, which takes most of a full build's time. The declarations are left as they are.
import { readdirSync } from 'node:fs';
import { buildSync } from 'esbuild';

buildSync({
  entryPoints: readdirSync('src', { recursive: true })
    .filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'))
    .map((name) => `src/${name}`),
  outbase: 'src',
  outdir: 'dist',
  target: 'es2023',
});
