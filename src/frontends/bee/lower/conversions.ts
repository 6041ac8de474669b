import { type Builder, literalText } from '../../../ir/builder.js';
import { type Builtin, arityOf } from '../../../ir/builtin.js';
import type { Block, Dispatch, Expr, Place } from '../../../ir/nodes.js';
import { STORED_CLASSES } from '../../../runtime/bee/scope/cells.js';
import { commandKey } from '../../../runtime/bee/values/names.js';
import { bee } from '../../bee.generated.js';
import { type BuiltInConversion, CONVERSIONS } from '../built-ins.js';
import type { Context } from './context.js';
import { reviewPattern } from './patterns.js';
import { type Input, asText, asValue, isKnown, isPlace, mayBeArray } from './typed.js';

/** A conversion as it stands in the source. Each part is a literal if it has no braces. */
export interface Applied {
  readonly name: Expr;
  readonly argument: Expr | undefined;
  /** In place of the argument: a second array, and the built-in that takes the two. */
  readonly other?: { readonly builtin: Builtin; readonly array: Input };
}

/** How a `Dispatch` is written. The last three are conversions: in braces, in `conv`, and in `conv` with no value. */
export type Form = 'command' | 'tag' | 'braces' | 'conv' | 'in place';

/** In braces, a conversion of text takes the default element of a variable. Elsewhere it may take each element. */
export function lowerConversion(
  at: Builder,
  input: Input,
  applied: Applied,
  inBraces: boolean,
  context: Context,
): Expr {
  const { other } = applied;
  if (other)
    return at.call(other.builtin, ...[input, other.array].map((each) => at.call(bee.asArray, asValue(at, each))));
  const known = builtInOf(applied, context);
  if (!known) return dispatch(at, input, applied, inBraces ? 'braces' : 'conv');
  reviewPattern(at, known.direct, applied.argument, context);
  const args = directArguments(known, applied.argument);
  return (
    (args && callDirectly(at, input, known, args, inBraces)) ??
    at.call(bee.convert, asInput(at, input), at.call(known.descriptor), applied.argument, inBraces || undefined)
  );
}

/** `var name conv=...`. */
export function lowerInPlace(at: Builder, variable: Place, applied: Applied, context: Context): Block {
  const known = builtInOf(applied, context);
  const convert = (): Expr => lowerConversion(at, variable, applied, false, context);
  if (known?.shape.alters) {
    const result = convert();
    // Nothing needs the new value to be read back.
    return result.kind === 'After' ? result.body : [at.do(result)];
  }
  if (applied.other || (isKnown(variable) && (known || !mayBeBuiltIn(applied))))
    return [at.set(variable, asValue(at, convert()))];
  return [at.do(dispatch(at, variable, applied, 'in place'))];
}

/** The name under which the site may have defined a conversion. Nothing, if that is certainly a built-in. */
export function calledBy(at: Builder, name: Expr, context: Context): Expr | undefined {
  const written = literalText(name);
  if (written === undefined) return name;
  return builtInOf({ name, argument: undefined }, context) ? undefined : at.literal(commandKey(written));
}

/** Nothing, if the argument must be cut or filled in at run time. */
export function directArguments(
  { shape, direct }: BuiltInConversion,
  argument: Expr | undefined,
): (Expr | string)[] | undefined {
  if (!argument) return [];
  const text = literalText(argument);
  if (text === undefined) return shape.isRaw && !shape.cuts ? [argument] : undefined;
  if (text.includes('@value') && !shape.isRaw) return undefined;
  return (shape.cuts ? text.split(',') : [text]).slice(0, arityOf(direct).most - 1);
}

/** A site's own function hides a built-in of the same name, but only once it is defined. */
function builtInOf({ name }: Applied, { overrides }: Context): BuiltInConversion | undefined {
  const key = commandKey(literalText(name) ?? '');
  return overrides.conversions.has(key) ? undefined : CONVERSIONS.get(key);
}

function mayBeBuiltIn({ name }: Applied): boolean {
  const written = literalText(name);
  return !written || CONVERSIONS.has(commandKey(written));
}

/** Only a built-in can alter its input, so any other conversion gets the variable's value. */
function dispatch(at: Builder, input: Input, applied: Applied, form: Form): Dispatch {
  const written = literalText(applied.name);
  const value = form === 'in place' || mayBeBuiltIn(applied) ? asInput(at, input) : asValue(at, input);
  return {
    kind: 'Dispatch',
    name: written ? at.literal(commandKey(written) || written) : applied.name,
    args: [['value', value], ...(applied.argument ? [['arg', applied.argument] as const] : [])],
    form,
    span: at.span,
  };
}

function callDirectly(
  at: Builder,
  input: Input,
  { shape, direct }: BuiltInConversion,
  args: readonly (Expr | string)[],
  inBraces: boolean,
): Expr | undefined {
  const call = (subject: Expr): Expr => at.call(direct, subject, ...args);
  if (shape.input === 'defined') return isPlace(input) ? at.get(input, 'defined') : undefined;
  if (shape.alters) {
    // `convert` tells the store what was counted.
    if (shape.input !== 'text' || input.kind !== 'Variable' || !isKnown(input) || STORED_CLASSES.has(input.group))
      return undefined;
    return {
      kind: 'After',
      body: [at.set(input, asText(at, call(at.get(input))))],
      value: at.get(input),
      span: at.span,
    };
  }
  if (shape.input === 'array') return call(at.call(bee.asArray, asValue(at, input)));
  if (shape.input === 'either') return call(asValue(at, input));
  const isOneText = inBraces || (isPlace(input) ? input.kind === 'Variable' && input.key : !mayBeArray(input));
  return isOneText ? call(asText(at, input)) : undefined;
}

function asInput(at: Builder, input: Input): Expr {
  return isPlace(input) ? input : asValue(at, input);
}
