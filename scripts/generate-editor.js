// Packs Jodit and our own script and styles into a module, so that a site serves its editor itself.
import { readFileSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const read = (path) => readFileSync(path, 'utf8');
const jodit = (name) => read(`node_modules/jodit/${name}`);
const asBytes = (text) => JSON.stringify(Buffer.from(text).toString('latin1'));

const licence = `/*! Jodit\n${jodit('LICENSE.txt')}*/`;
const [{ text: code }] = buildSync({ entryPoints: ['src/editor/main.ts'], bundle: true, write: false }).outputFiles;

writeFileSync(
  'src/runtime/bee/editor/assets.generated.ts',
  `export const SCRIPT: string = ${asBytes(`${licence}\n${jodit('es2021/jodit.min.js')};\n${code}`)};
export const STYLES: string = ${asBytes(`${jodit('es2021/jodit.min.css')}\n${read('src/editor/styles.css')}`)};
`,
);
