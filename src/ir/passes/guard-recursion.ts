import { Builder } from '../builder.js';
import { componentsOf } from '../components.js';
import type { Module, Procedure, Stmt } from '../nodes.js';
import { placeIn } from '../source.js';
import { findAll } from '../walk.js';

const ERROR = '#overflow';

/**
 * Lets a language name the procedure in which the engine ran out of stack. An error region costs nothing until then.
 * A procedure that waits takes no stack and would fill the heap, so its calls are always counted.
 */
export function guardRecursion(module: Module): Module {
  const { flowRule: rule, source, procedures } = module;
  if (!rule) return module;
  const calls = new Map(procedures.map(({ name, body }) => [name, findAll(body, 'Invoke')]));
  const cycles = new Map<string, readonly string[]>();
  for (const cycle of componentsOf(calls.keys(), (name) => calls.get(name)?.map((call) => call.name) ?? [])) {
    for (const name of cycle) cycles.set(name, cycle);
  }

  const guard = (procedure: Procedure): Procedure => {
    const { name, body, isAsync } = procedure;
    const call =
      calls.get(name)?.find((each) => cycles.get(each.name) === cycles.get(name)) ??
      findAll(findAll(body, 'Routine'), 'RunRoutine')[0];
    if (!call) return procedure;
    const [at, place] = [new Builder(call.span), placeIn(source, call.span)];
    const rethrow: Stmt = { kind: 'Throw', value: at.call(rule.translate, at.local(ERROR), place), span: at.span };
    const region = at.try(body, ERROR, [rethrow]);
    return {
      ...procedure,
      body:
        isAsync || rule.countsCalls
          ? [at.run(rule.enter, place), { ...region, cleanup: [at.run(rule.leave)] }]
          : [region],
    };
  };
  return { ...module, procedures: procedures.map(guard) };
}
