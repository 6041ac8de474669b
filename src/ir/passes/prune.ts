import { effectsOf, isRemovable, variableKey } from '../effects.js';
import type { Block, Expr, Module, Node, Stmt } from '../nodes.js';
import { eachNode, mapBlock, mapBodies, mapOperands, mapParts, proceduresOf, someNode } from '../walk.js';

/** Each pass frees one more link of a chain of dead stores, and a long chain must not take quadratic time. */
const MAX_PASSES = 8;

interface Usage {
  readonly readsLocal: (name: string) => boolean;
  readonly readsVariable: (name: string) => boolean;
  /** Takes code that has been removed. */
  readonly drop: (node: Expr) => void;
}

/**
 * Removes the stores and tests that folding has left without a reader. Stores to page variables go only if the module
 * `isWholePage`, as otherwise the file that includes it may read them.
 */
export function prune(input: Module, isWholePage: boolean, passes = MAX_PASSES): Module {
  const variables = isWholePage ? variablesReadIn(input) : undefined;
  const readsVariable = (name: string): boolean => variables?.has(name) ?? true;
  let hasLostReader = false;
  const drop = (node: Expr): void => void (hasLostReader ||= someNode([node], isReader));
  const module = mapBodies(input, (body) => {
    const locals = new Set<string>();
    eachNode(body, (node) => {
      if (node.kind === 'Local') locals.add(node.name);
    });
    return pruneBlock(body, { readsVariable, readsLocal: (name) => locals.has(name), drop });
  });
  return hasLostReader && passes > 1 ? prune(module, isWholePage, passes - 1) : module;
}

function pruneBlock(block: Block, usage: Usage): Block {
  const inBlock = (inner: Block): Block => pruneBlock(inner, usage);
  const inExpr = (node: Expr): Expr =>
    node.kind === 'Assign' && !usage.readsLocal(node.name) ? inExpr(node.value) : mapOperands(node, inExpr);
  return mapBlock(block, (node) => pruneStatement(mapParts(node, inBlock, inExpr), usage));
}

function pruneStatement(node: Stmt, usage: Usage): Stmt | Block {
  switch (node.kind) {
    case 'Do':
      return effectOnly(node.value, usage);
    case 'Declare':
      return usage.readsLocal(node.name) ? node : effectOnly(node.value, usage);
    case 'SetVariable':
      return usage.readsVariable(variableKey(node)) ? node : effectOnly(node.value, usage);
    case 'If': {
      if (node.otherwise.length > 0) return node;
      const end = node.branches.findLastIndex(({ test, body }) => body.length > 0 || !isRemovable(test)) + 1;
      for (const { test } of node.branches.slice(end)) usage.drop(test);
      return end > 0 ? { ...node, branches: node.branches.slice(0, end) } : [];
    }
    default:
      return node;
  }
}

function effectOnly(value: Expr, usage: Usage): Block {
  if (!isRemovable(value)) return [{ kind: 'Do', value, span: value.span }];
  usage.drop(value);
  return [];
}

/** Nothing, if the module can read any. */
function variablesReadIn(module: Module): Set<string> | undefined {
  const names = new Set<string>();
  const readsAny = proceduresOf(module).some(({ body }) =>
    someNode(body, (node) => {
      if (node.kind === 'GetVariable') names.add(variableKey(node));
      return effectsOf(node).includes('gets');
    }),
  );
  return readsAny ? undefined : names;
}

function isReader(node: Node): boolean {
  return node.kind === 'Local' || node.kind === 'GetVariable' || effectsOf(node).includes('gets');
}
