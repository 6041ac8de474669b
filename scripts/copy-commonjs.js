// Copies each src/**/NAME.cjs to dist/, since the TypeScript compiler only reads its declarations.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

for (const file of readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.cjs')))
  cpSync(join('src', file), join('dist', file));
