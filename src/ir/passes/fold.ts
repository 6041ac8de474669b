import { Builder } from '../builder.js';
import { effectsOf, hasEffect, isRemovable, variableKey } from '../effects.js';
import { type Modules, type Situation, type Target, UNKNOWN_SITUATION, outcomesOf } from '../includes.js';
import type { Block, Branch, Expr, If, Include, Module, Node, Stmt } from '../nodes.js';
import { eachNode, mapBlock, mapBodies, mapParts, someNode } from '../walk.js';
import { foldExpression, forgetReached, isText, knownValue } from './fold-expression.js';
import { Facts, Knowledge, UNKNOWN, unknownKnowledge } from './knowledge.js';

/** Statements of included files that one module may walk. Past that, an include just makes the variables unknown. */
const MAX_WALKED = 20_000;
/** The same for the depth of blocks and files together, which is the compiler's own stack. */
const MAX_WALKED_DEPTH = 100;
/** What folding may add to a module, beyond twice its source. */
const SPARE_BYTES = 1024 * 1024;
/** An include is replaced by its output only if that is no longer than an import and a call. */
const MAX_INLINED = 120;

export interface FoldOptions {
  readonly situation: Situation;
  readonly modules: Modules;
  /** All the page variables that are set when the module starts, if that is known. */
  readonly variables?: ReadonlyMap<string, string>;
  /** Whether page variables are left as the author wrote them, so that only locals are propagated. */
  readonly keepsVariables?: boolean;
}

interface Context {
  readonly situation: Situation;
  readonly modules: Modules;
  readonly keepsVariables?: boolean;
  /** The files whose statements are being folded, outermost first. */
  readonly chain: readonly string[];
  readonly budget: { left: number; depth: number };
}

/** Propagates constants through a module and the files that it includes, and folds what they decide. */
export function foldConstants(module: Module, { variables, ...options }: FoldOptions): Module {
  const context: Context = { ...options, chain: [module.source.path], budget: { left: MAX_WALKED, depth: 0 } };
  const room = { bytes: 2 * module.source.text.length + SPARE_BYTES };
  return mapBodies(module, (body, isMain) => {
    if (!isMain)
      return foldBlock(body, new Facts(unknownKnowledge(), undefined, room), {
        ...context,
        situation: UNKNOWN_SITUATION,
      });
    const known = variables ? new Knowledge() : unknownKnowledge();
    for (const [name, value] of variables ?? []) known.set(variableKey(name), value);
    return foldBlock(body, new Facts(known, undefined, room), context);
  });
}

function foldBlock(block: Block, facts: Facts, context: Context): Block {
  if (context.chain.length > 1) context.budget.left -= block.length;
  context.budget.depth++;
  const folded = mapBlock(block, (statement) => foldStatement(statement, facts, context));
  context.budget.depth--;
  return folded;
}

function foldStatement(node: Stmt, facts: Facts, context: Context): Stmt | Block {
  switch (node.kind) {
    case 'Jump':
      return node;
    case 'Routine':
      return { ...node, body: foldBlock(node.body, new Facts(unknownKnowledge(), undefined, facts.room), context) };
    case 'Throw':
    case 'Write':
    case 'Do':
    case 'Return':
      return node.value ? { ...node, value: foldExpression(node.value, facts) } : node;
    case 'Declare':
    case 'SetVariable': {
      const value = foldExpression(node.value, facts);
      if (node.kind === 'Declare') facts.locals.set(node.name, knownValue(value));
      else facts.variables.set(variableKey(node), context.keepsVariables ? UNKNOWN : knownValue(value));
      return { ...node, value };
    }
    case 'If':
      return foldIf(node, facts, context);
    case 'Include':
      return foldInclude(node, facts, context);
    case 'Try': {
      const attempt = facts.fork();
      const body = foldBlock(node.body, attempt, context);
      if (!node.cleanup && !hasEffect(body, 'throws') && canStandInline(body)) {
        facts.join([attempt]);
        return body;
      }
      forgetChanges([node], facts);
      return { ...node, body, handler: foldBlock(node.handler, facts.fork(), context) };
    }
    case 'Loop':
    case 'Switch':
    case 'Labelled':
      // Control can reach the start or the end from anywhere inside.
      forgetChanges([node], facts);
      return mapParts(
        node,
        (body) => foldBlock(body, facts.fork(), context),
        (value) => foldExpression(value, facts.fork()),
      );
    default:
      // Only an included file can still have other nodes, and nothing is known after one.
      facts.variables.wipe();
      facts.locals.wipe();
      return node;
  }
}

