// BASIC's truth values are the numbers -1 and 0. What only ever holds those becomes a `boolean`.
import { Builder } from '../../../ir/builder.js';
import type { Expr, Procedure } from '../../../ir/nodes.js';
import type { Type } from '../../../ir/types.js';
import { replaceStatements } from '../../../ir/walk.js';
import { type Site, mapCode, mapExpressions, numberIn } from './site.js';
import { ELEMENTS, fieldSlot, flowsOf, localSlot, mapStored, resultSlot, slotOf, solve } from './slots.js';

/** 0 alone shows nothing, as every number starts with it. */
const [ZERO, TRUTH, OTHER] = [0, 1, 2];

export function findBooleans(site: Site): Site {
  const isBoolean = booleanSlots(site);
  const read = mapExpressions(site, (node, at, procedure) =>
    isBoolean(slotOf(node, procedure) ?? ELEMENTS) ? at.choice(node, -1, 0) : node,
  );
  const stored = mapStored(read, (value, slot) => (isBoolean(slot) ? asTest(value) : value));
  const { procedures, constants, types } = mapCode(mapExpressions(stored, simplified), (body) =>
    replaceStatements(body, (node) => {
      const test = node.kind === 'Do' ? testIn(node.value) : undefined;
      return test && [new Builder(node.span).do(test)];
    }),
  );
  const typed = <Item extends { type: Type }>(item: Item, slot: string): Item =>
    isBoolean(slot) ? { ...item, type: 'boolean' } : item;
  return {
    constants,
    procedures: procedures.map((each): Procedure => ({
      ...each,
      parameters: each.parameters.map((parameter) => typed(parameter, localSlot(parameter.name, each))),
      returns: isBoolean(resultSlot(each.name)) ? 'boolean' : each.returns,
    })),
    types: types.map(({ type, ...rest }) => ({
      ...rest,
      type:
        typeof type === 'object' && type.kind === 'object'
          ? { ...type, fields: type.fields.map((each) => typed(each, fieldSlot(each.name))) }
          : type,
    })),
  };
}

/** Whether a number is -1, as `If` asks. */
export function asTest(value: Expr): Expr {
  const at = new Builder(value.span);
  return testIn(value) ?? (value.kind === 'Literal' ? at.literal(value.value === -1) : at.binary(value, '===', -1));
}

function booleanSlots(site: Site): (slot: string) => boolean {
  const levelOf = solve(flowsOf(site), OTHER, ({ value, procedure }, known) => {
    const slot = slotOf(value, procedure);
    if (slot !== undefined) return slot === ELEMENTS ? OTHER : known(slot);
    // A temporary starts with no value.
    const isBlank = value.kind === 'Literal' && (value.value === 0 || value.value === undefined);
    return testIn(value) ? TRUTH : isBlank ? ZERO : OTHER;
  });
  return (slot) => slot !== ELEMENTS && levelOf(slot) === TRUTH;
}

/** The test of `test ? -1 : 0`. */
function testIn(node: Expr): Expr | undefined {
  return node.kind === 'Choice' && numberIn(node.whenTrue) === -1 && numberIn(node.whenFalse) === 0
    ? node.test
    : undefined;
}

function simplified(node: Expr, at: Builder): Expr {
  const own = testIn(node);
  if (own?.kind === 'Literal') return at.literal(own.value ? -1 : 0);
  if (node.kind === 'Not') return at.opposite(node.operand);
  if (node.kind !== 'Binary' || (node.operator !== '===' && node.operator !== '!==')) return node;
  const [left, right] = [testIn(node.left), testIn(node.right)];
  if (left && right) return { ...node, left, right };
  const [test, number] = left ? [left, numberIn(node.right)] : [right, numberIn(node.left)];
  if (!test || (number !== 0 && number !== -1)) return node;
  return (number === -1) === (node.operator === '===') ? test : at.opposite(test);
}
