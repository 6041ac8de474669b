// Writes the compiler's table of built-ins for each runtime folder, as src/frontends/FOLDER.generated.ts.
import { writeFileSync } from 'node:fs';
import { readBuiltins } from './read-builtins.js';

for (const [folder, builtins] of readBuiltins()) {
  const entries = builtins.map(({ name, takesPage, effects, parameters, returns, tags }) => {
    const spellings = [...(tags.name ?? []), ...(tags.alias ?? [])];
    const facts = {
      module: `ssic/runtime/${tags.private ? 'internal' : folder}`,
      name,
      spellings,
      takesPage,
      effects,
      parameters: parameters.map(({ name, type, arity }) => ({ name, type, arity })),
      signatures: tags.signature,
      returns,
      basis: tags.basis?.[0],
    };
    return `  ${name}: { ...${JSON.stringify(facts)}, implementation: ${tags.private ? 'internal' : 'runtime'}.${name} },\n`;
  });
  writeFileSync(
    `src/frontends/${folder}.generated.ts`,
    `import type { Builtin } from '../ir/builtin.js';
import * as runtime from '../runtime/${folder}/index.js';
${builtins.some(({ tags }) => tags.private) ? "import * as internal from '../runtime/internal/index.js';" : ''}

type Name = ${builtins.map(({ name }) => `'${name}'`).join(' | ')};

export const ${folder}: Readonly<Record<Name, Builtin>> = {
${entries.join('')}};
`,
  );
}
