#!/usr/bin/env node
// CommonJS and one bundle, because loading hundreds of ES modules would be most of a short command's time.
void require('../dist/cli/load-bundle.cjs')
  .loadBundle()
  .main(process.argv)
  .then((exitCode) => (process.exitCode = exitCode));
