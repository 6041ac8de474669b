import type { Expr, Module, Procedure } from '../../../ir/nodes.js';
import { foldExpression } from '../../../ir/passes/fold-expression.js';
import { Facts, UNKNOWN, unknownKnowledge } from '../../../ir/passes/knowledge.js';
import { replaceExpressions } from '../../../ir/walk.js';

/** Gives what an expression of literals and constants comes to, or else the expression itself. */
export type Folder = (node: Expr) => Expr;

/** A copy of a module in which `change` has had its say on each procedure, knowing the constants that it can see. */
export function withConstants(module: Module, change: (procedure: Procedure, fold: Folder) => Procedure): Module {
  const shared = new Facts(unknownKnowledge());
  for (const { name, value } of module.constants ?? [])
    if (value.kind === 'Literal') shared.locals.set(name, value.value);
  const procedures = module.procedures.map((procedure) => {
    const facts = shared.fork();
    for (const { name } of procedure.parameters) facts.locals.set(name, UNKNOWN);
    for (const node of procedure.body)
      if (node.kind === 'Declare')
        facts.locals.set(node.name, node.isConstant && node.value.kind === 'Literal' ? node.value.value : UNKNOWN);
    return change(procedure, (node) => {
      const folded = foldExpression(node, facts.fork());
      return folded.kind === 'Literal' ? folded : node;
    });
  });
  return { ...module, procedures };
}

/** Runs the pure built-ins whose arguments are constant. */
export function foldCalls(module: Module): Module {
  const isLeaf = ({ kind }: Expr): boolean => kind === 'Literal' || kind === 'Local' || kind === 'Position';
  return withConstants(module, (procedure, fold) => ({
    ...procedure,
    body: replaceExpressions(procedure.body, (node) =>
      node.kind === 'Call' && node.args.every(isLeaf) ? fold(node) : node,
    ),
  }));
}
