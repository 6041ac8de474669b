import type { Block, Expr, Module, Node } from '../nodes.js';
import { placeIn } from '../source.js';
import { mapBodies, mapOperands, mapParts, someNode } from '../walk.js';

const isPosition = ({ kind }: Node): boolean => kind === 'Position';

/** Spells out each `Position`, so that a fault at run time can name its line and column. */
export function addPositions(module: Module): Module {
  const { source, surface } = module;
  const inExpr = (node: Expr): Expr =>
    node.kind === 'Position'
      ? { kind: 'Literal', value: placeIn(source, node.span), span: node.span }
      : mapOperands(node, inExpr);
  const inBlock = (block: Block): Block => block.map((node) => mapParts(node, inBlock, inExpr));
  const shared = surface?.shared.map(({ name, value }) => ({ name, value: inExpr(value) })) ?? [];
  return mapBodies({ ...module, surface: surface && { ...surface, shared } }, (body) =>
    someNode(body, isPosition) ? inBlock(body) : body,
  );
}
