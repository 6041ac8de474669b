import type { Binding } from '../ir/nodes.js';
import { type Code, joined } from './code.js';
import { emitExpr } from './expressions.js';
import { emitKey } from './literals.js';
import type { Scope } from './scope.js';

/** A local that must be there for those after it. TypeScript and linters take an underscore to mean that it is unused. */
export function emitPositional(name: string, scope: Scope): string {
  return `${scope.style.isTyped && !scope.mentions(name) ? '_' : ''}${scope.local(name)}`;
}

/** `{ a, b: c = 1 }`, without the locals that nothing uses. Nothing, if none is left. */
export function emitPattern(fields: readonly Binding[], scope: Scope): Code | undefined {
  const items = fields
    .filter(({ name }) => scope.mentions(name))
    .map(({ name, key = name, default: value }) => [
      key === scope.local(name) ? key : `${emitKey(key, scope.module.isPlain)}: ${scope.local(name)}`,
      value ? [' = ', emitExpr(value, scope)] : '',
    ]);
  return items.length > 0 ? ['{ ', joined(items, ', '), ' }'] : undefined;
}
