import type { Block, Expr, Module, Node, Procedure, Stmt } from './nodes.js';
import { childrenOfDynamic, mapDynamicOperands, mapDynamicParts, mapPlace, operandsOfPlace } from './walk-dynamic.js';
import { childrenOfPlain, mapPlainOperands, mapPlainParts } from './walk-plain.js';

const NONE: readonly Node[] = [];

/** The nodes directly inside a node, in the order of the source. */
export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case 'Literal':
    case 'Position':
    case 'Local':
    case 'Reference':
    case 'RunRoutine':
    case 'Globals':
    case 'Jump':
      return NONE;
    case 'Throw':
    case 'Write':
    case 'Do':
    case 'Declare':
    case 'Assign':
    case 'Return':
      return node.value ? [node.value] : [];
    case 'GetVariable':
      return operandsOfPlace(node.variable);
    case 'SetVariable':
      return [...operandsOfPlace(node.variable), node.value];
    case 'Concat':
      return node.parts;
    case 'Call':
    case 'Invoke':
      return node.args;
    case 'Member':
      return [node.object];
    case 'Element':
      return [node.object, node.index];
    case 'Store':
      return [node.target, node.value];
    case 'Fields':
      return node.fields.map(([, value]) => value);
    case 'List':
      return node.items;
    case 'Not':
    case 'Negate':
      return [node.operand];
    case 'Binary':
      return [node.left, node.right];
    case 'Choice':
      return [node.test, node.whenTrue, node.whenFalse];
    case 'If': {
      const children: Node[] = [];
      for (const { test, body } of node.branches) {
        children.push(test);
        for (const child of body) children.push(child);
      }
      return children.concat(node.otherwise);
    }
    case 'Loop':
      return [...(node.init ? [node.init] : []), node.test, ...node.body, ...(node.step ? [node.step] : [])];
    case 'Switch':
      return [node.subject, ...node.cases.flatMap(({ body }) => body), ...(node.otherwise ?? [])];
    case 'Own':
      return [...node.body, ...node.otherwise];
    case 'Labelled':
    case 'Routine':
      return node.body;
    case 'Try':
      return [...node.body, ...node.handler, ...(node.cleanup ?? [])];
    case 'Include':
      return [node.path, ...node.args, ...node.onFailure];
    case 'Destructure':
    case 'ForOf':
    case 'Apply':
    case 'This':
    case 'Template':
    case 'Delete':
    case 'Spread':
    case 'Lambda':
    case 'Cast':
      return childrenOfPlain(node);
    default:
      return childrenOfDynamic(node);
  }
}

/** Whether the test holds for one of the nodes, at any depth. */
export function someNode(nodes: readonly Node[], test: (node: Node) => boolean): boolean {
  for (const node of nodes) if (test(node) || someNode(childrenOf(node), test)) return true;
  return false;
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
    case 'Position':
    case 'Local':
    case 'Reference':
    case 'RunRoutine':
    case 'Globals':
      return node;
    case 'GetVariable':
      return { ...node, variable: mapPlace(node.variable, map) };
    case 'Member':
      return { ...node, object: map(node.object) };
    case 'Element':
      return { ...node, object: map(node.object), index: map(node.index) };
    case 'Store':
      return { ...node, target: mapOperands(node.target, map) as typeof node.target, value: map(node.value) };
    case 'Fields':
      return { ...node, fields: node.fields.map(([name, value]) => [name, map(value)]) };
    case 'List':
      return { ...node, items: node.items.map(map) };
    case 'Assign':
      return { ...node, value: map(node.value) };
    case 'Concat':
      return { ...node, parts: node.parts.map(map) };
    case 'Call':
    case 'Invoke':
      return { ...node, args: node.args.map(map) };
    case 'Not':
    case 'Negate':
      return { ...node, operand: map(node.operand) };
    case 'Binary':
      return { ...node, left: map(node.left), right: map(node.right) };
    case 'Choice':
      return { ...node, test: map(node.test), whenTrue: map(node.whenTrue), whenFalse: map(node.whenFalse) };
    case 'Apply':
    case 'This':
    case 'Template':
    case 'Delete':
    case 'Spread':
    case 'Lambda':
    case 'Cast':
      return mapPlainOperands(node, map);
    default:
      return mapDynamicOperands(node, map);
  }
}

