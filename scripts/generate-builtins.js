// Writes the compiler's table of built-ins for each runtime folder, as src/frontends/FOLDER.generated.ts.
// That of runtime/plain/ssi, the entry ssic/ssi, is `plainSsi` in plain-ssi.generated.ts.
import { writeFileSync } from 'node:fs';
import { readBuiltins } from './read-builtins.js';

for (const [folder, builtins] of readBuiltins()) {
  const entry = /^plain\/(.*)/.exec(folder)?.[1];
  const table = folder.replace(/\/(.)/, (_, letter) => letter.toUpperCase());
  const entries = builtins.map(({ name, takesPage, effects, parameters, returns, tags }) => {
    const spellings = [...(tags.name ?? []), ...(tags.alias ?? [])];
    const facts = {
      module: entry ? `ssic/${entry}` : `ssic/runtime/${tags.private ? 'internal' : folder}`,
      name,
      spellings,
      takesPage,
      effects,
      parameters: parameters.map(({ name, type, arity }) => ({ name, type, arity })),
      signatures: tags.signature,
      returns,
      basis: tags.basis?.[0],
      role: tags.role?.[0],
    };
    return `  ${name}: { ...${JSON.stringify(facts)}, implementation: ${tags.private ? 'internal' : 'runtime'}.${name} },\n`;
  });
  writeFileSync(
    `src/frontends/${folder.replace('/', '-')}.generated.ts`,
    `import type { Builtin } from '../ir/builtin.js';
import * as runtime from '../runtime/${folder}/index.js';
${builtins.some(({ tags }) => tags.private) ? "import * as internal from '../runtime/internal/index.js';" : ''}

type Name = ${builtins.map(({ name }) => `'${name}'`).join(' | ')};

export const ${table}: Readonly<Record<Name, Builtin>> = {
${entries.join('')}};
`,
  );
}
