// Calls that stand in the tree only between the passes of the plain form.
import type { Builtin } from '../../../../ir/builtin.js';
import type { Call, Node } from '../../../../ir/nodes.js';

/** `(text, role)`: the text, which must fit its role. */
export const FITS = marker('fits', 'string');
/** `(variable)`: its text, which is all that it may have. */
export const SINGLE = marker('single', 'string');
/** `(source, delimiter, inverse)`: what `group` makes. */
export const GROUPED = marker('grouped', 'unknown');
/** `(grouped, name)`. */
export const PART = marker('part', 'unknown');

/** Nothing, unless the node calls one of these. */
export function callOf(node: Node | undefined, ...builtins: readonly Builtin[]): Call | undefined {
  return node?.kind === 'Call' && builtins.includes(node.callee) ? node : undefined;
}

function marker(name: string, returns: Builtin['returns']): Builtin {
  return {
    module: '',
    name,
    spellings: [],
    takesPage: false,
    parameters: [],
    returns,
    effects: [],
    implementation() {},
  };
}
