// Writes a descriptor for each BEE conversion. Each is a function of its own, so that a bundle holds only those it uses.
import { writeFileSync } from 'node:fs';
import { writePlainConversions } from './generate-plain-conversions.js';
import { readBuiltins } from './read-builtins.js';
import { conversionsAmong } from './read-conversions.js';

const conversions = conversionsAmong(readBuiltins().get('bee'));
const imports = conversions.map(({ name, file }) => `import { ${name} } from './${file.replace(/\.ts$/, '.js')}';\n`);
const descriptors = conversions.map(
  ({ name, shape }) => `
const ${name}Descriptor: Conversion = ${JSON.stringify(shape).replace(/}$/, `,"implementation":${name}}`)};
export function ${name}Conversion(): Conversion {
  return ${name}Descriptor;
}
`,
);

writeFileSync(
  'src/runtime/bee/conversions.generated.ts',
  `import type { Conversion } from './conversions/convert.js';
${imports.join('')}${descriptors.join('')}
export function allConversions(): Conversion[] {
  return [${conversions.map(({ name }) => `${name}Descriptor`).join(', ')}];
}
`,
);
writePlainConversions(conversions);
