import { plain } from '../../../text/marks.js';
import { type MaybeAsync, whenDone } from '../../core/maybe-async.js';
import type { PageContext } from '../../core/page.js';
import { Fault, Overrun } from '../../core/problem.js';
import { Arguments } from '../flow/arguments.js';
import { findDefined, run, runOrWait } from '../flow/calls.js';
import { checkArray, checkTextSize, checkTimeFor, reserveCopy, reserveElements, reservePieces } from '../limits.js';
import { type Name, commandKey } from '../values/names.js';
import { numberText, toNumber } from '../values/numbers.js';
import { cutAt, joinWith } from '../values/pieces.js';
import { tooManyPieces, unknownConversion } from '../problems.js';
import { type Class, type UserFunction, stateOf } from '../scope/state.js';
import { Table, type Value, asArray, textOf } from '../values/table.js';
import { isDefined, locate, mayChange, set, valueOf } from '../scope/variables.js';

/** A built-in conversion, with what its signature and its comment say. The build makes one for each. */
export interface Conversion {
  readonly names: readonly string[];
  /** `defined` is whether the input exists. */
  readonly input: 'text' | 'array' | 'either' | 'defined';
  /** Whether its argument is cut at commas. */
  readonly cuts: boolean;
  /** Whether it gives `@value` a meaning of its own. */
  readonly isRaw: boolean;
  readonly alters: boolean;
  readonly takesPage: boolean;
  readonly implementation: (...args: never[]) => Value | number | boolean;
}

/** Each piece of an argument takes room on the engine's stack. */
const MAX_PIECES = 20_000;
/** What a conversion of one element leaves behind, at a guess. It makes a long array look at the clock. */
const CALL_BYTES = 1024;

/** A value, or a variable that the conversion may alter. */
export type Input = Value | Name;

/**
 * Applies a built-in conversion where the compiler could not call it directly: its argument is computed, its input may
 * be text or an array, or it alters that input.
 * @builtin sets acts throws request
 */
export function convert(
  page: PageContext,
  input: Input,
  conversion: Conversion,
  argument?: string,
  inBraces: boolean = false,
): Value {
  if (conversion.input === 'defined')
    return callWith(page, conversion, !isName(input) || isDefined(page, input), undefined);
  const altered = isName(input) && conversion.alters && mayChange(page, input) ? input : undefined;
  if (altered && conversion.input === 'array' && altered.element === undefined) {
    const { cell } = locate(page, altered);
    checkTimeFor(page, cell.table?.size ?? 0);
    reserveCopy(page, cell.table);
    if (cell.relative && conversion.names[0] === 'push') cell.relative.hasPushed = true;
    return callWith(page, conversion, (cell.table ??= new Table()), argument);
  }
  const value = isName(input) ? valueOf(page, input) : input;
  if (conversion.input === 'array') {
    const table = conversion.alters ? asArray(value).copy() : asArray(value);
    if (conversion.alters) reserveCopy(page, table);
    return callWith(page, conversion, table, argument);
  }
  if (conversion.input === 'either') return callWith(page, conversion, value, argument);
  const each = (text: string): Value => callWith(page, conversion, text, argument);
  // Braces give one text, and so does an assignment to the input.
  const isList =
    !inBraces && !conversion.alters && typeof value !== 'string' && value.size > 0 && value.get('') === undefined;
  const result = isList ? convertEach(page, value, each) : each(textOf(value));
  if (altered) noteStep(page, altered, conversion, value, result);
  if (altered) set(page, altered, result);
  return result;
}

/**
 * Applies `name` or `name:argument`: a function of the site if there is one, and otherwise a built-in.
 * @builtin sets acts writes throws request
 */
export function convertByName(
  page: PageContext,
  input: Input,
  text: string,
  place: string,
  known?: Conversion,
  inBraces: boolean = false,
): Value {
  page.place = place;
  if (text === '') return isName(input) ? valueOf(page, input) : input;
  const { callee, key, argument } = resolveConversion(page, text, known);
  return applyResolved(page, input, callee, key, argument, inBraces);
}

/**
 * `convertByName`, where the function may be `async`.
 * @builtin sets acts writes throws request async
 */
export async function convertOrWait(
  page: PageContext,
  input: Input,
  text: string,
  place: string,
  known?: Conversion,
  inBraces: boolean = false,
): Promise<Value> {
  page.place = place;
  if (text === '') return isName(input) ? valueOf(page, input) : input;
  const { callee, key, argument } = resolveConversion(page, text, known);
  return applyOrWait(page, input, callee, key, argument, inBraces);
}

/**
 * `var name conv=...` with no value: the result is assigned back, unless the conversion alters its input itself.
 * @builtin sets acts writes throws request
 */
