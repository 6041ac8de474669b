import type { Block, Expr, Node, Stmt } from '../nodes.js';
import { blocksOf, childrenOf, eachNode, mapParts } from '../walk.js';

/** What has certainly been assigned. Nothing, where no run can get. */
type Assigned = Set<string> | undefined;

export interface AssignmentRules {
  /** What a statement has certainly assigned when it ends. For an `Each`, when a pass begins. */
  readonly assigns: (node: Stmt) => Iterable<string>;
  /** Whether no run gets past a statement. */
  readonly ends?: (node: Stmt) => boolean;
  /** Sees each node with what is assigned when its statement begins. The set changes afterwards. */
  readonly visit?: (node: Node, assigned: ReadonlySet<string>) => void;
}

/** Follows a procedure's body forwards, and gives what it has certainly assigned when it returns. */
export function assignedBy(body: Block, start: Iterable<string>, { assigns, ends, visit }: AssignmentRules): Assigned {
  const returns: Assigned[] = [];
  const breaks = new Map<string, Assigned[]>();

  function follow(block: Block, before: Assigned): Assigned {
    let assigned = before && new Set(before);
    for (const node of block) {
      if (!assigned) break;
      if (visit) visitOwn(node, assigned, visit);
      assigned = step(node, assigned);
    }
    return assigned;
  }

  function step(node: Stmt, assigned: Set<string>): Assigned {
    switch (node.kind) {
      case 'Return':
        return void returns.push(assigned);
      case 'Jump':
        return void breaks.get(node.label ?? '')?.push(assigned);
      case 'Throw':
        return undefined;
      case 'If':
        return common(blocksOf(node).map((block) => follow(block, assigned)));
      case 'Labelled': {
        const left: Assigned[] = [];
        breaks.set(node.label, left);
        return common([follow(node.body, assigned), ...left]);
      }
      case 'Each':
        follow(node.body, new Set([...assigned, ...assigns(node)]));
        return assigned;
      default:
        // Any other block may not run, or not to its end.
        for (const block of blocksOf(node)) follow(block, assigned);
        for (const key of assigns(node)) assigned.add(key);
        return ends?.(node) ? undefined : assigned;
    }
  }

  return common([follow(body, new Set(start)), ...returns]);
}

/** The expressions of a statement, without those of its blocks. */
export function expressionsOf(node: Stmt): readonly Expr[] {
  const blocks = blocksOf(node);
  if (blocks.length === 0) return childrenOf(node) as readonly Expr[];
  const expressions: Expr[] = [];
  mapParts(
    node,
    (block) => block,
    (expr) => (expressions.push(expr), expr),
  );
  return expressions;
}

export function common(sets: readonly (ReadonlySet<string> | undefined)[]): Assigned {
  const [first, ...rest] = sets.filter((set) => set !== undefined);
  return first && new Set([...first].filter((key) => rest.every((set) => set.has(key))));
}

function visitOwn(node: Stmt, assigned: ReadonlySet<string>, visit: NonNullable<AssignmentRules['visit']>): void {
  visit(node, assigned);
  eachNode(expressionsOf(node), (each) => visit(each, assigned));
}
