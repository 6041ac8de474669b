import { Builder } from '../builder.js';
import type { Builtin } from '../builtin.js';
import type { Block, Module, Stmt } from '../nodes.js';
import type { Span } from '../source.js';
import { mapBodies, mapParts, someNode } from '../walk.js';

/**
 * Calls `counter(page, place)` in each pass of a loop and at the start of each procedure but the main one. Nothing can
 * interrupt a synchronous page, so this is how one that never ends is stopped.
 */
export function countSteps(module: Module, counter: Builtin): Module {
  if (module.procedures.length === 0 && !someNode(module.main.body, ({ kind }) => kind === 'Loop')) return module;
  const count = (span: Span): Stmt => new Builder(span).run(counter, new Builder(span).place());
  const inLoops = (block: Block): Block =>
    block.map((node) =>
      mapParts(node, (body) => (node.kind === 'Loop' ? [count(node.span), ...inLoops(body)] : inLoops(body))),
    );
  const counted = mapBodies(module, inLoops);
  return {
    ...counted,
    procedures: counted.procedures.map((each) => ({ ...each, body: [count(each.span), ...each.body] })),
  };
}
