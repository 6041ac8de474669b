// Follows a body forwards with what each local is known to hold, and says things as a person would who knew that.
import { Builder, literalText } from '../../../ir/builder.js';
import { isRemovable } from '../../../ir/effects.js';
import type { Block, Expr, If, Literal, Stmt } from '../../../ir/nodes.js';
import { blocksOf, findAll, mapOperands, mapParts } from '../../../ir/walk.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { isCallOf } from './callees.js';
import { asTest, simplified } from './simplify.js';

/** What is known of one local. */
interface Fact {
  readonly isDefined: boolean;
  /** A literal, or something that is as short as the local and never changes. */
  readonly value?: Expr;
}

type Facts = Map<string, Fact>;

export interface Propagation {
  /** By its name or its path, each result of a fragment, with the fields that are never `undefined`. */
  readonly results: ReadonlyMap<string, ReadonlySet<string>>;
  /** The locals that start as `undefined`. */
  readonly unset: Iterable<string>;
  /** The literals to put in place of a local that is only passed on. */
  readonly inlined?: ReadonlySet<Literal>;
  /** Whether an `if` that only assigns becomes an expression. */
  readonly mergesChoices?: boolean;
}

export interface Propagated {
  readonly body: Block;
  /** The literals that are read once, and only to be passed on. */
  readonly passedOnce: ReadonlySet<Literal>;
  /** The locals that are given a value that may be `undefined`. */
  readonly optional: ReadonlySet<string>;
  /** The fields of the result that are never `undefined`. */
  readonly defined: ReadonlySet<string>;
}

export function propagate(body: Block, { results, unset, inlined, mergesChoices }: Propagation): Propagated {
  const reads = new Map<Literal, boolean[]>();
  const [optional, defined, constants] = [new Set<string>(), new Set<string>(), new Set<string>()];

  function fieldsOfResult(node: Expr): ReadonlySet<string> | undefined {
    return results.get(node.kind === 'Local' ? node.name : node.kind === 'Reference' ? (node.from ?? '') : '');
  }

  function isDefined(node: Expr, facts: Facts): boolean {
    if (node.kind === 'Literal') return node.value !== undefined;
    if (node.kind === 'Local') return facts.get(node.name)?.isDefined ?? false;
    if (node.kind === 'Member') return fieldsOfResult(node.object)?.has(node.name) ?? false;
    if (node.kind === 'Binary') return node.operator !== '??' || isDefined(node.right, facts);
    if (node.kind === 'Choice') return isDefined(node.whenTrue, facts) && isDefined(node.whenFalse, facts);
    if (node.kind === 'Apply') return node.callee.kind === 'Reference';
    return (
      node.kind === 'Concat' || node.kind === 'Reference' || (node.kind === 'Call' && node.callee.returns === 'string')
    );
  }

  function inExpr(node: Expr, facts: Facts, isPassed = false, target?: string): Expr {
    if (node.kind === 'Local') {
      const { value } = facts.get(node.name) ?? {};
      if (value?.kind !== 'Literal') return value ?? node;
      if (node.name === target || value.value === undefined || inlined?.has(value)) return value;
      reads.set(value, [...(reads.get(value) ?? []), isPassed]);
      return node;
    }
    const passes =
      node.kind === 'Fields' || isCallOf(node, plainSsi.lastModified, plainSsi.localDate, plainSsi.gmtDate);
    const mapped = mapOperands(node, (operand) => inExpr(operand, facts, passes, target));
    // An assignment inside an expression may not be reached.
    if (mapped.kind === 'Assign') facts.set(mapped.name, { isDefined: false });
    return simplified(mapped, (operand) => isDefined(operand, facts));
  }

  function note(name: string, value: Expr, facts: Facts): void {
    const isFixed =
      value.kind === 'Member' ? fieldsOfResult(value.object) : value.kind === 'Local' && constants.has(value.name);
    const isText = literalText(value) !== undefined;
    if (!isDefined(value, facts)) optional.add(name);
    facts.set(name, { isDefined: isDefined(value, facts), value: isFixed || isText ? value : undefined });
  }

  function inStatement(node: Stmt, facts: Facts): Stmt {
    if (node.kind === 'If') return inStatementOr((mergesChoices && asAssignment(node, facts)) || node, facts);
    if (node.kind === 'Do' && node.value.kind === 'Assign') {
      const value = inExpr(node.value.value, facts, false, node.value.name);
      note(node.value.name, value, facts);
      return { ...node, value: { ...node.value, value } };
    }
    const forget = (): void => {
      for (const { name } of node.kind === 'Try' ? findAll([node], 'Assign') : [])
        facts.set(name, { isDefined: false });
    };
    const mapped = mapParts(
      node,
      (block) => (forget(), inBlock(block, new Map(facts))),
      (expr) => inExpr(expr, facts),
    );
    if (mapped.kind === 'Declare' && mapped.isConstant) {
      constants.add(mapped.name);
      facts.set(mapped.name, { isDefined: isCallOf(mapped.value, plainSsi.queryString) });
    }
    if (mapped.kind === 'Return' && mapped.value?.kind === 'Fields')
      for (const [field, value] of mapped.value.fields) if (isDefined(value, facts)) defined.add(field);
    return mapped;
  }

  function inStatementOr(node: Stmt, facts: Facts): Stmt {
    if (node.kind !== 'If') return inStatement(node, facts);
    const ends: Facts[] = [];
    const branch = (block: Block): Block => inBlock(block, ends[ends.push(new Map(facts)) - 1] as Facts);
    const mapped = mapParts(node, branch, (test) => asTest(inExpr(test, facts)));
    for (const name of new Set(ends.flatMap((end) => [...end.keys()]))) {
      const all = ends.map((end) => end.get(name));
      const isSame = all.every((fact) => fact === all[0]);
      facts.set(name, (isSame && all[0]) || { isDefined: all.every((fact) => fact?.isDefined) });
    }
    return mapped;
  }

  const inBlock = (block: Block, facts: Facts): Block => block.map((node) => inStatement(node, facts));
  const nothing = body[0] && new Builder(body[0].span).literal(undefined);
  const result = inBlock(body, new Map(Array.from(unset, (name) => [name, { isDefined: false, value: nothing }])));
  const passedOnce = [...reads].flatMap(([literal, uses]) => (uses.length === 1 && uses[0] ? literal : []));
  return { body: result, passedOnce: new Set(passedOnce), optional, defined };
}

/** `a = test ? b : c`, for an `if` that only chooses the value of one local. */
function asAssignment(node: If, facts: Facts): Stmt | undefined {
  const stores = blocksOf(node).map(([only, excess]) =>
    only?.kind === 'Do' && only.value.kind === 'Assign' && !excess ? only.value : undefined,
  );
  const [chosen, other] = stores;
  const [{ test } = { test: undefined }, more] = node.branches;
  if (!chosen || !test || more || !isRemovable(test)) return undefined;
  const at = new Builder(node.span);
  const keepsLiteral = node.otherwise.length === 0 && facts.get(chosen.name)?.value?.kind === 'Literal';
  if (other?.name !== chosen.name && !keepsLiteral) return undefined;
  return at.store(chosen.name, at.choice(test, chosen.value, other?.value ?? at.local(chosen.name)));
}
