// Writes the script that bin/quick.js loads, and then the bytecode of what a few typical pages run of it.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { build, transformSync } from 'esbuild';
import quick from '../bin/quick.js';

const { QUICK_COMMANDS, SCRIPT, BYTECODE, loadQuick } = quick;
const DIST = resolve('dist') + sep;
/** Small packages that most runs need go into the script. */
const INLINED = ['commander', 'mrmime', 'picocolors', 'yocto-spinner', 'yoctocolors'];
const TYPICAL = ['examples/harbour/index.shtml', 'examples/bakery/index.htm'];

if (process.argv[2] === 'bytecode') await writeBytecode();
else {
  rmSync(BYTECODE, { force: true });
  await writeScript();
  execFileSync(process.execPath, [process.argv[1], 'bytecode'], { stdio: 'pipe' });
}

async function writeScript() {
  const licences = INLINED.map((name) => `${name}\n\n${licenceOf(name)}`).join('\n');
  writeFileSync(`${SCRIPT}.licences`, licences);
  await build({
    entryPoints: ['dist/cli/main.js'],
    outfile: SCRIPT,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    minifyWhitespace: true,
    banner: {
      js: `(function (quickHost) { 'use strict'; const module = {};
const require = (name) => (name.startsWith('lazy:') ? quickHost.requireLazily(name.slice(5)) : quickHost.require(name));`,
    },
    footer: { js: 'return module.exports; })' },
    plugins: [{ name: 'leave out', setup: leaveOut }],
    logLevel: 'warning',
  });
}

function leaveOut({ onResolve, onLoad }) {
  onLoad({ filter: /\.js$/ }, ({ path }) => (path.startsWith(DIST) ? { contents: asScriptCode(path) } : undefined));
  onResolve({ filter: /^\.\/[\w-]+\.js$/ }, ({ path, kind, importer }) => {
    const isCommand = kind === 'dynamic-import' && /cli.main\.js$/.test(importer);
    return isCommand && !QUICK_COMMANDS.includes(path.slice(2, -3)) ? { path, external: true } : undefined;
  });
  // A megabyte of the editor's files, which only a server sends.
  onResolve({ filter: /assets\.generated\.js$/ }, ({ path }) => ({ path, external: true }));
  onResolve({ filter: /^[\w@]/ }, ({ path, kind, importer }) => {
    if (kind === 'entry-point' || INLINED.includes(path)) return undefined;
    if (kind === 'dynamic-import') throw new Error(`${importer} imports ${path} in a form that the script cannot run.`);
    // A default or a namespace import copies the module at once.
    const isCopied = new RegExp(`^import (\\* as )?\\w+\\b.* from ['"]${path}['"]`, 'm').test(
      readFileSync(importer, 'utf8'),
    );
    return isCopied || /^node:(fs|path|process)$/.test(path) ? { path, external: true } : lazily(path);
  });
}

/** A script can neither import nor tell its place. Each module keeps the URL that it has in dist/. */
function asScriptCode(path) {
  const code = readFileSync(path, 'utf8').replace(/\bimport\((['"][\w@][^'"]*['"])\)/g, 'quickHost.importPackage($1)');
  if (!code.includes('import.meta.url')) return code;
  const own = JSON.stringify(path.slice(DIST.length).replaceAll(sep, '/'));
  return `const ownUrl = quickHost.dist + ${own};\n${transformSync(code, { define: { 'import.meta.url': 'ownUrl' } }).code}`;
}

function lazily(path) {
  return { path: `lazy:${path}`, external: true };
}

function licenceOf(name) {
  const folder = `node_modules/${name}`;
  return readFileSync(`${folder}/${readdirSync(folder).find((file) => /^licen[cs]e/i.test(file))}`, 'utf8');
}

async function writeBytecode() {
  const { script, exports } = loadQuick();
  for (const page of TYPICAL) await exports.main(['', '', 'render', page]);
  writeFileSync(BYTECODE, script.createCachedData());
}
