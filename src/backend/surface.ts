import type { Expr } from '../ir/nodes.js';
import type { Surface } from '../ir/surface.js';
import type { Code } from './code.js';
import { emitExpr } from './expressions.js';
import { renamed } from './imports.js';
import type { Scope } from './scope.js';
import { emitSignature, emitType } from './types.js';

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
    surface.exports.map(({ name, value }) => define(identifierOf(name, scope), value)),
    exportList(surface, scope),
  ];
}

/** Their types, for a `.d.ts`. */
export function declareSurface(surface: Surface, scope: Scope): string {
  return [
    ...surface.types.map(({ name, type }) => `export type ${scope.type(name)} = ${emitType(type, scope)};\n`),
    ...surface.exports.map(
      ({ name, type }) => `declare function ${identifierOf(name, scope)}${emitSignature(type, ': ', scope)};\n`,
    ),
    exportList(surface, scope),
  ].join('');
}

/** It need not be the public name, which the procedure behind the export may have. */
function identifierOf(name: string, scope: Scope): string {
  return scope.own(`export ${name}`, name, `exported ${name}`);
}

function exportList({ exports }: Surface, scope: Scope): string {
  return `export {\n${exports.map(({ name }) => `  ${renamed(identifierOf(name, scope), ' as ', name)},\n`).join('')}};\n`;
}
