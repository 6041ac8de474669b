// Compiles each src/**/NAME.peggy to NAME.generated.js, beside the grammar for the tests and in dist/ for the package.
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import peggy from 'peggy';

for (const grammar of readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.peggy'))) {
  const text = readFileSync(join('src', grammar), 'utf8');
  // A line such as `// @start Rule: import('./ast.js').Node` makes a start rule, and gives the type of its result.
  const starts = [...text.matchAll(/^\/\/ @start (\w+): (.+)$/gm)].map(([, rule, type]) => ({ rule, type }));
  const code = generate(grammar, text, starts);
  for (const folder of ['src', 'dist']) {
    const base = join(folder, grammar.replace(/\.peggy$/, '.generated'));
    mkdirSync(dirname(base), { recursive: true });
    writeFileSync(`${base}.js`, code);
    writeFileSync(`${base}.d.ts`, declarations(starts));
  }
}

function generate(grammarSource, text, starts) {
  const allowedStartRules = starts.map(({ rule }) => rule);
  try {
    return peggy.generate(text, { output: 'source', format: 'es', allowedStartRules, grammarSource });
  } catch (error) {
    throw new Error(error.format?.([{ source: grammarSource, text }]) ?? error.message);
  }
}

function declarations(starts) {
  const overloads = starts.flatMap(({ rule, type }) => [
    `export function parse(input: string, options: { startRule: '${rule}'; peg$currPos: number; peg$library: true }): { peg$result: ${type}; peg$currPos: number };`,
    `export function parse(input: string, options: { startRule: '${rule}'; [option: string]: unknown }): ${type};`,
  ]);
  return `${overloads.join('\n')}\n`;
}
