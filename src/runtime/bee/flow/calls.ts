import { plain } from '../../../text/marks.js';
import { type MaybeAsync, whenDone } from '../../core/maybe-async.js';
import type { Frame, PageContext } from '../../core/page.js';
import { Fault } from '../../core/problem.js';
import { Arguments } from './arguments.js';
import { RESULT_CLASSES, classOf } from '../scope/cells.js';
import type { Extensions } from '../extensions.js';
import { DEFAULT_CALL_DEPTH, overrun } from '../limits.js';
import { commandKey, foldName } from '../values/names.js';
import { cannotWait, unknownCommand } from '../problems.js';
import { type Class, type Context, type UserFunction, cellIn, stateOf, systemClass } from '../scope/state.js';
import { isTimed, logDebug } from '../system/debug.js';
import type { Value } from '../values/table.js';

/** A call under way: its context, and what its caller gets back. */
export interface Call extends Context {
  readonly caller: Context;
  readonly frame: Frame;
  readonly place: string;
  readonly started: number | undefined;
}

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
  stateOf(page).functions.set(name, {
    body,
    supplyDefaults,
    absolutes,
    frame: page.frame,
    waits: isAsync(body) || isAsync(supplyDefaults),
  });
}

/**
 * Calls a function. `pairs` are the arguments' names and values, in turn. If that is `async`, await the call.
 * @builtin sets acts writes throws
 */
export function call(page: PageContext, name: string, place: string, ...pairs: Value[]): MaybeAsync<void> {
  page.place = place;
  return runAndPublish(page, findFunction(page, name), name, new Arguments(name, pairs), undefined);
}

/**
 * `object%name`: the object's table of methods says which function runs.
 * @builtin sets acts writes throws
 */
export function callMethod(
  page: PageContext,
  object: string,
  name: string,
  place: string,
  ...pairs: readonly Value[]
): MaybeAsync<void> {
  page.place = place;
  const { callee, args, self } = methodCall(page, object, name, pairs);
  return runAndPublish(page, callee, name, args, self);
}

export function methodCall(
  page: PageContext,
  object: string,
  name: string,
  pairs: readonly Value[],
): Pick<Context, 'args' | 'self'> & { callee: UserFunction } {
  const outer = stateOf(page).context.self;
  const self = object === 'this' && outer ? outer : { name: object, variables: classOf(page, plain(object)) };
  return {
    callee: findFunction(page, methodOf(page, object, name)),
    args: new Arguments(name, [...pairs, 'this', self.name]),
    self,
  };
}

/**
 * A call whose `tag` is computed. An unnamed value comes under the blank name.
 * @builtin sets acts writes throws
 */
export function callComputed(
  page: PageContext,
  tag: string,
  place: string,
  ...pairs: readonly Value[]
): MaybeAsync<void> {
  const { object, name, named } = computedCall(tag, pairs);
  return object === undefined ? call(page, name, place, ...named) : callMethod(page, object, name, place, ...named);
}

export function computedCall(
  tag: string,
  pairs: readonly Value[],
): { object: string | undefined; name: string; named: Value[] } {
  const mark = tag.indexOf('%');
  const name = commandKey(tag.slice(mark + 1));
  const named = pairs.map((item, index) => (index % 2 === 0 && item === '' ? foldName(name) : item));
  return { object: mark < 0 ? undefined : tag.slice(0, mark), name, named };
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
  return commandKey(classOf(page, plain(object)).get('function')?.table?.ignoringCase().get(name) || name);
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
  args: Arguments,
  self?: Context['self'],
): Class | undefined {
  if (callee.waits) throw new Fault(cannotWait(functionName));
  const begun = beginCall(page, callee, functionName, args, self);
  void callee.supplyDefaults?.(page, args);
  stateOf(page).context = begun;
  void callee.body(page);
  return endCall(page, begun);
}

