// Gives a procedure's statements the shape in which a person would have written them.
import { Builder } from '../../../ir/builder.js';
import { hasEffect } from '../../../ir/effects.js';
import { mentionedIn } from '../../../ir/locals.js';
import type { Block, Constant, Expr, If, Procedure, Stmt, Try } from '../../../ir/nodes.js';
import { blocksOf, findAll, mapBlock, mapParts, replaceExpressions, someNode } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { marker } from '../lower/markers.js';
import { canFallThrough } from '../passes/jumps/reachable.js';
import { isCommented } from './site.js';
import { dropLast, isBareReturn } from '../passes/jumps/tidy.js';

/** Takes a `Lambda`, and traps its error. */
export const ATTEMPT = { ...marker('attempt', () => {}), effects: ['acts', 'throws'] } as const;

const RESULT = '$result';
const FEWEST_CASES = 3;

/** A function's own name is its result. Where that is set last, this returns it at once. */
export function returnDirectly(body: Block): Block {
  const direct = inReturns(body);
  const start = direct.find((node) => node.kind === 'Declare' && node.name === RESULT);
  if (start?.kind !== 'Declare' || start.value.kind !== 'Literal') return direct;
  if (someNode(direct, (node) => node.kind === 'Assign' && node.name === RESULT)) return direct;
  return replaceExpressions(direct, (node) =>
    node.kind === 'Local' && node.name === RESULT ? { ...start.value, span: node.span } : node,
  );
}

function inReturns(block: Block): Block {
  const own = block.map((node) => (node.kind === 'Routine' ? node : mapParts(node, inReturns)));
  const index = own.findIndex(
    (node) => node.kind === 'Return' && node.value?.kind === 'Local' && node.value.name === RESULT,
  );
  if (index < 0) return own;
  const before = returning(own.slice(0, index));
  return [...before, ...(canFallThrough(before) ? own.slice(index) : [])];
}

/** For a block after which the function returns. */
function returning(block: Block): Block {
  const last = block.at(-1);
  const rest = block.slice(0, -1);
  if (last?.kind === 'If' || last?.kind === 'Try') return [...rest, mapParts(last, returning)];
  if (last?.kind !== 'Do' || last.value.kind !== 'Assign' || last.value.name !== RESULT) return block;
  return [...rest, new Builder(last.span).return(last.value.value)];
}

/** What only a failure can reach goes into the `catch`. */
export function gatherHandlers(body: Block): Block {
  const inBlock = (block: Block): Block => {
    const index = block.findIndex((node) => node.kind === 'Try' && !canFallThrough(node.body));
    const [region, ...rest] = index < 0 ? [] : block.slice(index);
    const gathers = region?.kind === 'Try' && !someNode(rest, ({ kind }) => kind === 'Try');
    const own = gathers ? [...block.slice(0, index), { ...region, handler: [...region.handler, ...rest] }] : block;
    return own.map((node) => mapParts(node, inBlock));
  };
  return dropLast(inBlock(body), isBareReturn);
}

/** A single statement under `On Error Resume Next` becomes one call. */
export function useAttempts(body: Block): Block {
  // TypeScript works out the type of such a local from its assignments, and cannot inside another function.
  const untyped = findAll(body, 'Declare').filter(({ value }) => value.kind === 'Literal' && value.value === undefined);
  const attempted = ({ body: [only, another], handler: [first, second] }: Try): Expr | undefined => {
    const onlyTraps = first?.kind === 'Do' && first.value.kind === 'Call' && first.value.callee === f.trap && !second;
    if (!onlyTraps || only?.kind !== 'Do' || another) return undefined;
    const mentioned = mentionedIn([only]);
    return untyped.some(({ name }) => mentioned.has(name)) ? undefined : only.value;
  };
  const inBlock = (block: Block): Block =>
    block.map((node) => {
      const value = node.kind === 'Try' ? attempted(node) : undefined;
      return value
        ? new Builder(node.span).run(ATTEMPT, { kind: 'Lambda', parameters: [], value, span: node.span })
        : mapParts(node, inBlock);
    });
  return inBlock(body);
}

/** The branches of one `If` or `Select Case` are nested where each test had a guard. */
function rejoinBranches(block: Block): Block {
  return block.map((original) => {
    const node = mapParts(original, rejoinBranches);
    const [inner, another] = node.kind === 'If' ? node.otherwise : [];
    const isChain = node.kind === 'If' && inner?.kind === 'If' && !another && inner.span === node.span;
    return isChain ? { ...inner, branches: [...node.branches, ...inner.branches] } : node;
  });
}

/** For a `Select Case` whose cases are all literals. */
export function useSwitches(block: Block): Block {
  return inSelects(rejoinBranches(block));
}

function inSelects(block: Block): Block {
  return block.map((original) => {
    const node = mapParts(original, inSelects);
    return (node.kind === 'If' && asSwitch(node)) || node;
  });
}

