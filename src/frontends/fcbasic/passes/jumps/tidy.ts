import { Builder } from '../../../../ir/builder.js';
import type { Block, Expr, Jump, Labelled, Loop, Stmt } from '../../../../ir/nodes.js';
import { findAll, mapParts, replaceStatements } from '../../../../ir/walk.js';
import { canFallThrough } from './reachable.js';

/** Rewrites labelled blocks and endless loops as the `if` and `while` that a person would have written. */
export function tidy(body: Block): Block {
  return dropLabels(dropLast(simplify(body), isBareReturn), undefined, undefined);
}

function simplify(block: Block): Block {
  return block.flatMap((original) => {
    const node = mapParts(original, simplify);
    if (node.kind === 'Routine') return { ...node, body: dropLast(node.body, isBareReturn) };
    return node.kind === 'Labelled' ? simplifyLabelled(node) : node.kind === 'Loop' ? simplifyLoop(node) : node;
  });
}

function simplifyLabelled(node: Labelled): Block {
  const leaves = isJump('break', node.label);
  const body = dropLast(node.body, leaves);
  const first = body.findIndex((inner) => findAll([inner], 'Jump').some(leaves));
  const [statement, ...rest] = first < 0 ? [] : body.slice(first);
  if (!statement) return body;
  const [before, at] = [body.slice(0, first), new Builder(statement.span)];
  if (statement.kind === 'Loop' && statement.label !== undefined && rest.length === 0) {
    const { label } = statement;
    const inner = replaceStatements(statement.body, (each) => (leaves(each) ? [at.jump('break', label)] : undefined));
    return [...before, simplifyLoop({ ...statement, body: inner })];
  }
  const [branch, another] = statement.kind === 'If' && statement.otherwise.length === 0 ? statement.branches : [];
  if (branch && !another && !canFallThrough(branch.body) && !findAll(rest, 'Jump').some(leaves)) {
    const taken = dropLast(branch.body, leaves);
    if (!findAll(taken, 'Jump').some(leaves))
      return [...before, taken.length > 0 ? at.if(branch.test, taken, rest) : at.if(at.opposite(branch.test), rest)];
  }
  return [...before, { ...node, body: [statement, ...rest] }];
}

function simplifyLoop(node: Loop): Loop {
  const [repeats, leaves] = [isJump('continue', node.label), isJump('break', node.label)];
  const body = dropLast(node.body, repeats);
  if (node.test.kind !== 'Literal' || !node.test.value || node.step || node.init) return { ...node, body };
  const at = new Builder(node.span);
  const exitTest = testOf(body[0], leaves);
  if (exitTest) return { ...node, test: at.opposite(exitTest), testsLast: false, body: body.slice(1) };
  const last = body.at(-1);
  const repeatTest = last && leaves(last) ? testOf(body.at(-2), repeats) : undefined;
  const rest = body.slice(0, -2);
  // A `continue` in a `do` would run the test.
  if (repeatTest && !findAll(rest, 'Jump').some(repeats))
    return { ...node, test: repeatTest, testsLast: true, body: rest };
  return { ...node, body };
}

/** The test of an `if` that does nothing but make a certain jump. */
function testOf(node: Stmt | undefined, isWanted: (node: Stmt) => boolean): Expr | undefined {
  const [branch, another] = node?.kind === 'If' && node.otherwise.length === 0 ? node.branches : [];
  return !another && branch?.body.length === 1 && branch.body.every(isWanted) ? branch.test : undefined;
}

/** Removes a jump that only goes where control was going anyway. */
export function dropLast(block: Block, isIdle: (node: Stmt) => boolean): Block {
  const last = block.at(-1);
  if (!last) return block;
  if (isIdle(last)) return block.slice(0, -1);
  if (last.kind !== 'If' && last.kind !== 'Try' && last.kind !== 'Labelled') return block;
  return [...block.slice(0, -1), mapParts(last, (inner) => dropLast(inner, isIdle))];
}

/** `nearest` is the loop on which a bare `continue` acts, and `breakable` that for a bare `break`. */
function dropLabels(block: Block, nearest: string | undefined, breakable: string | undefined): Block {
  return block.map((node) => {
    if (node.kind === 'Jump')
      return node.label === (node.how === 'break' ? breakable : nearest) ? { ...node, label: undefined } : node;
    if (node.kind !== 'Loop')
      return mapParts(node, (inner) => dropLabels(inner, nearest, node.kind === 'Switch' ? undefined : breakable));
    const body = dropLabels(node.body, node.label, node.label);
    return {
      ...node,
      body,
      label: findAll(body, 'Jump').some(({ label }) => label === node.label) ? node.label : undefined,
    };
  });
}

function isJump(how: Jump['how'], label: string | undefined): (node: Stmt) => boolean {
  return (node) => node.kind === 'Jump' && node.how === how && node.label === label;
}

export function isBareReturn(node: Stmt): boolean {
  return node.kind === 'Return' && !node.value;
}
