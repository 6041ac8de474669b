import { quoted } from './literals.js';
import { publicName } from './names.js';
import { type Naming, specifierBetween } from './paths.js';
import type { Import, Scope } from './scope.js';
import { DEFAULT, isSitePath } from './symbols.js';

/** What the code that has been written so far needs: packages by name, and then the site's files as they came. */
export function emitImports(scope: Scope, naming: Naming): string {
  const lines = originsOf(scope).map(([from, names]) => {
    const specifier = isSitePath(from) ? specifierBetween(scope.module.source.path, from, naming) : from;
    const isAllTypes = [...names.values()].every(({ isType }) => isType);
    const items = [...names]
      .filter(([name]) => name !== DEFAULT)
      .map(([name, { identifier, isType }]) => {
        const item = renamed(isSitePath(from) ? publicName(name) : name, ' as ', identifier);
        return isType && !isAllTypes ? `type ${item}` : item;
      });
    const clauses = [names.get(DEFAULT)?.identifier, items.length > 0 && `{ ${items.sort().join(', ')} }`];
    return `import ${isAllTypes ? 'type ' : ''}${clauses.filter(Boolean).join(', ')} from '${specifier}';\n`;
  });
  return lines.join('');
}

/** The same for a script. */
export function emitRequires(scope: Scope): string {
  const lines = originsOf(scope).map(([from, names]) => {
    if (isSitePath(from)) return `const ${names.get(DEFAULT)?.identifier} = link(${quoted(from)});\n`;
    const items = Array.from(names, ([name, { identifier }]) => renamed(name, ': ', identifier));
    return `const { ${items.sort().join(', ')} } = require('${from}');\n`;
  });
  return lines.join('');
}

export function renamed(name: string, word: string, other: string): string {
  return name === other ? name : name + word + other;
}

function originsOf({ imports }: Scope): [string, ReadonlyMap<string, Import>][] {
  const packages = [...imports].filter(([from]) => !isSitePath(from)).sort(([a], [b]) => (a < b ? -1 : 1));
  return [...packages, ...[...imports].filter(([from]) => isSitePath(from))];
}
