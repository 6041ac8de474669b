// Writes BEE's conversions as migrated code calls them: on ordinary strings, and with their comments.
import { writeFileSync } from 'node:fs';

/** `conversions` are the built-ins that are conversions, each with its shape. */
export function writePlainConversions(conversions) {
  // The compiler writes these two as JavaScript's own operators.
  const wrapped = conversions.filter(({ shape }) => shape.input === 'text' || shape.input === 'array');
  const imports = wrapped.map(
    ({ name, file }) => `import { ${name} as ${name}Exact } from '../../bee/${file.replace(/\.ts$/, '.js')}';\n`,
  );
  writeFileSync(
    'src/runtime/plain/bee/conversions.generated.ts',
    `import type { Page } from '../page/page.js';
import { type Text, fromBytes, toBytes, toData } from './bridge.js';
import { BUDGET, alterable } from './conversion-bridge.js';
import { type Dict, dictOf, tableOf } from './dict.js';
${imports.join('')}${wrapped.map(wrapperOf).join('')}`,
  );
}

function wrapperOf({ name, summary, shape, takesPage, needsPage, parameters, returns }) {
  const [input, ...others] = parameters;
  const declared = [
    ...(needsPage ? ['page: Page'] : []),
    `${input.name}: ${shape.input === 'array' ? 'Dict' : 'Text'}`,
    ...others.map(({ name, arity }) => (arity === 'rest' ? `...${name}: readonly Text[]` : `${name}?: Text`)),
  ];
  // What is put into an array may be stored with it.
  const encode = shape.alters && shape.input === 'array' ? 'toData' : 'toBytes';
  const given = [
    ...(takesPage ? [needsPage ? 'page.context' : 'BUDGET'] : []),
    `${shape.input === 'text' ? 'toBytes' : shape.alters ? 'alterable' : 'tableOf'}(${input.name})`,
    ...others.map(({ name, arity }) =>
      arity === 'rest' ? `...${name}.map(toBytes)` : `${name} === undefined ? ${name} : ${encode}(${name})`,
    ),
  ];
  const call = `${name}Exact(${given.join(', ')})`;
  const result = { string: `fromBytes(${call})`, unknown: `dictOf(${call}.copy())` }[returns] ?? call;
  return `
/** ${summary.replaceAll(/\[([^\]]*)\]\([^)]*\)/g, '$1')} */
export function ${name}(${declared.join(', ')}): ${returns === 'unknown' ? 'Dict' : returns} {
  return ${result};
}
`;
}
