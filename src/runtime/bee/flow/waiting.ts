// The forms of a call, a conversion and an include for what may wait, as for a database. All other code needs no promise.

import type { Template } from '../../core/files.js';
import type { PageContext, Target } from '../../core/page.js';
import { Arguments } from './arguments.js';
import { beginCall, computedCall, endCall, findFunction, methodCall, publish } from './calls.js';
import {
  type Conversion,
  type Input,
  applyResolved,
  conversionArguments,
  conversionResult,
  isName,
  resolveConversion,
} from '../conversions/convert.js';
import { finishReference, referenceIn, startReference } from '../macros/evaluator.js';
import { checkIncludeDepth, findInclude } from './includes.js';
import type { Name } from '../values/names.js';
import { type Class, type Context, type UserFunction, stateOf } from '../scope/state.js';
import type { Value } from '../values/table.js';
import { set, valueOf } from '../scope/variables.js';

/** @builtin acts writes throws async */
export async function callWaiting(page: PageContext, name: string, place: string, ...pairs: Value[]): Promise<void> {
  page.place = place;
  publish(page, name, await runWaiting(page, findFunction(page, name), name, new Arguments(name, pairs)));
}

/** @builtin acts writes throws async */
export async function callMethodWaiting(
  page: PageContext,
  object: string,
  name: string,
  place: string,
  ...pairs: readonly Value[]
): Promise<void> {
  page.place = place;
  const { callee, args, self } = methodCall(page, object, name, pairs);
  publish(page, name, await runWaiting(page, callee, name, args, self));
}

/** @builtin acts writes throws async */
export function callComputedWaiting(
  page: PageContext,
  tag: string,
  place: string,
  ...pairs: readonly Value[]
): Promise<void> {
  const { object, name, named } = computedCall(tag, pairs);
  return object === undefined
    ? callWaiting(page, name, place, ...named)
    : callMethodWaiting(page, object, name, place, ...named);
}

/** @builtin acts writes throws request async */
export async function convertByNameWaiting(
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
  return applyWaiting(page, input, callee, key, argument, inBraces);
}

/** @builtin acts writes throws request async */
export async function convertInPlaceWaiting(
  page: PageContext,
  variable: Name,
  text: string,
  place: string,
  known?: Conversion,
): Promise<void> {
  page.place = place;
  if (text === '') return;
  const { callee, key, argument } = resolveConversion(page, text, known);
  const result = await applyWaiting(page, variable, callee, key, argument, false);
  if (!('alters' in callee && callee.alters)) set(page, variable, result);
}

/** @builtin acts writes throws request async */
export async function lookUpWaiting(
  page: PageContext,
  text: string,
  place: string,
  opening: string,
  known?: Conversion,
): Promise<string> {
  const reference = referenceIn(page, text, place);
  if (!reference) return `${opening}${text}}`;
  const input = startReference(page, reference);
  const { conversion } = reference;
  const { callee, key = '' } = conversion ? resolveConversion(page, conversion.name, known) : {};
  return finishReference(
    page,
    reference,
    callee ? await applyWaiting(page, input, callee, key, conversion?.argument ?? undefined, true) : input,
    place,
  );
}

/** @builtin acts writes throws async */
export async function includeWaiting(
  page: PageContext,
  template: Template,
  target: Target,
  place: string = page.place,
): Promise<boolean> {
  checkIncludeDepth(page, place);
  await page.enterWaiting(template, target, place);
  return true;
}

/** @builtin acts writes throws files async */
export function includePathWaiting(page: PageContext, path: string, place: string): Promise<boolean> {
  return includeWaiting(page, ...findInclude(page, path, place), place);
}

export async function runWaiting(
  page: PageContext,
  callee: UserFunction,
  functionName: string,
  args: Arguments,
  self?: Context['self'],
): Promise<Class | undefined> {
  const call = beginCall(page, callee, functionName, args, self);
  await callee.supplyDefaults?.(page, args);
  stateOf(page).context = call;
  await callee.body(page);
  return endCall(page, call);
}

async function applyWaiting(
  page: PageContext,
  input: Input,
  callee: UserFunction | Conversion,
  key: string,
  argument: string | undefined,
  inBraces: boolean,
): Promise<Value> {
  if ('alters' in callee) return applyResolved(page, input, callee, key, argument, inBraces);
  return conversionResult(await runWaiting(page, callee, key, conversionArguments(page, input, key, argument)));
}
