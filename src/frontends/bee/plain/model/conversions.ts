// Conversions whose argument the exact form cuts and fills in at run time.
import { Builder, literalText } from '../../../../ir/builder.js';
import { arityOf } from '../../../../ir/builtin.js';
import type { Call, Dispatch, Evaluate, Expr } from '../../../../ir/nodes.js';
import { openQuoteAfter } from '../../../../runtime/bee/macros/conditions.js';
import { bee } from '../../../bee.generated.js';
import { CONVERSIONS, CONVERSION_OF } from '../../built-ins.js';
import { asText, asValue, isPlace, mayBeArray } from '../../lower/typed.js';
import { Obstacle } from '../obstacles.js';
import { FITS, SINGLE, callOf } from './markers.js';
import { isQuiet } from './places.js';

/** A call of `convert` as one of its conversion. `byName` is what runs if the call has a name that is no built-in's. */
export function directConversion(call: Call, byName?: Dispatch): Expr {
  const at = new Builder(call.span);
  const [input, descriptor, argument, inBraces] = call.args as [Expr, Expr, ...(Expr | undefined)[]];
  const known =
    descriptor.kind === 'Call' ? CONVERSION_OF.get(descriptor.callee) : CONVERSIONS.get(literalText(descriptor) ?? '');
  if (!known) return byName ?? call;
  const { shape, direct } = known;
  if (shape.input === 'defined') return isPlace(input) ? at.get(input, 'defined') : at.literal('1');
  const isOneText =
    isGiven(inBraces) || shape.alters || (isPlace(input) ? input.kind !== 'Evaluate' && input.key : !mayBeArray(input));
  const text = isOneText ? asText(at, input) : at.call(SINGLE, asValue(at, input));
  const pieces = isGiven(argument) ? piecesOf(at, argument as Expr, shape.cuts) : [];
  const args = pieces
    .slice(0, arityOf(direct).most - 1)
    .map((piece) => (shape.isRaw ? piece : filledWith(at, piece, text)));
  if (shape.input === 'either') return at.call(direct, asValue(at, input), ...args);
  if (shape.input === 'array') {
    // An operand that is a variable is one that the conversion changes.
    const isAltered = shape.alters && isPlace(input) && input.kind !== 'Evaluate' && !input.key;
    if (shape.alters && !isAltered) throw new Obstacle('shape', call);
    return at.call(direct, isAltered ? input : at.call(bee.asArray, asValue(at, input)), ...args);
  }
  const result = at.call(direct, text, ...args);
  if (!shape.alters || !isPlace(input)) return result;
  if (!isQuiet(input)) throw new Obstacle('order', call);
  return { kind: 'After', body: [at.set(input, result)], value: at.get(input), span: call.span };
}

/** The conversion `if`, on a text. */
export function expectedChoice(call: Call): Expr {
  const at = new Builder(call.span);
  const [input, condition = at.literal(''), alternative = at.literal('')] = call.args as [Expr, ...Expr[]];
  if (!isQuiet(input)) throw new Obstacle('order', call);
  const text = callOf(input, bee.temporary) ? asText(at, input) : at.call(SINGLE, input);
  const [parts, holes] = [new Array<string | number>(), new Array<Evaluate['holes'][number]>()];
  let quote = '';
  for (const part of partsOf(filledWith(at, condition, text))) {
    const written = literalText(part);
    if (written !== undefined) quote = openQuoteAfter(written, quote);
    parts.push(written ?? holes.push({ value: part, role: quote ? 'quoted' : 'operand' }) - 1);
  }
  const test: Evaluate = { kind: 'Evaluate', syntax: 'condition', canName: false, parts, holes, span: call.span };
  return at.choice(test, text, filledWith(at, alternative, text));
}

export function partsOf(text: Expr): readonly Expr[] {
  return text.kind === 'Concat' ? text.parts.flatMap(partsOf) : [text];
}

/** Cuts a text at the commas that are written in it. */
export function piecesOf(at: Builder, text: Expr, cuts: boolean): Expr[] {
  const pieces: (Expr | string)[][] = [[]];
  for (const part of partsOf(text)) {
    const written = literalText(part);
    const [first = '', ...rest] = written === undefined ? [] : cuts ? written.split(',') : [written];
    const value = callOf(part, bee.protectQuotes)?.args[0] ?? part;
    pieces.at(-1)?.push(written === undefined ? at.call(FITS, value, cuts ? 'piece' : 'filled') : first);
    for (const each of rest) pieces.push([each]);
  }
  return pieces.map((parts) => at.concat(parts));
}

function filledWith(at: Builder, text: Expr, input: Expr): Expr {
  const parts = partsOf(text).flatMap((part): (Expr | string)[] => {
    const runs = literalText(part)?.split('@value');
    if (runs && runs.length > 1 && !isQuiet(input)) throw new Obstacle('order', text);
    return runs?.flatMap((run, index) => (index === 0 ? [run] : [input, run])) ?? [part];
  });
  return at.concat(parts);
}

function isGiven(argument: Expr | undefined): boolean {
  return argument !== undefined && !(argument.kind === 'Literal' && argument.value === undefined);
}
