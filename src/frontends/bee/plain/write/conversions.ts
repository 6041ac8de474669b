// The built-in conversions, and the casts.
import { Builder, literalText } from '../../../../ir/builder.js';
import type { Builtin } from '../../../../ir/builtin.js';
import { PAGE } from '../../../../ir/locals.js';
import type { Call, Expr } from '../../../../ir/nodes.js';
import { writtenArray } from '../../../../runtime/bee/values/array-cast.js';
import { bee } from '../../../bee.generated.js';
import type { BuiltInConversion } from '../../built-ins.js';
import { isPlace } from '../../lower/typed.js';
import {
  BLANK,
  DATA,
  INTEGER,
  type Kind,
  NUMBER,
  OTHER,
  PUNCTUATION,
  VISITORS,
  WORD,
  convertedKind,
  isOnly,
  kindOfText,
} from '../model/kinds.js';
import { Obstacle } from '../obstacles.js';
import { asArgument, asArray, asNumber } from './coercions.js';
import { asElement } from './slots.js';
import { trustedText } from './trusted.js';
import { type Value, type Writer, helper } from './writer.js';

/** From this position on, a visitor's punctuation in an argument does not count, which an ordinary string cannot say. */
export const FIRST_SYNTAX: ReadonlyMap<Builtin, number> = new Map([
  [bee.merge, 1],
  [bee.setKeys, 1],
  [bee.list, 1],
  [bee.listVal, 1],
  [bee.replacere, 2],
]);

export const NEEDS_PAGE = new Set([bee.strftime, bee.strtotime, bee.shuffle, bee.foundre, bee.match, bee.replacere]);
const COUNTS = new Set([bee.count, bee.strlen, bee.strpos, bee.strtotime]);
const STEPS = new Map<Builtin, '+' | '-'>([
  [bee.increment, '+'],
  [bee.increase, '+'],
  [bee.decrement, '-'],
  [bee.decrease, '-'],
]);
/** These give one element, or all in another order, and take nothing from their arguments. */
const PICKS = new Set([
  bee.pop,
  bee.shift,
  bee.valueAt,
  bee.slice,
  bee.unique,
  bee.values,
  bee.reverse,
  bee.shuffle,
  bee.sort,
  bee.noSysArgs,
]);

export function conversionOf(call: Call, { shape, direct }: BuiltInConversion, writer: Writer): Value {
  const at = new Builder(call.span);
  const [subject, ...rest] = call.args as [Expr, ...Expr[]];
  const given = writer.value(isPlace(subject) ? at.get(subject, 'whole') : subject);
  const args = rest.map(writer.value);
  if (shape.input === 'either') throw new Obstacle('shape', call);
  if (args.slice((FIRST_SYNTAX.get(direct) ?? Infinity) - 1).some(({ kind }) => kind & VISITORS))
    throw new Obstacle('visitorsSyntax', call);
  const input = shape.input === 'array' ? { ...asArray(given), kind: writer.model.elementKind(given.kind) } : given;
  const step = STEPS.get(direct);
  const amount = args[0] ? asNumber(args[0]) : at.literal(1);
  // A sum of two variables can double in each pass, and then has more digits than BEE kept.
  if (step && isOnly(input.kind, INTEGER | BLANK) && amount.kind === 'Literal' && isSmall(amount.value))
    return { expr: at.binary(asNumber(input), step, amount), holding: 'number', kind: INTEGER };
  const changes = shape.alters && shape.input === 'array';
  const expr = helper(
    at,
    direct.name,
    [
      ...(NEEDS_PAGE.has(direct) ? [at.local(PAGE)] : []),
      shape.input === 'array' ? input.expr : asArgument(input),
      ...args.map(asArgument),
    ],
    changes || direct.effects.includes('acts')
      ? ['acts']
      : shape.input === 'array' || direct.returns === 'unknown'
        ? ['state']
        : [],
  );
  // What `replace` looks for is not in its result.
  const added = args
    .slice(direct === bee.replace || direct === bee.replacere ? 1 : 0)
    .reduce((kind, each) => kind | each.kind, 0);
  if (changes && !input.slot) throw new Obstacle('system', call);
  if (changes && input.slot) writer.model.learn(input.slot, asElement(added | (args[0] ? 0 : BLANK)), INTEGER);
  if (direct.returns === 'boolean') return { expr, holding: 'flag', kind: INTEGER };
  if (direct.returns === 'number') return { expr, holding: 'number', kind: COUNTS.has(direct) ? INTEGER : NUMBER };
  if (shape.alters && !changes) return { expr, holding: 'text', kind: NUMBER | (direct === bee.divideBy ? BLANK : 0) };
  const { kind, keys } = kindsOf(direct, shape.input === 'array', input, added);
  return direct.returns === 'string'
    ? { expr, holding: 'text', kind: kind | BLANK }
    : { expr, holding: 'dict', kind, keys };
}

/** The cast `(array)`. */
export function arrayOf({ args: [text], span }: Call, writer: Writer): Value {
  const at = new Builder(span);
  const written = text && literalText(text);
  if (written === undefined) {
    const { expr, kind } = trustedText(text as Expr, 'trusted', writer);
    return {
      expr: helper(at, 'parseArray', [expr], ['state']),
      holding: 'dict',
      kind: kind | BLANK,
      keys: kind | BLANK | INTEGER,
    };
  }
  const entries = writtenArray(written).entries();
  const kindAt = (side: 0 | 1): Kind => entries.reduce((kind, entry) => kind | kindOfText(entry[side]), 0);
  const pairs = entries.map(([key, value]) => [writer.decode(key), at.literal(writer.decode(value))] as const);
  const isList = pairs.length > 0 && pairs.every(([key], index) => key === String(index));
  const keepsOrder = !pairs.some(([key]) => /^(\d+|__proto__)$/.test(key));
  const elements = keepsOrder ? at.fields(pairs) : at.list(pairs.map((pair) => at.list(pair)));
  const expr = isList
    ? helper(
        at,
        'listOf',
        pairs.map(([, value]) => value),
        ['state'],
      )
    : helper(at, 'dict', [elements], ['state']);
  return { expr, holding: 'dict', kind: kindAt(1), keys: kindAt(0) };
}

export function isSmall(value: unknown): boolean {
  return Number.isInteger(value) && Math.abs(Number(value)) < 1e6;
}

function kindsOf(
  direct: Builtin,
  takesArray: boolean,
  { kind, keys = 0 }: Value,
  added: Kind,
): { kind: Kind; keys: Kind } {
  if (!takesArray) {
    const result = asElement(convertedKind(direct, kind, added));
    const isList = direct === bee.split || direct === bee.stringToArray || direct === bee.match;
    return { kind: result, keys: isList ? INTEGER : result | WORD };
  }
  if (PICKS.has(direct)) return { kind, keys: keys | INTEGER };
  if (direct === bee.keys || direct === bee.keyAt) return { kind: keys, keys: INTEGER };
  if (direct === bee.inverse) return { kind: keys, keys: kind };
  if (direct === bee.newKey || direct === bee.newVal) return { kind: INTEGER, keys: INTEGER };
  if (direct === bee.push || direct === bee.unshift)
    return { kind: kind | asElement(added) | BLANK, keys: keys | INTEGER };
  const all =
    kind | keys | asElement(added) | BLANK | OTHER | (direct === bee.present || added === 0 ? PUNCTUATION : 0);
  return { kind: all | (all & VISITORS && DATA), keys: all | INTEGER };
}
