import type { Block, Expr, Node } from './nodes.js';
import type { Binding, Delete, PlainExpr, PlainStmt } from './plain-nodes.js';

export function childrenOfPlain(node: PlainStmt | PlainExpr): readonly Node[] {
  switch (node.kind) {
    case 'Destructure':
      return [node.value, ...defaultsOf(node.fields)];
    case 'ForOf':
      return [node.items, ...node.body];
    case 'Apply':
      return [node.callee, ...node.args];
    case 'This':
      return [];
    case 'Template':
      return [node.tag, ...node.values];
    case 'Delete':
      return [node.target];
    case 'Spread':
    case 'Lambda':
    case 'Cast':
      return [node.value];
  }
}

export function mapPlainOperands(node: PlainExpr, map: (operand: Expr) => Expr): Expr {
  switch (node.kind) {
    case 'Apply':
      return { ...node, callee: map(node.callee), args: node.args.map(map) };
    case 'This':
      return node;
    case 'Template':
      return { ...node, tag: map(node.tag), values: node.values.map(map) };
    case 'Delete':
      return { ...node, target: map(node.target) as Delete['target'] };
    case 'Spread':
    case 'Lambda':
    case 'Cast':
      return { ...node, value: map(node.value) };
  }
}

export function mapPlainParts(node: PlainStmt, block: (block: Block) => Block, expr: (value: Expr) => Expr): PlainStmt {
  if (node.kind === 'ForOf') return { ...node, items: expr(node.items), body: block(node.body) };
  const value = expr(node.value);
  return {
    ...node,
    value,
    fields: node.fields.map((each) => ({ ...each, default: each.default && expr(each.default) })),
  };
}

export function defaultsOf(slots: readonly Pick<Binding, 'default'>[]): Expr[] {
  return slots.flatMap((slot) => slot.default ?? []);
}
