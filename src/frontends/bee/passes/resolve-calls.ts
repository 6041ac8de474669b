import type { Builtin } from '../../../ir/builtin.js';
import type { Dispatch, Expr, Module } from '../../../ir/nodes.js';
import type { CallSite } from '../../../ir/program.js';
import { rewrite } from '../../../ir/rewrite.js';
import { mapBodies } from '../../../ir/walk.js';
import type { Site } from '../site/site.js';

/** Notes on each call and include whether it must be awaited, and with `bindsCalls` its procedure, if that is certain. */
export function resolveCalls(module: Module, site: Site | undefined, bindsCalls: boolean): Module {
  if (!site) return module;
  const { program, inventory } = site;
  const { path } = module.source;

  function procedureOf(node: Dispatch, { callees: [callee], isOpen }: CallSite): string | undefined {
    if (isOpen || node.form !== 'command' || callee?.module.source.path !== path || !callee.definition)
      return undefined;
    const { name, defaults } = callee.definition;
    // Its defaults are supplied by a call that cannot wait.
    const mayWaitForDefaults = defaults.length > 0 && program.summaryOf(callee).effects.has('async');
    return inventory.extensions?.commands.has(name) || mayWaitForDefaults ? undefined : callee.procedure.name;
  }

  function expr(node: Expr): Expr {
    if (node.kind !== 'Dispatch' && !(node.kind === 'Evaluate' && node.calls)) return node;
    const found = program.resolve(node, path);
    const waits = program.waits(found);
    return node.kind === 'Dispatch' && bindsCalls
      ? { ...node, waits, procedure: procedureOf(node, found) }
      : { ...node, waits };
  }

  return mapBodies(module, (body) =>
    rewrite(body, {
      expr,
      statement(node) {
        if (node.kind !== 'Include' || !program.waits(program.resolve(node, path))) return node;
        const { lookUp, enter } = node.rule;
        return { ...node, rule: { ...node.rule, lookUp: awaiting(lookUp), enter: enter && awaiting(enter) } };
      },
    }),
  );
}

/** For a built-in that gives a promise if what it runs is `async`. */
export function awaiting(builtin: Builtin): Builtin {
  return { ...builtin, effects: [...builtin.effects, 'async'] };
}
