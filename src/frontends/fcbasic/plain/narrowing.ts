// After `if (state === 0)`, TypeScript takes `state` to be 0 until it sees an assignment, and refuses `state === 1`. It
// does not see what a call changes. So such a comparison says that the value can be any number, or any string.
import type { Block, Expr, Node, Stmt } from '../../../ir/nodes.js';
import { typeOf } from '../../../ir/verify.js';
import { eachNode, mapOperands, mapParts } from '../../../ir/walk.js';
import { canFallThrough } from '../passes/jumps/reachable.js';

/** The variables and fields that TypeScript takes to have one of a few values. */
type Narrowed = ReadonlySet<string>;

const NONE: Narrowed = new Set();

export function undoNarrowing(body: Block): Block {
  return inBlock(body, NONE).block;
}

function inBlock(block: Block, start: Narrowed): { block: Block; after: Narrowed } {
  let narrowed = start;
  const statements = block.map((original) => {
    const { node, after } = inStatement(original, narrowed);
    narrowed = after;
    return node;
  });
  return { block: statements, after: narrowed };
}

function inStatement(node: Stmt, before: Narrowed): { node: Stmt; after: Narrowed } {
  if (node.kind === 'Routine') return { node: { ...node, body: undoNarrowing(node.body) }, after: before };
  if (node.kind === 'If') {
    const ends: Narrowed[] = [];
    const follow = (body: Block, start: Narrowed): Block => {
      const { block, after } = inBlock(body, start);
      if (canFallThrough(body)) ends.push(after);
      return block;
    };
    let untaken = before;
    const branches = node.branches.map(({ test: original, body }) => {
      const test = inExpr(original, untaken);
      const branch = { test, body: follow(body, given(test, true, untaken)) };
      untaken = given(test, false, untaken);
      return branch;
    });
    return {
      node: { ...node, branches, otherwise: follow(node.otherwise, untaken) },
      after: ends.reduce(common, ends[0] ?? NONE),
    };
  }
  const kept = withoutAssigned(before, node);
  if (node.kind === 'Loop') {
    const test = inExpr(node.test, kept);
    const { block } = inBlock(node.body, node.testsLast ? kept : given(test, true, kept));
    return { node: { ...node, test, body: block }, after: given(test, false, kept) };
  }
  const subject = node.kind === 'Switch' ? keyOf(node.subject) : undefined;
  const inside = subject === undefined ? before : new Set([...before, subject]);
  const ends: Narrowed[] = [];
  const follow = (body: Block): Block => {
    const { block, after } = inBlock(body, inside);
    ends.push(after);
    return block;
  };
  const result = mapParts(node, follow, (value) => inExpr(value, before));
  return { node: result, after: node.kind === 'Switch' ? kept : ends.reduce(common, ends[0] ?? kept) };
}

function inExpr(node: Expr, narrowed: Narrowed): Expr {
  if (node.kind === 'Lambda') return mapOperands(node, (value) => inExpr(value, NONE));
  if (node.kind === 'Binary' && (node.operator === '&&' || node.operator === '||')) {
    const left = inExpr(node.left, narrowed);
    return { ...node, left, right: inExpr(node.right, given(left, node.operator === '&&', narrowed)) };
  }
  if (node.kind !== 'Binary' || !narrowed.has(testedBy(node) ?? ''))
    return mapOperands(node, (operand) => inExpr(operand, narrowed));
  return { ...node, left: { kind: 'Cast', value: node.left, type: typeOf(node.right), span: node.span } };
}

/** What is narrowed once a test has come out one way. */
function given(test: Expr, holds: boolean, narrowed: Narrowed): Narrowed {
  if (test.kind === 'Not') return given(test.operand, !holds, narrowed);
  if (test.kind !== 'Binary') return narrowed;
  if (test.operator === (holds ? '&&' : '||')) return given(test.right, holds, given(test.left, holds, narrowed));
  if (test.operator === (holds ? '||' : '&&'))
    return common(given(test.left, holds, narrowed), given(test.right, holds, narrowed));
  const key = (test.operator === '===') === holds ? testedBy(test) : undefined;
  return key === undefined ? narrowed : new Set([...narrowed, key]);
}

/** What a comparison with a literal is about. */
function testedBy({ operator, left, right }: Extract<Expr, { kind: 'Binary' }>): string | undefined {
  return (operator === '===' || operator === '!==') && right.kind === 'Literal' && right.value !== undefined
    ? keyOf(left)
    : undefined;
}

function keyOf(node: Node): string | undefined {
  if (node.kind !== 'Member') return node.kind === 'Local' ? node.name : undefined;
  const object = keyOf(node.object);
  return object && `${object}.${node.name}`;
}

function withoutAssigned(narrowed: Narrowed, statement: Stmt): Narrowed {
  if (narrowed.size === 0) return narrowed;
  const kept = new Set(narrowed);
  eachNode([statement], (node) => {
    const key = node.kind === 'Assign' ? node.name : node.kind === 'Store' ? keyOf(node.target) : undefined;
    if (key !== undefined) kept.delete(key);
  });
  return kept;
}

function common(first: Narrowed, second: Narrowed): Narrowed {
  return first === second ? first : new Set([...first].filter((key) => second.has(key)));
}
