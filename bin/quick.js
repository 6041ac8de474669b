// Some commands are over so soon that loading hundreds of modules would be most of their time.
// They run from a copy of the command line in one script, which scripts/bundle-quick.js writes.
const { existsSync, readFileSync } = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const QUICK_COMMANDS = ['render', 'run', 'build'];
const SCRIPT = path.join(__dirname, '../dist/cli/quick.script');
/** V8's compiled form of the script, if the package was built with this engine. */
const BYTECODE = `${SCRIPT}-${process.versions.v8}-${process.platform}-${process.arch}`;

function loadQuick() {
  const cachedData = existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined;
  const script = new Script(readFileSync(SCRIPT, 'latin1'), { filename: SCRIPT, cachedData });
  const host = {
    require,
    requireLazily,
    importPackage: (name) => import(name),
    dist: pathToFileURL(path.join(SCRIPT, '../../')).href,
  };
  return { script, exports: script.runInThisContext()(host) };
}

/** The script reads each named import from its module at every use, so a module can wait until then. */
function requireLazily(name) {
  let loaded;
  return new Proxy({}, { get: (_, key) => (loaded ??= require(name))[key] });
}

module.exports = { QUICK_COMMANDS, SCRIPT, BYTECODE, loadQuick };