/** `run`, where the caller can wait. */
export function runOrWait(
  page: PageContext,
  callee: UserFunction,
  functionName: string,
  args: Arguments,
  self?: Context['self'],
): MaybeAsync<Class | undefined> {
  if (!callee.waits) return run(page, callee, functionName, args, self);
  const begun = beginCall(page, callee, functionName, args, self);
  const finished = whenDone(callee.supplyDefaults?.(page, args), () => {
    stateOf(page).context = begun;
    return callee.body(page);
  });
  return whenDone(finished, () => endCall(page, begun));
}

function runAndPublish(
  page: PageContext,
  callee: UserFunction,
  name: string,
  args: Arguments,
  self: Context['self'],
): MaybeAsync<void> {
  const results = runOrWait(page, callee, name, args, self);
  return results instanceof Promise ? results.then((done) => publish(page, name, done)) : publish(page, name, results);
}

/** The defaults are then supplied in the caller's context, and the body runs in the new one. */
export function beginCall(
  page: PageContext,
  callee: UserFunction,
  functionName: string,
  args: Arguments,
  self: Context['self'],
): Call {
  const state = stateOf(page);
  const caller = state.context;
  const { frame, place } = page;
  const { callDepth = DEFAULT_CALL_DEPTH } = page.world.settings.limits;
  if (++state.callDepth > callDepth)
    throw overrun('callDepth', callDepth, 'calls inside each other', 'a recursion that never ends');
  page.frame = callee.frame.depth === frame.depth ? callee.frame : { ...callee.frame, depth: frame.depth };
  return {
    values: undefined,
    classes: undefined,
    links: undefined,
    caller,
    depth: caller.depth + 1,
    functionName,
    args,
    self,
    results: undefined,
    frame,
    place,
    started: state.system['debug'] && isTimed(page, caller.depth + 1) ? performance.now() : undefined,
  };
}

export function endCall(page: PageContext, call: Call): Class | undefined {
  const state = stateOf(page);
  const { caller, frame, place, started } = call;
  state.context = caller;
  state.callDepth--;
  page.frame = frame;
  page.place = place;
  if (started !== undefined) logDebug(page, `${call.functionName} took ${(performance.now() - started).toFixed(3)} ms`);
  return call.results;
}

/** The results go under the name that was called. One that the function never set leaves that name undefined. */
export function publish(page: PageContext, name: string, results: Class | undefined): void {
  const { system } = stateOf(page);
  if (!results && !system['result'] && !system['status'] && !system['message']) return;
  const key = name.includes('_') ? foldName(name) : name;
  for (const className of RESULT_CLASSES) {
    const table = results?.get(className)?.table;
    const cell = table ? cellIn(systemClass(page, className), key) : system[className]?.get(key);
    if (cell) cell.table = table;
  }
}

/** The site's BEE function of this name, or else that of its module. No marked name has one. */
export function findDefined(page: PageContext, name: string, kind: keyof Extensions): UserFunction | undefined {
  const defined = stateOf(page).functions.get(name);
  const body = defined ? undefined : page.world.extensions?.[kind].get(name);
  return body ? { body, supplyDefaults: undefined, absolutes: [], frame: page.frame, waits: isAsync(body) } : defined;
}

export function findFunction(page: PageContext, name: string): UserFunction {
  const found = findDefined(page, name, 'commands');
  if (!found) throw new Fault(unknownCommand(name));
  return found;
}

export function isAsync(procedure: object | undefined): boolean {
  return procedure !== undefined && Symbol.toStringTag in procedure;
}

/**
 * Starts a call whose function the compiler knows. The compiled code then calls that function itself.
 * @builtin sets acts writes throws
 * @private
 */
export function enterFunction(page: PageContext, name: string, place: string, ...pairs: Value[]): void {
  page.place = place;
  const [callee, args] = [findFunction(page, name), new Arguments(name, pairs)];
  const begun = beginCall(page, callee, name, args, undefined);
  void callee.supplyDefaults?.(page, args);
  stateOf(page).context = begun;
}

/**
 * Ends the call that `enterFunction` started.
 * @builtin sets acts
 * @private
 */
export function leaveFunction(page: PageContext): void {
  const begun = stateOf(page).context as Call;
  publish(page, begun.functionName, endCall(page, begun));
}
