// Runs conformance cases in the plain form, each as a site of its own, and tells which differ and which fell back.
//   node scripts/plain-cases.js DIALECT[,DIALECT] [PATTERN] [--code] [--types] [--fallbacks]
// PATTERN picks cases by name. --code prints the modules, --types runs tsc on each, --fallbacks names the cases.
import { parseArgs } from 'node:util';
import { readCases } from '../tests/support/cases.js';
import { answerTo, convert } from '../tests/support/plain.js';
import { makeScratch, removeScratch, writeFiles } from '../tests/support/sites.js';

const flag = { type: 'boolean' };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { code: flag, types: flag, fallbacks: flag },
});
const [dialects = '', pattern = ''] = positionals;
const cases = readCases().filter(
  ({ dialect, name, error }) => !error && dialects.split(',').includes(dialect) && new RegExp(pattern).test(name),
);
const causes = new Map();
let [failed, plain] = [0, 0];

for (const testCase of cases) {
  const root = writeFiles(makeScratch(), testCase.files);
  const faults = await faultsOf(testCase, root).catch((error) => [(error.cause ?? error).stack]);
  removeScratch(root);
  if (faults.length === 0) continue;
  failed++;
  console.log(`FAILED ${testCase.dialect} ${testCase.name}\n  ${faults.join('\n  ')}`);
}
for (const [cause, names] of [...causes].sort(([, a], [, b]) => b.length - a.length))
  console.log(
    `${String(names.length).padStart(5)} ${cause}: ${names.slice(0, values.fallbacks ? Infinity : 1).join(', ')}`,
  );
console.log(`${cases.length} cases: ${failed} failed, ${plain} wholly plain.`);
process.exitCode = failed > 0 || cases.length === 0 ? 1 : 0;

async function faultsOf(testCase, root) {
  const converted = await convert(root, { dialect: testCase.dialect });
  try {
    const { code, exactModules, fallbacks } = converted;
    if (values.code)
      for (const [name, text] of Object.entries(code)) console.log(`// ${testCase.name}: ${name}.ts\n${text}`);
    const constructs = new Set(fallbacks.map(({ construct }) => construct));
    if (exactModules.length > 0 && constructs.size === 0) constructs.add('exact, and no reason is given');
    if (constructs.size === 0) plain++;
    for (const construct of constructs) causes.set(construct, [...(causes.get(construct) ?? []), testCase.name]);

    const { actual, expected, diagnostics } = await answerTo(converted, testCase);
    const shown = (text) => JSON.stringify(text.slice(0, 300));
    const differences = [
      `expected ${shown(expected)}`,
      `actual   ${shown(actual)}`,
      ...diagnostics.map(({ message }) => message),
    ];
    return [
      ...(actual === expected ? [] : differences),
      ...(values.types ? converted.typeErrors().map(({ file, line, message }) => `${file}:${line}: ${message}`) : []),
    ];
  } finally {
    converted.remove();
  }
}
