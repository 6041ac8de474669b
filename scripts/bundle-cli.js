// Writes the command line as one file, which bin/ssic.js runs. Each command's modules start only when it is used.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { parse } from 'acorn';
import { simple } from 'acorn-walk';
import { build, transform } from 'esbuild';

const BUNDLE = 'dist/cli/bundle.cjs';
/** Packages that short runs need go into the bundle. Node loads the others, when they are first used. */
const INLINED = [
  '@jridgewell/gen-mapping',
  '@jridgewell/resolve-uri',
  '@jridgewell/sourcemap-codec',
  '@jridgewell/trace-mapping',
  '@noble/hashes',
  'bcryptjs',
  'commander',
  'mime',
  'mrmime',
  'picocolors',
  'yocto-spinner',
  'yoctocolors',
  'zod',
];

const fromBundle = (path) => relative(dirname(BUNDLE), path).replaceAll(sep, '/');

const { outputFiles } = await build({
  entryPoints: ['dist/cli/main.js'],
  outfile: BUNDLE,
  write: false,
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
// V8 tells that saved code is stale only by the length of its source.
for (const name of readdirSync(dirname(BUNDLE))) if (name.endsWith('.cache')) rmSync(`${dirname(BUNDLE)}/${name}`);
writeFileSync(BUNDLE, withOwnImports(outputFiles[0].text));
const warmUp = "require('./dist/cli/load-bundle.cjs').saveCache('render', 'examples/harbour/tides.shtml')";
execFileSync(process.execPath, ['--input-type=commonjs', '-e', warmUp], { stdio: 'pipe' });
writeFileSync(`${BUNDLE}.licences`, INLINED.map((name) => `${name}\n\n${licenceOf(name)}`).join('\n'));

function setup({ onResolve, onLoad }) {
  onResolve({ filter: /^[\w@]/ }, ({ path, kind }) =>
    kind === 'entry-point' || INLINED.includes(/^(@[^/]+\/)?[^/]+/.exec(path)[0])
      ? undefined
      : { path, external: true },
  );
  // A megabyte of the editor's files, which only a server sends.
  onResolve({ filter: /editor\/assets\.generated\.js$/ }, ({ path, resolveDir }) => ({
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

/** Leads each `import()` through the function that load-bundle.cjs gives, if it gives one. */
function withOwnImports(code) {
  const starts = [];
  simple(parse(code, { ecmaVersion: 'latest' }), { ImportExpression: ({ start }) => starts.push(start) });
  starts.sort((a, b) => a - b);
  const pieces = [0, ...starts].map((start, index) => code.slice(index && start + 'import'.length, starts[index]));
  return `${pieces.join('importModule')}
function importModule(specifier) { return module.importModule?.(specifier) ?? import(specifier); }
`;
}

function licenceOf(name) {
  const folder = `node_modules/${name}`;
  return readFileSync(`${folder}/${readdirSync(folder).find((file) => /^licen[cs]e/i.test(file))}`, 'utf8');
}
