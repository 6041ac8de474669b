import { Builder } from '../../../ir/builder.js';
import { componentsOf } from '../../../ir/components.js';
import type { Module, Procedure, Stmt } from '../../../ir/nodes.js';
import { findAll } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';

const ERROR = '#overflow';

/**
 * Names the procedure in which the engine ran out of stack. An error region costs nothing until then.
 * A procedure that waits takes no stack and would fill the heap, so its calls are always counted.
 */
export function guardRecursion(module: Module, countsCalls: boolean): Module {
  const { procedures } = module;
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
    const at = new Builder(call.span);
    const place = at.place();
    const rethrow: Stmt = { kind: 'Throw', value: at.call(f.translateError, at.local(ERROR), place), span: at.span };
    const region = at.try(body, ERROR, [rethrow]);
    return {
      ...procedure,
      body:
        isAsync || countsCalls ? [at.run(f.enterCall, place), { ...region, cleanup: [at.run(f.leaveCall)] }] : [region],
    };
  };
  return { ...module, procedures: procedures.map(guard) };
}
