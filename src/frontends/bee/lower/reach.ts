// Which variables a command can reach by name, as far as its attributes tell.

import { type Builder, literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Call, Expr } from '../../../ir/nodes.js';
import { trimSpace } from '../../../runtime/bee/values/table.js';
import { groupOf } from './typed.js';

/** The class that an attribute names, with or without its `%`. Nothing, if it is computed. */
export function groupNamedBy(text: Expr | undefined, fallback: string): string | undefined {
  const written = text ? literalText(text) : '';
  return written === undefined ? undefined : groupOf(trimSpace(written).replace(/%$/, '') || fallback);
}

/** The call can reach these classes and no other, unless one of them is not known. */
export function reaching(at: Builder, call: Call, groups: readonly (string | undefined)[]): Call {
  return groups.includes(undefined) ? call : { ...call, reach: groups.map((group) => at.variable('', group)) };
}

/** A call whose one argument names a database object. */
export function onObject(at: Builder, builtin: Builtin, object: Expr): Call {
  return reaching(at, at.call(builtin, object), [groupNamedBy(object, '%')]);
}
