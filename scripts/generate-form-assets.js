// Packs the script and the styles of a form application's pages into a module, since each page carries them itself.
import { readFileSync, writeFileSync } from 'node:fs';
import { transformSync } from 'esbuild';

const FOLDER = 'src/runtime/fcbasic/forms/web';

const [script, styles] = ['live.ts', 'styles.css'].map((name) => readFileSync(`${FOLDER}/browser/${name}`, 'utf8'));
const minified = (text, loader) => JSON.stringify(transformSync(text, { loader, minify: true }).code.trim());

writeFileSync(
  `${FOLDER}/assets.generated.ts`,
  `export const SCRIPT: string = ${minified(script, 'ts')};
export const STYLES: string = ${minified(styles, 'css')};
/** For people to edit. */
export const READABLE_STYLES: string = ${JSON.stringify(styles)};
`,
);
