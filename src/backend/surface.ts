import type { Expr } from '../ir/nodes.js';
import type { FunctionType, PublicType, Surface } from '../ir/surface.js';
import type { Code } from './code.js';
import { emitExpr } from './expressions.js';
import { Names } from './names.js';
import type { Scope } from './scope.js';

/** Names that TypeScript keeps for its own types, or that a declaration file of ours uses. */
const TYPE_WORDS = 'any bigint boolean never number object string symbol unknown Promise PageContext'.split(' ');

/** The named exports of a module. */
export function emitSurface(surface: Surface, scope: Scope): Code {
  scope.indent = '';
  const define = (name: string, value: Expr): Code => [
    `const ${name} = /* @__PURE__ */ `,
    emitExpr(value, scope),
    ';\n',
  ];
  return [
    '\n',
    surface.shared.map(({ name, value }) => define(scope.local(name), value)),
    surface.exports.map(({ name, value }) => define(scope.exported(name), value)),
    exportList(surface, (name) => scope.exported(name)),
  ];
}

/** Their types, as TypeScript. */
export function describeSurface(surface: Surface, scope: Scope): string {
  const names = new Names();
  for (const word of TYPE_WORDS) names.of(word, word);
  const typeName = (name: string): string => names.of(`type ${name}`, name, `${name} type`);
  const valueName = (name: string): string => names.of(`value ${name}`, name, `${name} procedure`);

  function signature({ parameters, returns, procedure }: FunctionType, arrow: string): string {
    const own = new Names();
    const list = parameters.map(
      ({ name, type, isOptional }) =>
        `${own.of(name, name, `${name} value`)}${isOptional ? '?' : ''}: ${describe(type)}`,
    );
    const waits = procedure !== undefined && scope.findProcedure(procedure)?.isAsync;
    return `(${list.join(', ')})${arrow}${waits ? `Promise<${describe(returns)}>` : describe(returns)}`;
  }

  function describe(type: PublicType): string {
    if (typeof type === 'string') return type;
    switch (type.kind) {
      case 'named':
        return type.module ? `import('${type.module}').${type.name}` : typeName(type.name);
      case 'list':
        return `${describe(type.item)}[]`;
      case 'object':
        return `{ ${type.fields.map(([name, field]) => `${name}: ${describe(field)}`).join('; ')} }`;
      case 'function':
        return signature(type, ' => ');
    }
  }

  return [
    ...surface.types.map(({ name, type }) => `export type ${typeName(name)} = ${describe(type)};\n`),
    ...surface.exports.map(({ name, type }) => `declare function ${valueName(name)}${signature(type, ': ')};\n`),
    exportList(surface, valueName),
  ].join('');
}

function exportList({ exports }: Surface, identifierOf: (name: string) => string): string {
  const items = exports.map(({ name }) => (identifierOf(name) === name ? name : `${identifierOf(name)} as ${name}`));
  return `export {\n${items.map((item) => `  ${item},\n`).join('')}};\n`;
}
