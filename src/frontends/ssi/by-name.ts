import { type Builder, type Operand, literalText } from '../../ir/builder.js';
import type { Builtin } from '../../ir/builtin.js';
import type { Call, Place } from '../../ir/nodes.js';

/**
 * A call that reads or sets the variable that its first argument names: one that the server may set too, or whose name is
 * computed. It carries that variable as a node, so that the analyses see it as they see any other.
 */
export function byName(at: Builder, callee: Builtin, operand: Operand, ...args: readonly Operand[]): Call {
  const name = at.expr(operand);
  const text = literalText(name);
  const place: Place =
    text === undefined ? { kind: 'ComputedName', group: '', name, span: at.span } : at.variable(text);
  return { ...at.call(callee, name, ...args), reach: [place] };
}
