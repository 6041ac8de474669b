import type { Block, Expr, Module, Node, Procedure, Stmt } from './nodes.js';

/** The nodes directly inside a node, in the order of the source. */
export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case 'Literal':
    case 'Local':
    case 'GetVariable':
    case 'Reference':
    case 'Jump':
      return [];
    case 'Write':
    case 'Do':
    case 'Declare':
    case 'SetVariable':
    case 'Assign':
    case 'Return':
      return node.value ? [node.value] : [];
    case 'Concat':
      return node.parts;
    case 'Call':
    case 'Invoke':
      return node.args;
    case 'Not':
      return [node.operand];
    case 'Binary':
      return [node.left, node.right];
    case 'Choice':
      return [node.test, node.whenTrue, node.whenFalse];
    case 'If':
      return [...node.branches.flatMap(({ test, body }) => [test, ...body]), ...node.otherwise];
    case 'Loop':
      return [node.test, ...node.body, ...(node.step ? [node.step] : [])];
    case 'Labelled':
      return node.body;
    case 'Try':
      return [...node.body, ...node.handler];
    case 'Include':
      return [node.path, ...node.args, ...node.onFailure];
  }
}

/** Whether the test holds for one of the nodes, at any depth. */
export function someNode(nodes: readonly Node[], test: (node: Node) => boolean): boolean {
  return nodes.some((node) => test(node) || someNode(childrenOf(node), test));
}

export function eachNode(nodes: readonly Node[], visit: (node: Node) => void): void {
  for (const node of nodes) {
    visit(node);
    eachNode(childrenOf(node), visit);
  }
}

/** A copy of an expression with each direct operand replaced, left to right. */
export function mapOperands(node: Expr, map: (operand: Expr) => Expr): Expr {
  switch (node.kind) {
    case 'Literal':
    case 'Local':
    case 'GetVariable':
    case 'Reference':
      return node;
    case 'Assign':
      return { ...node, value: map(node.value) };
    case 'Concat':
      return { ...node, parts: node.parts.map(map) };
    case 'Call':
    case 'Invoke':
      return { ...node, args: node.args.map(map) };
    case 'Not':
      return { ...node, operand: map(node.operand) };
    case 'Binary':
      return { ...node, left: map(node.left), right: map(node.right) };
    case 'Choice':
      return { ...node, test: map(node.test), whenTrue: map(node.whenTrue), whenFalse: map(node.whenFalse) };
  }
}

/** A copy of a statement with each of its own blocks and expressions replaced. */
export function mapParts(node: Stmt, block: (block: Block) => Block, expr = (value: Expr): Expr => value): Stmt {
  switch (node.kind) {
    case 'Jump':
      return node;
    case 'Write':
    case 'Do':
    case 'Declare':
    case 'SetVariable':
    case 'Return':
      return node.value ? { ...node, value: expr(node.value) } : node;
    case 'If': {
      const branches = node.branches.map(({ test, body }) => ({ test: expr(test), body: block(body) }));
      return { ...node, branches, otherwise: block(node.otherwise) };
    }
    case 'Loop':
      return { ...node, test: expr(node.test), body: block(node.body), step: node.step && expr(node.step) };
    case 'Labelled':
      return { ...node, body: block(node.body) };
    case 'Try':
      return { ...node, body: block(node.body), handler: block(node.handler) };
    case 'Include':
      return { ...node, path: expr(node.path), args: node.args.map(expr), onFailure: block(node.onFailure) };
  }
}

export function proceduresOf(module: Module): readonly Procedure[] {
  return [module.main, ...module.procedures];
}

/** A copy of a module with the body of each procedure replaced. */
export function mapBodies(module: Module, map: (body: Block, isMain: boolean) => Block): Module {
  return {
    ...module,
    main: { ...module.main, body: map(module.main.body, true) },
    procedures: module.procedures.map((procedure) => ({ ...procedure, body: map(procedure.body, false) })),
  };
}