export function convertInPlace(
  page: PageContext,
  variable: Name,
  text: string,
  place: string,
  known?: Conversion,
): MaybeAsync<void> {
  page.place = place;
  if (text === '') return undefined;
  const { callee, key, argument } = resolveConversion(page, text, known);
  return whenDone(applyOrWait(page, variable, callee, key, argument, false), (result) => {
    if (!('alters' in callee && callee.alters)) set(page, variable, result);
  });
}

/**
 * What a conversion returned, as BEE holds it.
 * @builtin pure
 */
export function toText(result: number | boolean): string {
  return numberText(Number(result));
}

/** `known` is a built-in that the compiler saw in the text, and that is at hand even if the others are not. */
export function resolveConversion(
  page: PageContext,
  text: string,
  known?: Conversion,
): { callee: UserFunction | Conversion; key: string; argument: string | undefined } {
  const colon = text.indexOf(':');
  const key = commandKey(colon < 0 ? text : text.slice(0, colon));
  const callee =
    findDefined(page, key, 'conversions') ??
    (known?.names.includes(key) ? known : stateOf(page).macros?.conversions.get(key));
  if (!callee) throw new Fault(unknownConversion(key));
  return { callee, key, argument: colon < 0 ? undefined : text.slice(colon + 1) };
}

export function applyResolved(
  page: PageContext,
  input: Input,
  callee: UserFunction | Conversion,
  key: string,
  argument: string | undefined,
  inBraces: boolean,
): Value {
  if ('alters' in callee) return convert(page, input, callee, argument, inBraces);
  return conversionResult(run(page, callee, key, conversionArguments(page, input, key, argument)));
}

/** `applyResolved`, where the caller can wait. */
export function applyOrWait(...call: Parameters<typeof applyResolved>): MaybeAsync<Value> {
  const [page, input, callee, key, argument] = call;
  if ('alters' in callee) return applyResolved(...call);
  return whenDone(runOrWait(page, callee, key, conversionArguments(page, input, key, argument)), conversionResult);
}

/** What a function gets when it serves as a conversion. */
export function conversionArguments(
  page: PageContext,
  input: Input,
  key: string,
  argument: string | undefined,
): Arguments {
  const value = isName(input) ? valueOf(page, input) : input;
  const pairs: Value[] = ['value', textOf(value), 'values', value];
  if (argument !== undefined) {
    const fill = (text: string): string => withInput(page, text, value);
    reservePieces(page, argument, ',');
    pairs.push('arg', fill(argument), 'args', Table.list(argument.split(',').map(fill)));
  }
  return new Arguments(key, pairs);
}

export function conversionResult(results: Class | undefined): Value {
  const result = results?.get('result')?.table ?? '';
  return typeof result !== 'string' && result.size === 1 ? (result.get('') ?? result) : result;
}

/** Notes what a counter has added to a stored variable. */
function noteStep(
  page: PageContext,
  variable: Name,
  { names: [name = ''] }: Conversion,
  before: Value,
  after: Value,
): void {
  const { cell, key = '' } = locate(page, variable);
  const steps = /^[-+]/.test(name) ? cell.relative?.steps : undefined;
  steps?.set(plain(key), (steps.get(plain(key)) ?? 0) + toNumber(textOf(after)) - toNumber(textOf(before)));
}

export function isName(input: Input): input is Name {
  return typeof input !== 'string' && !(input instanceof Table);
}

function convertEach(page: PageContext, table: Table, change: (text: string) => Value): Table {
  const result = new Table();
  reserveElements(page, table.size);
  for (const [key, text] of table.entries()) {
    page.allocate(text.length + CALL_BYTES);
    result.set(key, textOf(change(text)));
    checkArray(page, result);
  }
  return result;
}

/** The argument is cut first, so that a comma in the input cuts nothing. A visitor's comma is marked, and never does. */
function callWith(
  page: PageContext,
  { implementation, cuts, isRaw, takesPage }: Conversion,
  input: Value | boolean,
  argument: string | undefined,
): Value {
  const pieces = argument === undefined ? [] : cuts ? argument.split(',', MAX_PIECES + 1) : [argument];
  if (pieces.length > MAX_PIECES) throw new Overrun(tooManyPieces(MAX_PIECES));
  checkTimeFor(page, argument?.length ?? 0);
  const args = isRaw || typeof input === 'boolean' ? pieces : pieces.map((piece) => withInput(page, piece, input));
  const result = implementation(...((takesPage ? [page, input, ...args] : [input, ...args]) as never[]));
  if (typeof result === 'string') checkTextSize(page, result.length);
  else if (result instanceof Table) checkArray(page, result);
  return typeof result === 'number' || typeof result === 'boolean' ? toText(result) : result;
}

function withInput(page: PageContext, text: string, input: Value): string {
  return text.includes('@value') ? joinWith(page, cutAt(page, text, '@value'), textOf(input)) : text;
}
