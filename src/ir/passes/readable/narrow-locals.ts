import { expressionsOf } from '../../analysis/assigned.js';
import { Builder } from '../../builder.js';
import { hasEffect, isRemovable } from '../../effects.js';
import { mentionedBy, mentionedIn } from '../../locals.js';
import type { Block, Declare, Expr, Procedure, Stmt } from '../../nodes.js';
import type { Type } from '../../types.js';
import { typeOf } from '../../verify.js';
import { blocksOf, eachNode, mapBlock, mapParts } from '../../walk.js';
import { dropDeadStores, sharedLocalsOf } from './dead-stores.js';
import { inlineTemporaries } from './inline-temporaries.js';

export interface NarrowOptions {
  /** The locals that no author named. One that is read once, by the next statement, is replaced by its value. */
  readonly temporaries?: ReadonlySet<string>;
}

/** What the whole procedure does with its locals. */
interface Usage {
  readonly needsStart: ReadonlySet<string>;
  readonly shared: ReadonlySet<string>;
  readonly stores: ReadonlyMap<string, number>;
  /** Those that are compared. TypeScript refuses to compare two constants that differ. */
  readonly compared: ReadonlySet<string>;
}

/**
 * Takes the locals that the procedure's own block declares, and moves each to its first assignment, or else to the
 * innermost block that has all its uses. It chooses `const` or `let`, and drops the values that nothing reads.
 */
export function narrowLocals(procedure: Procedure, { temporaries }: NarrowOptions = {}): Procedure {
  const names = new Set(procedure.body.flatMap((node) => (node.kind === 'Declare' ? node.name : [])));
  const { body, needsStart } = dropDeadStores(procedure.body, names);
  const usage = { ...usageOf(body), needsStart };
  const read = mentionedIn(body);
  const movable: Declare[] = [];
  const rest = mapBlock(body, (node): Stmt | Block => {
    if (node.kind !== 'Declare') return node;
    if (!read.has(node.name) && !isRemovable(node.value)) return new Builder(node.span).do(node.value);
    if (!canMove(node, usage)) return declared(node, node.value, 0, usage);
    movable.push(node);
    return [];
  });
  const narrowed = place(rest, movable, usage);
  return { ...procedure, body: temporaries ? inlineTemporaries(narrowed, temporaries) : narrowed };
}

function usageOf(body: Block): Omit<Usage, 'needsStart'> {
  const [stores, compared] = [new Map<string, number>(), new Set<string>()];
  eachNode(body, (node) => {
    if (node.kind === 'Assign' || node.kind === 'Destructure')
      for (const name of mentionedBy(node)) stores.set(name, (stores.get(name) ?? 0) + 1);
    const isEquality = node.kind === 'Binary' && (node.operator === '===' || node.operator === '!==');
    for (const operand of isEquality ? [node.left, node.right] : node.kind === 'Switch' ? [node.subject] : [])
      if (operand.kind === 'Local') compared.add(operand.name);
  });
  return { stores, compared, shared: sharedLocalsOf(body) };
}

function canMove({ name, value }: Declare, { needsStart, shared }: Usage): boolean {
  if (shared.has(name) || !isRemovable(value)) return false;
  return !needsStart.has(name) || (mentionedIn([value]).size === 0 && !hasEffect([value], 'gets', 'state'));
}