function asSwitch(node: If): Stmt | undefined {
  const { span, branches, otherwise } = node;
  if (!/^select/i.test(span.source.text.slice(span.start, span.start + 'select'.length))) return undefined;
  const tests = branches.map(({ test }) => alternativesOf(test));
  const [subject] = findAll(tests[0] ?? [], 'Local');
  const valueOf = (test: Expr): Constant =>
    test.kind === 'Binary' &&
    test.operator === '===' &&
    test.left.kind === 'Local' &&
    test.left.name === subject?.name &&
    test.right.kind === 'Literal'
      ? test.right.value
      : undefined;
  const values = tests.flat().map(valueOf);
  const isFit = values.length >= FEWEST_CASES && new Set([undefined, ...values]).size === values.length + 1;
  if (!subject || !isFit || blocksOf(node).some(leavesLoop)) return undefined;
  const cases = branches.flatMap(({ body }, index) => {
    const end: Block = canFallThrough(body) ? [{ kind: 'Jump', how: 'break', span: body.at(-1)?.span ?? span }] : [];
    return (tests[index] ?? []).map((test, position, all) => ({
      value: valueOf(test),
      body: position === all.length - 1 ? [...body, ...end] : [],
    }));
  });
  return { kind: 'Switch', subject, cases, otherwise: otherwise.length > 0 ? otherwise : undefined, span };
}

function alternativesOf(test: Expr): Expr[] {
  return test.kind === 'Binary' && test.operator === '||' ? [test.left, test.right].flatMap(alternativesOf) : [test];
}

function leavesLoop(block: Block): boolean {
  return block.some((node) =>
    node.kind === 'Jump'
      ? node.how === 'break' && !node.label
      : node.kind !== 'Loop' && node.kind !== 'Switch' && blocksOf(node).some(leavesLoop),
  );
}

/** Keeps the author's blank lines. */
export function keepParagraphs(block: Block): Block {
  let latest = -1;
  return block.map((original) => {
    const node = mapParts(original, keepParagraphs);
    const { source, start } = node.span;
    if (node.kind === 'Declare' || node.kind === 'Routine' || start <= latest) return node;
    latest = start;
    const above = source.text.slice(Math.max(0, start - MAX_GAP), start);
    return BLANK_ABOVE.test(above) ? { ...node, isApart: true } : node;
  });
}

const MAX_GAP = 300;
/** Comments, labels and declarations leave no statement of their own. */
const BLANK_ABOVE = /\n[ \t\r]*\n(?:[ \t]*(?:(?:'|rem\b|dim\b|const\b|on error\b)[^\n]*|\w+:[ \t\r]*)\n)*[ \t]*$/i;

/** Drops the variables that nothing mentions, unless making one can fail. */
export function dropUnused(body: Block): Block {
  const used = mentionedIn(body);
  return body.filter(
    (node) =>
      node.kind !== 'Declare' ||
      used.has(node.name) ||
      (node.value.kind === 'Call' && node.value.callee !== f.newArray && hasEffect([node], 'throws')),
  );
}

/** Subroutines and handlers go last, where BASIC has them. `waits` tells the calls that do. */
export function placeRoutines(procedure: Procedure, waits: (node: Expr) => boolean): Procedure {
  const routines = procedure.body.filter((node) => node.kind === 'Routine');
  if (routines.length === 0) return procedure;
  const waiting = new Set<string>();
  const isWaiting = (node: Stmt | Expr): boolean =>
    node.kind === 'RunRoutine'
      ? waiting.has(node.name)
      : (node.kind === 'Call' || node.kind === 'Invoke') && waits(node);
  for (let size = -1; size < waiting.size;) {
    size = waiting.size;
    for (const { name, body } of routines) if (someNode(body, isWaiting)) waiting.add(name);
  }
  const body = [
    ...mapBlock(procedure.body, (node) => (node.kind === 'Routine' ? [] : node)),
    ...routines.map((each) => ({ ...each, isSync: !waiting.has(each.name), isApart: true })),
  ];
  return {
    ...procedure,
    body: replaceExpressions(body, (node) =>
      node.kind === 'RunRoutine' ? { ...node, isSync: !waiting.has(node.name) } : node,
    ),
  };
}

/** A declaration has moved to its first use. If its `Dim` had a comment, it keeps that place, and so the comment. */
export function keepCommentedPlaces(narrowed: Block, original: Block): Block {
  const places = new Map(
    original.flatMap((node) => (node.kind === 'Declare' && isCommented(node.span) ? [[node.name, node.span]] : [])),
  );
  const inBlock = (block: Block): Block =>
    block.map((node) =>
      node.kind === 'Declare' ? { ...node, span: places.get(node.name) ?? node.span } : mapParts(node, inBlock),
    );
  return places.size > 0 ? inBlock(narrowed) : narrowed;
}
