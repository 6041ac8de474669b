import type { Builtin, Effect } from '../../../ir/builtin.js';
import type { Call, Node } from '../../../ir/nodes.js';
import { ssi } from '../../ssi.generated.js';

export const echo = from('ssic/ssi', ssi.echo);
export const escapeHtml = from('ssic/ssi', ssi.escapeHtml);

/** A built-in that gives the same for a text as for its bytes, so that an entry of plain code exports it as it is. */
export function from(module: string, builtin: Builtin): Builtin {
  return { ...builtin, module };
}

/** Whether the node calls one of these. Lowering copies some built-ins, so they are told by their names. */
export function isCallOf(node: Node | undefined, ...builtins: readonly Builtin[]): node is Call & { isKnown?: never } {
  return node?.kind === 'Call' && builtins.some((builtin) => keyOf(builtin) === keyOf(node.callee));
}

export function keyOf({ module, name }: Builtin): string {
  return `${module} ${name}`;
}

/** The same built-in, for a call that is known to do less. Logging a fault is no effect, since no reply shows its order. */
export function withEffects(builtin: Builtin, ...effects: readonly Effect[]): Builtin {
  return { ...builtin, effects };
}