/** Declares each local in this block, or further in. One that the block does not mention is left out. */
function place(block: Block, locals: readonly Declare[], usage: Usage): Block {
  if (locals.length === 0) return block;
  const waiting = new Map(locals.map((local) => [local.name, local]));
  const mentions = block.map((node) => [...mentionedIn([node])].filter((name) => waiting.has(name)));
  const last = new Map(mentions.flatMap((names, index) => names.map((name) => [name, index])));
  return block.flatMap((node, index) => {
    const due = (mentions[index] ?? []).flatMap((name) => waiting.get(name) ?? []);
    for (const { name } of due) waiting.delete(name);
    const confined = due.filter(({ name }) => last.get(name) === index);
    const homes = homesIn(node, confined, usage);
    const inner = mapParts(node, (each) => place(each, homes.get(each) ?? [], usage));
    const placed = new Set([...homes.values()].flat());
    const here = due.filter((local) => !placed.has(local));
    const merged = here.find((local) => startsWithStore(inner, local, confined.includes(local), usage));
    const { comment, isApart } = node;
    const [first, ...others] = [
      ...here.filter((local) => local !== merged).map((local) => ahead(local, usage)),
      { ...(merged ? withDeclaration(inner, merged, usage) : inner), comment: undefined, isApart: undefined },
    ];
    const comments = [comment, merged?.comment, first?.comment].filter((text) => text !== undefined);
    return [{ ...first, comment: comments.length > 0 ? comments.join('\n') : undefined, isApart } as Stmt, ...others];
  });
}

/** For each block of a statement, the locals that only it needs. */
function homesIn(node: Stmt, locals: readonly Declare[], { needsStart }: Usage): Map<Block, Declare[]> {
  const homes = new Map<Block, Declare[]>();
  const blocks = locals.length > 0 ? blocksOf(node) : [];
  if (blocks.length === 0) return homes;
  const [own, inBlocks] = [mentionedIn(expressionsOf(node)), blocks.map(mentionedIn)];
  const repeats = node.kind === 'Loop' || node.kind === 'ForOf';
  for (const local of locals) {
    if (own.has(local.name) || (repeats && needsStart.has(local.name))) continue;
    const users = blocks.filter((_, index) => inBlocks[index]?.has(local.name));
    // The branches of an `if` hand nothing to each other, so each can have a local of its own.
    if (users.length === 1 || node.kind === 'If')
      for (const user of users) homes.set(user, [...(homes.get(user) ?? []), local]);
  }
  return homes;
}

function startsWithStore(node: Stmt, { name }: Declare, isConfined: boolean, { needsStart }: Usage): boolean {
  const store = node.kind === 'Do' ? node.value : node.kind === 'Loop' && isConfined ? node.init : undefined;
  if (store?.kind !== 'Assign' || store.name !== name || needsStart.has(name)) return false;
  return !mentionedIn([store.value]).has(name);
}

function withDeclaration(node: Stmt, local: Declare, usage: Usage): Stmt {
  if (node.kind === 'Loop') return { ...node, ownsCounter: true };
  const { value } = (node as Extract<Stmt, { kind: 'Do' }>).value as Extract<Expr, { kind: 'Assign' }>;
  return declared({ ...local, comment: undefined, span: node.span }, value, 1, usage);
}

function ahead(local: Declare, usage: Usage): Declare {
  if (usage.needsStart.has(local.name)) return declared(local, local.value, 0, usage);
  const type = local.type ?? typeOf(local.value);
  const value = new Builder(local.span).literal(undefined);
  return { ...local, value, isConstant: false, type: type === 'unknown' ? local.type : type };
}

/** `ownStores` is how many of the local's assignments the declaration stands for. */
function declared(local: Declare, value: Expr, ownStores: number, { stores, compared }: Usage): Declare {
  const isConstant = (stores.get(local.name) ?? 0) <= ownStores;
  const type = isConstant && compared.has(local.name) ? widened(value) : undefined;
  return {
    ...local,
    value,
    isConstant,
    type: type ?? (showsType(value, local.type, isConstant) ? undefined : local.type),
  };
}

/** The type of a value to which TypeScript would give that of its constants. */
function widened(value: Expr): Type | undefined {
  if (value.kind === 'Choice') return widened(value.whenTrue) && widened(value.whenFalse);
  const type = value.kind === 'Literal' ? typeOf(value) : 'unknown';
  return type === 'unknown' ? undefined : type;
}

function showsType(value: Expr, type: Type | undefined, isConstant: boolean): boolean {
  if (value.kind === 'List' || value.kind === 'Fields') return false;
  if (value.kind === 'Literal' && value.value === undefined) return false;
  return isConstant || (typeof type === 'string' && type !== 'unknown');
}
