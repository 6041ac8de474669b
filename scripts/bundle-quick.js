// `ssic render` and `ssic run` are over so soon that loading hundreds of modules would be most of their time.
// So they get a copy of the command line in one file.
import { build } from 'esbuild';

const QUICK = ['./render.js', './run.js'];

const otherCommands = {
  name: 'other commands',
  setup({ onResolve }) {
    onResolve({ filter: /^\.\/[\w-]+\.js$/ }, ({ path, kind, importer }) =>
      kind === 'dynamic-import' && /cli.main\.js$/.test(importer) && !QUICK.includes(path) ? { path, external: true } : undefined,
    );
  },
};

await build({
  entryPoints: ['dist/cli/main.js'],
  outfile: 'dist/cli/quick.cjs',
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  minifyWhitespace: true,
  define: { 'import.meta.url': 'ownUrl' },
  banner: { js: "'use strict';const ownUrl = require('node:url').pathToFileURL(__filename).href;" },
  plugins: [otherCommands],
  metafile: true,
  logLevel: 'warning',
}).then(r => process.env.M && console.log(Object.entries(Object.values(r.metafile.outputs)[0].inputs).sort((a,b)=>b[1].bytesInOutput-a[1].bytesInOutput).slice(0,15).map(([k,v])=>k+' '+v.bytesInOutput).join('\n'), [...new Set(Object.values(r.metafile.outputs)[0].imports.map(i=>i.kind+' '+i.path))]));