/** A copy of a statement with each of its own blocks and expressions replaced. */
export function mapParts(node: Stmt, block: (block: Block) => Block, expr = (value: Expr): Expr => value): Stmt {
  switch (node.kind) {
    case 'Jump':
      return node;
    case 'Throw':
    case 'Write':
    case 'Do':
    case 'Declare':
    case 'Return':
      return node.value ? { ...node, value: expr(node.value) } : node;
    case 'SetVariable':
      return { ...node, variable: mapPlace(node.variable, expr), value: expr(node.value) };
    case 'If': {
      const branches = node.branches.map(({ test, body }) => ({ test: expr(test), body: block(body) }));
      return { ...node, branches, otherwise: block(node.otherwise) };
    }
    case 'Loop':
      return {
        ...node,
        init: node.init && expr(node.init),
        test: expr(node.test),
        body: block(node.body),
        step: node.step && expr(node.step),
      };
    case 'Switch':
      return {
        ...node,
        subject: expr(node.subject),
        cases: node.cases.map(({ value, body }) => ({ value, body: block(body) })),
        otherwise: node.otherwise && block(node.otherwise),
      };
    case 'Own':
      return { ...node, body: block(node.body), otherwise: block(node.otherwise) };
    case 'Labelled':
    case 'Routine':
      return { ...node, body: block(node.body) };
    case 'Try':
      return {
        ...node,
        body: block(node.body),
        handler: block(node.handler),
        cleanup: node.cleanup && block(node.cleanup),
      };
    case 'Include':
      return { ...node, path: expr(node.path), args: node.args.map(expr), onFailure: block(node.onFailure) };
    case 'Destructure':
    case 'ForOf':
      return mapPlainParts(node, block, expr);
    default:
      return mapDynamicParts(node, block, expr);
  }
}

/** The blocks directly inside a statement. */
export function blocksOf(node: Stmt): Block[] {
  const blocks: Block[] = [];
  mapParts(node, (block) => {
    blocks.push(block);
    return block;
  });
  return blocks;
}

/** The nodes of one kind, at any depth. */
export function findAll<Kind extends Node['kind']>(
  nodes: readonly Node[],
  kind: Kind,
): Extract<Node, { kind: Kind }>[] {
  const found: Node[] = [];
  eachNode(nodes, (node) => {
    if (node.kind === kind) found.push(node);
  });
  return found as Extract<Node, { kind: Kind }>[];
}

/** A copy of a block in which `replace` has had its say on each statement. It keeps one by returning nothing. */
export function replaceStatements(block: Block, replace: (node: Stmt) => Block | undefined): Block {
  return mapBlock(block, (node) => replace(node) ?? mapParts(node, (inner) => replaceStatements(inner, replace)));
}

export function proceduresOf(module: Module): readonly Procedure[] {
  return [module.main, ...module.procedures];
}

export function proceduresByName({ procedures }: Module): ReadonlyMap<string, Procedure> {
  return new Map(procedures.filter(({ owner }) => owner === undefined).map((each) => [each.name, each]));
}

/** A copy of a block in which `replace` has had its say on each expression, the inner ones first. */
export function replaceExpressions(block: Block, replace: (node: Expr) => Expr): Block {
  const inExpr = (node: Expr): Expr => replace(mapOperands(node, inExpr));
  const inBlock = (inner: Block): Block => inner.map((node) => mapParts(node, inBlock, inExpr));
  return inBlock(block);
}

/** `flatMap` for statements. The engine's own takes several times as long. */
export function mapBlock(block: Block, map: (node: Stmt) => Stmt | Block): Block {
  const mapped: Stmt[] = [];
  for (const node of block) {
    const result = map(node);
    if ('kind' in result) mapped.push(result);
    else for (const each of result) mapped.push(each);
  }
  return mapped;
}

/** A copy of a module with the body of each procedure replaced. */
export function mapBodies(module: Module, map: (body: Block, isMain: boolean) => Block): Module {
  return {
    ...module,
    main: { ...module.main, body: map(module.main.body, true) },
    procedures: module.procedures.map((procedure) => ({ ...procedure, body: map(procedure.body, false) })),
  };
}
