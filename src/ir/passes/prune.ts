import { hasEffect, isRemovable, variableKey } from '../effects.js';
import type { Block, Expr, Module, Node, Stmt } from '../nodes.js';
import { eachNode, mapBodies, mapOperands, mapParts, proceduresOf } from '../walk.js';

interface Usage {
  readonly readsLocal: (name: string) => boolean;
  readonly readsVariable: (name: string) => boolean;
}

/**
 * Removes the stores and tests that folding has left without a reader. Stores to page variables go only if the module
 * `isWholePage`, as otherwise the file that includes it may read them.
 */
export function prune(input: Module, isWholePage: boolean): Module {
  const everything = proceduresOf(input).flatMap(({ body }) => body);
  const variables = namesOf(everything, 'GetVariable', variableKey);
  const readsAny = !isWholePage || hasEffect(everything, 'gets');
  const readsVariable = (name: string): boolean => readsAny || variables.has(variableKey(name));
  const module = mapBodies(input, (body) => {
    const locals = namesOf(body, 'Local', (name) => name);
    return pruneBlock(body, { readsVariable, readsLocal: (name) => locals.has(name) });
  });
  // What was removed may have been the last reader of something else.
  return countNodes(module) < countNodes(input) ? prune(module, isWholePage) : module;
}

function pruneBlock(block: Block, usage: Usage): Block {
  return block.flatMap((node) =>
    pruneStatement(
      mapParts(
        node,
        (inner) => pruneBlock(inner, usage),
        (value) => pruneExpr(value, usage),
      ),
      usage,
    ),
  );
}

function pruneStatement(node: Stmt, usage: Usage): Stmt | Block {
  switch (node.kind) {
    case 'Do':
      return effectOnly(node.value);
    case 'Declare':
      return usage.readsLocal(node.name) ? node : effectOnly(node.value);
    case 'SetVariable':
      return usage.readsVariable(node.name) ? node : effectOnly(node.value);
    case 'If': {
      if (node.otherwise.length > 0) return node;
      const end = node.branches.findLastIndex(({ test, body }) => body.length > 0 || !isRemovable(test)) + 1;
      return end > 0 ? { ...node, branches: node.branches.slice(0, end) } : [];
    }
    default:
      return node;
  }
}

function pruneExpr(node: Expr, usage: Usage): Expr {
  if (node.kind === 'Assign' && !usage.readsLocal(node.name)) return pruneExpr(node.value, usage);
  return mapOperands(node, (operand) => pruneExpr(operand, usage));
}

function effectOnly(value: Expr): Block {
  return isRemovable(value) ? [] : [{ kind: 'Do', value, span: value.span }];
}

function namesOf(nodes: readonly Node[], kind: 'Local' | 'GetVariable', keyOf: (name: string) => string): Set<string> {
  const names = new Set<string>();
  eachNode(nodes, (node) => {
    if (node.kind === kind) names.add(keyOf(node.name));
  });
  return names;
}

function countNodes(module: Module): number {
  let count = 0;
  for (const { body } of proceduresOf(module)) eachNode(body, () => count++);
  return count;
}
