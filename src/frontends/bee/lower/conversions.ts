import type { Builder } from '../../../ir/builder.js';
import { type Builtin, arityOf } from '../../../ir/builtin.js';
import type { Block, Expr } from '../../../ir/nodes.js';
import { STORED_CLASSES } from '../../../runtime/bee/scope/cells.js';
import { allConversions } from '../../../runtime/bee/conversions.generated.js';
import type { Conversion } from '../../../runtime/bee/conversions/convert.js';
import { commandKey } from '../../../runtime/bee/values/names.js';
import { unknownConversion } from '../../../runtime/bee/problems.js';
import { bee } from '../../bee.generated.js';
import type { Context } from './context.js';
import { reviewPattern } from './patterns.js';
import { type Input, type Typed, type Variable, asText, asValue, setsPlace } from './typed.js';

/** A conversion as it stands in the source. */
export interface Applied {
  /** Absent if it is computed. */
  readonly name: string | undefined;
  /** A literal if it has no braces. */
  readonly argument: Expr | undefined;
  /** The name, the colon and the argument. */
  readonly whole: () => Expr;
}

interface Known {
  readonly shape: Conversion;
  readonly direct: Builtin;
  /** Gives `shape` at run time. */
  readonly descriptor: Builtin;
}

const BY_SPELLING = new Map([
  ...Object.values(bee).map((builtin) => [builtin.name.toLowerCase(), builtin] as const),
  ...Object.values(bee).flatMap((builtin) => builtin.spellings.map((spelling) => [spelling, builtin] as const)),
]);
const BUILT_IN: ReadonlyMap<string, Known> = new Map(
  allConversions().flatMap((shape) => {
    const direct = BY_SPELLING.get(shape.names[0] ?? '');
    if (!direct) return [];
    const descriptor: Builtin = {
      ...direct,
      name: `${direct.name}Conversion`,
      takesPage: false,
      parameters: [],
      returns: 'unknown',
      effects: [],
      implementation: () => shape,
    };
    return shape.names.map((name) => [name, { shape, direct, descriptor }] as const);
  }),
);

/** In braces, a conversion of text takes the default element of a variable. Elsewhere it may take each element. */
export function lowerConversion(
  at: Builder,
  input: Input,
  applied: Applied,
  inBraces: boolean,
  context: Context,
): Typed {
  const known = builtInOf(applied, context);
  if (!known) {
    return {
      type: 'value',
      expr: at.call(
        waits(applied.name, context) ? bee.convertByNameWaiting : bee.convertByName,
        asInput(at, input),
        applied.whole(),
        at.place(),
        descriptorOf(at, applied.name, context),
        inBraces || undefined,
      ),
    };
  }
  reviewPattern(at, known.direct, applied.argument, context);
  const args = directArguments(known, applied.argument);
  const direct = args && callDirectly(at, input, known, args, inBraces);
  if (direct) return direct;
  const placed = at.call(bee.at, at.place(), asInput(at, input));
  return {
    type: 'value',
    expr: at.call(bee.convert, placed, at.call(known.descriptor), applied.argument, inBraces || undefined),
  };
}

/** `var name conv=...`. */
export function lowerInPlace(at: Builder, variable: Variable, applied: Applied, context: Context): Block {
  const known = builtInOf(applied, context);
  if (known?.shape.alters) {
    const { expr } = lowerConversion(at, variable, applied, false, context);
    // Nothing needs the new value to be read back.
    return [at.do(expr.kind === 'Call' && expr.callee === bee.read && expr.args[0] ? expr.args[0] : expr)];
  }
  if (known && variable.name)
    return [at.run(bee.set, variable.expr, asValue(at, lowerConversion(at, variable, applied, false, context)))];
  return [
    at.run(
      waits(applied.name, context) ? bee.convertInPlaceWaiting : bee.convertInPlace,
      asInput(at, variable),
      applied.whole(),
      at.place(),
      descriptorOf(at, applied.name, context),
    ),
  ];
}

/** For a conversion that is found by its name at run time: the built-in that it falls back to, if there is one. */
export function descriptorOf(at: Builder, name: string | undefined, context: Context): Expr | undefined {
  context.needsMacros ||= name === undefined;
  if (name === undefined) return undefined;
  const key = commandKey(name);
  const known = BUILT_IN.get(key);
  if (!known && !isDefinedBySite(key, context)) {
    context.warnOfUnknown(
      at,
      unknownConversion(key),
      key,
      BUILT_IN.keys(),
      "Define a function of that name, or supply it from the site's module.",
    );
  }
  return known && at.call(known.descriptor);
}

/** Whether the conversion of this name, or one whose name is computed, can wait. */
export function waits(name: string | undefined, context: Context): boolean {
  return name === undefined
    ? context.inventory.waits()
    : isDefinedBySite(commandKey(name), context) && context.inventory.waits(commandKey(name));
}

/** A site's own function hides a built-in of the same name, but only once it is defined. */
function builtInOf({ name }: Applied, context: Context): Known | undefined {
  const key = commandKey(name ?? '');
  return isDefinedBySite(key, context) ? undefined : BUILT_IN.get(key);
}

function isDefinedBySite(key: string, { inventory, options }: Context): boolean {
  return inventory.functions.has(key) || (options.bee?.extensions?.conversions.has(key) ?? false);
}

/** Nothing, if the argument must be cut or filled in at run time. */
function directArguments({ shape, direct }: Known, argument: Expr | undefined): (Expr | string)[] | undefined {
  if (!argument) return [];
  if (argument.kind !== 'Literal') return shape.isRaw && !shape.cuts ? [argument] : undefined;
  const text = String(argument.value);
  if (text.includes('@value') && !shape.isRaw) return undefined;
  return (shape.cuts ? text.split(',') : [text]).slice(0, arityOf(direct).most - 1);
}

function callDirectly(
  at: Builder,
  input: Input,
  { shape, direct }: Known,
  args: readonly (Expr | string)[],
  inBraces: boolean,
): Typed | undefined {
  const call = (subject: Expr): Typed => {
    const needsPlace = direct.effects.some((effect) => effect === 'throws' || effect === 'acts') && !setsPlace(subject);
    const { returns } = direct;
    const type = returns === 'string' ? 'text' : returns === 'number' || returns === 'boolean' ? returns : 'value';
    return { type, expr: at.call(direct, needsPlace ? at.call(bee.at, at.place(), subject) : subject, ...args) };
  };
  if (shape.input === 'defined')
    return input.type === 'variable' ? { type: 'boolean', expr: at.call(bee.isDefined, input.expr) } : undefined;
  if (shape.alters) {
    // `convert` tells the store what was counted.
    if (shape.input !== 'text' || input.type !== 'variable' || !input.name || STORED_CLASSES.has(input.name.className))
      return undefined;
    return {
      type: 'text',
      expr: at.call(bee.read, at.call(bee.set, input.expr, call(asText(at, input)).expr), at.place()),
    };
  }
  if (shape.input === 'array') return call(at.call(bee.asArray, asValue(at, input)));
  if (shape.input === 'either') return call(asValue(at, input));
  const isOneText =
    inBraces || (input.type === 'variable' ? input.name?.element !== undefined : input.type !== 'value');
  return isOneText ? call(asText(at, input)) : undefined;
}

function asInput(at: Builder, input: Input): Expr {
  if (input.type !== 'variable') return asValue(at, input);
  return input.expr.kind === 'Literal' ? at.call(bee.ref, 'value', input.expr) : input.expr;
}
