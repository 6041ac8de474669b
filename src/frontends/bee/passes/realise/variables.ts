import { Builder, literalText } from '../../../../ir/builder.js';
import type { Builtin } from '../../../../ir/builtin.js';
import type {
  After,
  Alias,
  Evaluate,
  Expand,
  Expr,
  GetVariable,
  Place,
  SetVariable,
  Stmt,
} from '../../../../ir/nodes.js';
import { bee } from '../../../bee.generated.js';
import { hasPosition, withPosition } from './positions.js';
import type { Realiser } from './realiser.js';

/** Arguments and fields have readers of their own, which need no look at the class. */
type Readers = Readonly<Record<'any' | 'argument' | 'field', Builtin>>;

const READERS: Readers = { any: bee.read, argument: bee.readArgument, field: bee.readField };
const EXPANDERS: Readers = { any: bee.get, argument: bee.getArgument, field: bee.getField };

/** What the runtime takes for a variable. A plain one is just its name. */
export function refOf(place: Place, realiser: Realiser): Expr {
  const at = new Builder(place.span);
  if (place.kind === 'Evaluate') {
    const needsName = place.parts.slice(0, -1).some((part) => typeof part === 'string' && part.endsWith('%'));
    return at.call(bee.parseName, realiser.expr(textOf(place)), at.place(), needsName || undefined);
  }
  if (place.kind === 'ComputedName') throw new Error('A computed name stands outside its text.');
  const { group, name, key } = place;
  if (group === '' && name !== '' && !key) return at.literal(name);
  const ref = at.call(bee.ref, group || 'value', name, key && realiser.expr(key));
  // Only these can be refused or pass a limit.
  const mayFail =
    (key && literalText(key)?.startsWith('#')) ||
    (group === 'sys' && name !== 'form') ||
    group === 'file' ||
    group === 'debug';
  return mayFail ? withPosition(at, ref) : ref;
}

/** A variable as an operand, where a bare name would be taken for a text. */
export function nameOf(place: Place, realiser: Realiser): Expr {
  const ref = refOf(place, realiser);
  return ref.kind === 'Literal' ? new Builder(place.span).call(bee.ref, 'value', ref) : ref;
}

/** The text that is read at run time, with its values in it. */
export function textOf({ parts, holes, span }: Evaluate): Expr {
  return new Builder(span).concat(parts.map((part) => (typeof part === 'string' ? part : holes[part]?.value)));
}

export function realiseGet({ variable, as, span }: GetVariable, realiser: Realiser): Expr {
  if (as === 'text') return read(variable, READERS, realiser);
  return new Builder(span).call(as === 'whole' ? bee.valueOf : bee.isDefined, refOf(variable, realiser));
}

export function realiseExpand({ text, isGuarded, span }: Expand, realiser: Realiser): Expr {
  if (text.kind === 'GetVariable') return read(text.variable, EXPANDERS, realiser);
  const at = new Builder(span);
  return at.call(isGuarded ? bee.expandEditable : bee.expand, realiser.expr(text), at.place());
}

/** It gives the variable. */
export function realiseSet({ variable, value, span }: SetVariable, realiser: Realiser): Expr {
  const at = new Builder(span);
  const [ref, text] = [refOf(variable, realiser), realiser.unbounded(value)];
  // A text that is made from the variable's own is handed over in parts, so that only the new ones need a search for macros.
  const position = value.kind === 'Concat' ? value.parts.findIndex((part) => expands(part, variable)) : -1;
  if (position >= 0 && text.kind === 'Concat') {
    const runs = [
      text.parts.slice(0, position),
      text.parts.slice(position, position + 1),
      text.parts.slice(position + 1),
    ];
    return at.call(bee.setJoined, ref, ...runs.filter(({ length }) => length > 0).map((run) => at.concat(run)));
  }
  // An array can pass a limit. A value that reads anything has told the page its position already.
  const isPlaced = (ref.kind === 'Literal' && text.kind === 'Literal') || hasPosition(text);
  return at.call(bee.set, ref, text, isPlaced ? undefined : at.place());
}

/** Its one statement is an assignment. */
export function realiseAfter({ body: [store], value, span }: After, realiser: Realiser): Expr {
  const at = new Builder(span);
  const stored = realiseSet(store as SetVariable, realiser);
  if (value.kind === 'Literal') return stored;
  const inner = value.kind === 'Expand' ? value.text : value;
  if (inner.kind === 'GetVariable') return at.call(inner === value ? bee.read : bee.get, stored, at.place());
  return at.binary(stored, '&&', realiser.expr(value));
}

export function realiseAlias({ scope, alias, original, span }: Alias, realiser: Realiser): Stmt {
  const builtin = { own: bee.link, caller: bee.linkParent, top: bee.linkGlobal }[scope];
  return new Builder(span).run(builtin, ...[alias, original].flatMap((place) => (place ? refOf(place, realiser) : [])));
}

/** Whether a fault just after this expression would have its position. */
export function setsPosition(expr: Expr): boolean {
  return expr.kind === 'Call' && Object.values(READERS).includes(expr.callee);
}

function read(place: Place, { any, argument, field }: Readers, realiser: Realiser): Expr {
  const at = new Builder(place.span);
  if (place.kind === 'Variable' && place.name !== '' && place.name !== 'function') {
    const key = place.key && literalText(place.key);
    if (place.group === 'arg' && !place.key) return at.call(argument, place.name, at.place());
    if (place.group === '' && key !== undefined && !key.startsWith('#'))
      return at.call(field, place.name, key, at.place());
  }
  return at.call(any, refOf(place, realiser), at.place());
}

/** By the bare name alone, since a wrong guess costs only time. */
function expands(part: Expr, variable: Place): boolean {
  const inner = part.kind === 'Evaluate' ? part.expected : part;
  const place = inner?.kind === 'Expand' && inner.text.kind === 'GetVariable' ? inner.text.variable : undefined;
  return place?.kind === 'Variable' && variable.kind === 'Variable' && place.name === variable.name;
}
