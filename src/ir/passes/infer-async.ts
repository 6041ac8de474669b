import { effectsOf } from '../effects.js';
import type { Module, Node, Procedure } from '../nodes.js';
import { eachNode, proceduresOf } from '../walk.js';

/**
 * Marks the procedures that can wait: those from which an asynchronous built-in can be reached. All others stay
 * plain functions, which cost a page no promise.
 */
export function inferAsync(module: Module): Module {
  const callers = new Map<string, Procedure[]>();
  const waiting = new Set<Procedure>();
  for (const procedure of proceduresOf(module)) {
    eachNode(procedure.body, (node) => {
      if (callsAsyncBuiltin(node)) waiting.add(procedure);
      if (node.kind === 'Invoke' && !callers.get(node.name)?.push(procedure)) callers.set(node.name, [procedure]);
    });
  }
  // A set's iterator also visits what is added on the way.
  for (const procedure of waiting) {
    if (procedure !== module.main) for (const caller of callers.get(procedure.name) ?? []) waiting.add(caller);
  }
  const mark = (procedure: Procedure): Procedure => ({ ...procedure, isAsync: waiting.has(procedure) });
  return { ...module, main: mark(module.main), procedures: module.procedures.map(mark) };
}

/** A language whose files can wait says so in the built-ins of its include rule. */
function callsAsyncBuiltin(node: Node): boolean {
  if (node.kind === 'Include')
    return (node.link ? node.rule.enter : node.rule.lookUp)?.effects.includes('async') ?? false;
  return node.kind === 'ForOf' ? Boolean(node.waits) : effectsOf(node).includes('async');
}
