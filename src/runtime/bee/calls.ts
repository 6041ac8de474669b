import { lowerAscii } from '../bytes.js';
import { plain } from '../marks.js';
import type { PageContext } from '../page.js';
import { Fault } from '../problem.js';
import { RESULT_CLASSES, classOf } from './cells.js';
import type { Extensions } from './extensions.js';
import { MAX_CALL_DEPTH } from './limits.js';
import { commandKey, foldName } from './names.js';
import { overLimit, unknownCommand } from './problems.js';
import { type Class, type Context, type UserFunction, cellIn, classIn, stateOf } from './state.js';
import { isTimed, logDebug } from './system/debug.js';
import { Table, type Value } from './table.js';

/**
 * The latest definition of a name wins. `absolutes` are the arguments that it takes unexpanded.
 * @builtin acts
 */
export function define(
  page: PageContext,
  name: string,
  body: UserFunction['body'],
  supplyDefaults?: UserFunction['supplyDefaults'],
  ...absolutes: readonly string[]
): void {
  stateOf(page).functions.set(name, { body, supplyDefaults, absolutes, frame: page.frame });
}

/** @builtin state */
export function lacks(args: Class, name: string): boolean {
  return !args.has(name);
}

/**
 * Arguments go by value.
 * @builtin acts
 */
export function supply(args: Class, name: string, value: Value): void {
  args.set(name, { table: typeof value === 'string' ? Table.of(value) : value.copy() });
}

/**
 * Calls a function. `pairs` are the arguments' names and values, in turn.
 * @builtin acts writes throws
 */
export function call(page: PageContext, name: string, place: string, ...pairs: readonly Value[]): void {
  page.place = place;
  publish(page, name, run(page, findFunction(page, name), name, argumentsOf(name, pairs)));
}

/**
 * `object%name`: the object's table of methods says which function runs.
 * @builtin acts writes throws
 */
export function callMethod(
  page: PageContext,
  object: string,
  name: string,
  place: string,
  ...pairs: readonly Value[]
): void {
  page.place = place;
  const { self } = stateOf(page).context;
  const own = object === 'this' && self ? self : { name: object, variables: classOf(page, plain(object)) };
  const args = argumentsOf(name, [...pairs, 'this', own.name]);
  publish(page, name, run(page, findFunction(page, methodOf(page, object, name)), name, args, own));
}

/**
 * A call whose `tag` is computed. An unnamed value comes under the blank name.
 * @builtin acts writes throws
 */
export function callComputed(page: PageContext, tag: string, place: string, ...pairs: readonly Value[]): void {
  const mark = tag.indexOf('%');
  const name = commandKey(tag.slice(mark + 1));
  const named = pairs.map((item, index) => (index % 2 === 0 && item === '' ? foldName(name) : item));
  if (mark < 0) call(page, name, place, ...named);
  else callMethod(page, tag.slice(0, mark), name, place, ...named);
}

/**
 * The name of the function that a computed `tag` would run.
 * @builtin state
 */
export function calleeOf(page: PageContext, tag: string): string {
  const mark = tag.indexOf('%');
  return mark < 0 ? commandKey(tag) : methodOf(page, tag.slice(0, mark), commandKey(tag.slice(mark + 1)));
}

/**
 * The name of the function that a method call would run.
 * @builtin state
 */
export function methodOf(page: PageContext, object: string, name: string): string {
  return commandKey(classOf(page, plain(object)).get('function')?.table?.get(lowerAscii(name)) || name);
}

/**
 * Whether the function now defined under a name takes an argument unexpanded.
 * @builtin state
 */
export function takesAbsolute(page: PageContext, name: string, argument: string): boolean {
  return stateOf(page).functions.get(name)?.absolutes.includes(argument) ?? false;
}

/** Runs a function in a context of its own, and gives its `result`, `status` and `message`. */
export function run(
  page: PageContext,
  callee: UserFunction,
  functionName: string,
  args: Class,
  self?: Context['self'],
): Class | undefined {
  const state = stateOf(page);
  const caller = state.context;
  const { frame, place } = page;
  if (caller.depth >= MAX_CALL_DEPTH)
    throw new Fault(overLimit('calls inside each other', MAX_CALL_DEPTH, 'Look for a recursion that never ends.'));
  page.frame = callee.frame.depth === frame.depth ? callee.frame : { ...callee.frame, depth: frame.depth };
  callee.supplyDefaults?.(page, args);
  const context: Context = {
    classes: undefined,
    caller,
    depth: caller.depth + 1,
    functionName,
    args,
    self,
    results: undefined,
  };
  const started = isTimed(page, context.depth) ? performance.now() : undefined;
  state.context = context;
  callee.body(page);
  state.context = caller;
  page.frame = frame;
  page.place = place;
  if (started !== undefined) logDebug(page, `${functionName} took ${(performance.now() - started).toFixed(3)} ms`);
  return context.results;
}

export function argumentsOf(tag: string, pairs: readonly Value[]): Class {
  const args: Class = new Map();
  supply(args, 'tag', tag);
  for (let index = 0; index < pairs.length; index += 2) supply(args, pairs[index] as string, pairs[index + 1] ?? '');
  return args;
}

/** The results go under the name that was called. One that the function never set leaves that name undefined. */
export function publish(page: PageContext, name: string, results: Class | undefined): void {
  const { system } = stateOf(page);
  if (!results && !system.has('result') && !system.has('status') && !system.has('message')) return;
  const key = name.includes('_') ? foldName(name) : name;
  for (const className of RESULT_CLASSES) {
    const table = results?.get(className)?.table;
    const cell = table ? cellIn(classIn(system, className), key) : system.get(className)?.get(key);
    if (cell) cell.table = table;
  }
}

/** The site's BEE function of this name, or else that of its module. No marked name has one. */
export function findDefined(page: PageContext, name: string, kind: keyof Extensions): UserFunction | undefined {
  const defined = stateOf(page).functions.get(name);
  const body = defined ? undefined : page.world.extensions?.[kind].get(name);
  return body ? { body, supplyDefaults: undefined, absolutes: [], frame: page.frame } : defined;
}

function findFunction(page: PageContext, name: string): UserFunction {
  const found = findDefined(page, name, 'commands');
  if (!found) throw new Fault(unknownCommand(name));
  return found;
}
