// Values that a reader would rather meet under a name.
import { Builder } from '../../../ir/builder.js';
import { hasEffect } from '../../../ir/effects.js';
import type { Assign, Block, Expr, Stmt } from '../../../ir/nodes.js';
import { findAll, mapParts, replaceExpressions } from '../../../ir/walk.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { own } from './bind.js';
import { isCallOf } from './callees.js';

/** Takes each match that a condition starts with out of it, as a constant named for the variable that it feeds. */
export function withNamedMatches(body: Block, taken = new Set<string>()): Block {
  return body.flatMap((original): Stmt | Block => {
    const node = mapParts(original, (block) => withNamedMatches(block, taken));
    const [first, ...rest] = node.kind === 'If' ? node.branches : [];
    const store = first && leadingStore(first.test);
    if (node.kind !== 'If' || !first || !store) return node;
    const at = new Builder(node.span);
    const fed = findAll(first.body, 'Assign').find(({ name }) => name !== store.name);
    const wish = fed ? `${fed.name} match` : 'found';
    let name = own(wish);
    for (let count = 2; taken.has(name); count++) name = own(`${wish} ${count}`);
    taken.add(name);
    return [
      { ...at.declare(name, store.value), isConstant: true },
      at.store(store.name, at.local(name)),
      { ...node, branches: [{ ...first, test: replacing(first.test, at.local(name)) }, ...rest] },
    ];
  });
}

/** Asks once for the query, if it is read several times before anything can change it. */
export function withNamedQuery(body: Block): Block {
  const end = body.findIndex((node) => hasEffect([node], 'acts', 'sets'));
  const [start, rest] = end < 0 ? [body, []] : [body.slice(0, end), body.slice(end)];
  const [first, second] = findAll(start, 'Call').filter((node) => isCallOf(node, plainSsi.queryString));
  if (!first || !second) return body;
  const at = new Builder(first.span.source.span(0, 0));
  const name = own('query');
  return [
    { ...at.declare(name, first), isConstant: true },
    ...replaceExpressions(start, (node) => (isCallOf(node, plainSsi.queryString) ? at.local(name) : node)),
    ...rest,
  ];
}

function leadingStore(test: Expr): Assign | undefined {
  if (test.kind === 'Assign') return test;
  return test.kind === 'Not'
    ? leadingStore(test.operand)
    : test.kind === 'Binary'
      ? leadingStore(test.left)
      : undefined;
}

function replacing(test: Expr, value: Expr): Expr {
  if (test.kind === 'Not') return { ...test, operand: replacing(test.operand, value) };
  return test.kind === 'Binary' ? { ...test, left: replacing(test.left, value) } : value;
}