function foldIf(node: If, facts: Facts, context: Context): Stmt | Block {
  const branches: Branch[] = [];
  const outcomes: Facts[] = [];
  const untaken = facts.fork();
  const stores: Stmt[] = [];
  let last = node.otherwise;
  for (const branch of node.branches) {
    const test = foldExpression(
      branches.length === 0 ? hoistStore(branch.test, untaken, stores) : branch.test,
      untaken,
    );
    if (test.kind !== 'Literal') {
      const taken = untaken.copy();
      branches.push({ test, body: foldBlock(branch.body, taken, context) });
      outcomes.push(taken);
    } else if (test.value) {
      last = branch.body;
      break;
    }
  }
  const otherwise = foldBlock(last, untaken, context);
  facts.join([...outcomes, untaken]);
  if (branches.length > 0) return [...stores, { ...node, branches, otherwise }];
  const at = new Builder(node.span);
  return [...stores, ...(canStandInline(otherwise) ? otherwise : [at.if(at.literal(true), otherwise)])];
}

/** Moves a constant store from the start of a test into `stores`, because a test with a store in it cannot fold away. */
function hoistStore(test: Expr, facts: Facts, stores: Stmt[]): Expr {
  if (test.kind === 'Binary') return { ...test, left: hoistStore(test.left, facts, stores) };
  if (test.kind !== 'Assign' || !isRemovable(test.value)) return test;
  const value = foldExpression(test.value, facts);
  if (value.kind !== 'Literal') return test;
  stores.push({ kind: 'Do', value: foldExpression({ ...test, value }, facts), span: test.span });
  return value;
}

function foldInclude(original: Include, facts: Facts, context: Context): Stmt | Block {
  const path = foldExpression(original.path, facts);
  const node = { ...original, path, args: original.args.map((arg) => foldExpression(arg, facts)) };
  const outcomes = node.rule.enter && outcomesOf(node, context.situation);
  if (!outcomes) facts.variables.wipe();

  const runs = (outcomes?.targets ?? []).map((target) => {
    const after = facts.fork();
    return { after, output: walkInto(node, target, after, context) };
  });
  const forks = runs.map(({ after }) => after);
  if (outcomes && !outcomes.canFail) {
    facts.join(forks);
    const [target] = outcomes.targets;
    const isQuiet = target && runs.length === 1 && !node.rule.review(target);
    return (isQuiet && runs[0]?.output) || { ...node, onFailure: [] };
  }
  const failed = facts.fork();
  const onFailure = foldBlock(node.onFailure, failed, context);
  facts.join([...forks, failed, ...(outcomes ? [] : [facts.fork()])]);
  return { ...node, onFailure };
}

/** Records in `facts` what a file does to the page variables. Returns its statements, if they can replace the include. */
function walkInto({ rule }: Include, target: Target, facts: Facts, context: Context): Block | undefined {
  const { left, depth: nesting } = context.budget;
  const file =
    left > 0 && nesting < MAX_WALKED_DEPTH && !context.chain.includes(target.path)
      ? context.modules(target.path)
      : undefined;
  if (
    !file ||
    rule.canFollow?.(file.module) === false ||
    someNode(file.module.main.body, ({ kind }) => kind === 'Return')
  ) {
    facts.variables.wipe();
    return undefined;
  }
  const { depth } = context.situation;
  const body = foldBlock(file.module.main.body, new Facts(facts.variables, undefined, facts.room), {
    ...context,
    situation: { origins: [target], depth: depth === undefined ? undefined : depth + 1 },
    chain: [...context.chain, target.path],
  });
  // A file must still run if it has something to report, or a query that its language may keep.
  return file.isClean && target.query === undefined ? constantOutput(body) : undefined;
}

function constantOutput(body: Block): Block | undefined {
  const kept: Stmt[] = [];
  let size = 0;
  for (const node of body) {
    if ((node.kind === 'Write' || node.kind === 'SetVariable') && isText(node.value)) {
      size += node.value.value.length + (node.kind === 'Write' ? 0 : variableKey(node).length + 'page.set();'.length);
      kept.push(node);
    } else if (!storesConstantLocally(node)) {
      return undefined;
    }
  }
  return size <= MAX_INLINED ? kept : undefined;
}

function storesConstantLocally(node: Stmt): boolean {
  const store = node.kind === 'Do' ? node.value : node;
  return (store.kind === 'Declare' || store.kind === 'Assign') && store.value.kind === 'Literal';
}

/** A block's own locals could clash with those of the block around it. */
function canStandInline(block: Block): boolean {
  return block.every(({ kind }) => kind !== 'Declare');
}

function forgetChanges(nodes: readonly Node[], facts: Facts): void {
  eachNode(nodes, (node) => {
    if (node.kind === 'Assign') facts.locals.set(node.name, UNKNOWN);
    if (node.kind === 'RunRoutine') facts.locals.wipe();
    if (node.kind === 'Try') facts.locals.set(node.error, UNKNOWN);
    if (node.kind === 'SetVariable') facts.variables.set(variableKey(node), UNKNOWN);
    if (effectsOf(node).includes('sets')) forgetReached(node, facts);
  });
}
