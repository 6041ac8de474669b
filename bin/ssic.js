#!/usr/bin/env node
// CommonJS and one bundle, because loading hundreds of ES modules would be most of a short command's time.
require('node:module').enableCompileCache?.();

void require('../dist/cli/bundle.cjs')
  .main(process.argv)
  .then((exitCode) => (process.exitCode = exitCode));
