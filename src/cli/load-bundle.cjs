// Compiling the bundle is half of a short command's time, so the build saves V8's code for it.
// That code suits only the release of Node that made it. Any other compiles the bundle, with its own cache if it has one.
// This file is plain CommonJS, with no types for the linter to follow.
/* oxlint-disable typescript/unbound-method, typescript/no-unsafe-call, typescript/no-unsafe-return, typescript/no-unsafe-assignment */
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { enableCompileCache, wrap } = require('node:module');
const { join } = require('node:path');
const { Script } = require('node:vm');

const filename = join(__dirname, 'bundle.cjs');
const CACHE = join(__dirname, `bundle-${process.version}-${process.arch}.cache`);

exports.loadBundle = () => {
  enableCompileCache?.();
  return existsSync(CACHE) ? compile(readFileSync(CACHE)).bundle : require(filename);
};

/** Saves the code of all the functions that a command runs. */
exports.saveCache = async (...args) => {
  const { script, bundle } = compile();
  await bundle.main(['node', 'ssic', ...args]);
  writeFileSync(CACHE, script.createCachedData());
};

function compile(cachedData) {
  const script = new Script(wrap(readFileSync(filename, 'utf8')), { filename, cachedData });
  // A script cannot use `import()` itself.
  const own = { exports: {}, importModule: (specifier) => import(specifier) };
  script.runInThisContext()(own.exports, require, own, filename, __dirname);
  return { script, bundle: own.exports };
}
