// Writes the command line as one file, which bin/ssic.js runs. Each command's modules start only when it is used.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { build, transform } from 'esbuild';

const BUNDLE = 'dist/cli/bundle.cjs';
/** Packages that short runs need go into the bundle. Node loads the others, when they are first used. */
const INLINED = ['commander', 'mime', 'mrmime', 'picocolors', 'yocto-spinner', 'yoctocolors', 'zod'];

const fromBundle = (path) => relative(dirname(BUNDLE), path).replaceAll(sep, '/');

await build({
  entryPoints: ['dist/cli/main.js'],
  outfile: BUNDLE,
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  // Node prints the whole line at which a crash happens.
  lineLimit: 160,
  banner: {
    js: `'use strict'; const urlInDist = (path) => new URL(path, require('node:url').pathToFileURL(__filename)).href;`,
  },
  plugins: [{ name: 'ssic', setup }],
  logLevel: 'warning',
});
writeFileSync(`${BUNDLE}.licences`, INLINED.map((name) => `${name}\n\n${licenceOf(name)}`).join('\n'));

function setup({ onResolve, onLoad }) {
  onResolve({ filter: /^[\w@]/ }, ({ path, kind }) =>
    kind === 'entry-point' || INLINED.includes(path.split('/')[0]) ? undefined : { path, external: true },
  );
  // A megabyte of the editor's files, which only a server sends.
  onResolve({ filter: /assets\.generated\.js$/ }, ({ path, resolveDir }) => ({
    path: fromBundle(resolve(resolveDir, path)),
    external: true,
  }));
  // If esbuild knew that ours are ES modules, it would take every package for CommonJS, and miss the default export of one that is not.
  onResolve({ filter: /^\./ }, ({ path, resolveDir }) =>
    resolveDir.startsWith(resolve('dist')) ? { path: resolve(resolveDir, path), sideEffects: false } : undefined,
  );
  // A module finds the package's other files from where it stands in dist/.
  onLoad({ filter: /\.js$/ }, ({ path }) => {
    const code = readFileSync(path, 'utf8');
    if (!code.includes('import.meta.url')) return undefined;
    return transform(code, { define: { 'import.meta.url': 'ownUrl' } }).then((result) => ({
      contents: `const ownUrl = urlInDist('${fromBundle(path)}');\n${result.code}`,
    }));
  });
}

function licenceOf(name) {
  const folder = `node_modules/${name}`;
  return readFileSync(`${folder}/${readdirSync(folder).find((file) => /^licen[cs]e/i.test(file))}`, 'utf8');
}
