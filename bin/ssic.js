#!/usr/bin/env node
// CommonJS, because starting the loader of ES modules would be a tenth of a short command's time.
const { QUICK_COMMANDS, loadQuick } = require('./quick.js');

async function start() {
  const { main } = QUICK_COMMANDS.includes(process.argv[2]) ? loadQuick().exports : await import('../dist/cli/main.js');
  process.exitCode = await main(process.argv);
}

void start();
