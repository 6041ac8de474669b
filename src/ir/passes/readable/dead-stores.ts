import { isRemovable } from '../../effects.js';
import { mentionedIn } from '../../locals.js';
import type { Block, Expr, ForOf, Loop, Node, Stmt, Try } from '../../nodes.js';
import { blocksOf, childrenOf, eachNode, mapBlock, mapOperands, mapParts } from '../../walk.js';

/** A set of locals, with a bit for each. */
type Live = bigint;

/** What is live where control can go, other than to the next statement. */
interface Exits {
  /** By a jump's kind and label. */
  readonly jumps: ReadonlyMap<string, Live>;
  /** What a handler, or a function inside the procedure, can read at any moment. */
  readonly always: Live;
  /** Whether the sets are whole, and not those of a first look at a loop. */
  readonly isFinal: boolean;
}

/** Each round frees one more link of a chain of dead stores, and a long chain must not take quadratic time. */
const MAX_ROUNDS = 8;

/** Removes the assignments to these locals that nothing reads. A starting value that nothing reads is reported. */
export function dropDeadStores(body: Block, names: ReadonlySet<string>): { body: Block; needsStart: Set<string> } {
  let block = body;
  for (let round = 1; ; round++) {
    const needed = neededStores(block, names);
    let hasChanged = false;
    const inExpr = (node: Expr): Expr => {
      const isDead = node.kind === 'Assign' && names.has(node.name) && !needed.has(node);
      hasChanged ||= isDead;
      return isDead ? inExpr(node.value) : mapOperands(node, inExpr);
    };
    const inBlock = (inner: Block): Block =>
      mapBlock(inner, (node) => {
        const kept = withoutIdleParts(mapParts(node, inBlock, inExpr));
        hasChanged ||= !kept;
        return kept ?? [];
      });
    const starts = block.flatMap((node) => (node.kind === 'Declare' && needed.has(node) ? node.name : []));
    block = inBlock(block);
    if (!hasChanged || round === MAX_ROUNDS) return { body: block, needsStart: new Set(starts) };
  }
}

/** The locals that a function inside the procedure shares with it. */
export function sharedLocalsOf(body: Block): Set<string> {
  const functions: Node[] = [];
  eachNode(body, (node) => {
    if (node.kind === 'Routine' || node.kind === 'Lambda') functions.push(node);
  });
  return mentionedIn(functions);
}

function withoutIdleParts(node: Stmt): Stmt | undefined {
  if (node.kind === 'Do') return isRemovable(node.value) ? undefined : node;
  if (node.kind !== 'If' || node.otherwise.length > 0) return node;
  const end = node.branches.findLastIndex(({ test, body }) => body.length > 0 || !isRemovable(test)) + 1;
  return end > 0 ? { ...node, branches: node.branches.slice(0, end) } : undefined;
}

/** The assignments and declarations whose value may be read. It follows the code backwards. */
function neededStores(body: Block, names: ReadonlySet<string>): Set<Node> {
  const bits = new Map(Array.from(names, (name, index) => [name, 1n << BigInt(index)]));
  const setOf = (locals: Iterable<string>): Live => [...locals].reduce((set, name) => set | (bits.get(name) ?? 0n), 0n);
  const needed = new Set<Node>();

  function store(node: Node, locals: readonly string[], live: Live, exits: Exits): Live {
    const own = setOf(locals);
    if (((live | exits.always) & own) !== 0n) needed.add(node);
    return live & ~own;
  }

  function all(nodes: readonly Node[], after: Live, exits: Exits): Live {
    return nodes.reduceRight((live, node) => before(node, live, exits), after);
  }

  function before(node: Node, live: Live, exits: Exits): Live {
    switch (node.kind) {
      case 'Local':
        return live | (bits.get(node.name) ?? 0n);
      case 'Assign':
      case 'Declare':
        return before(node.value, store(node, [node.name], live, exits), exits);
      case 'Destructure': {
        const locals = node.fields.map(({ name }) => name);
        return all(childrenOf(node), store(node, locals, live, exits), exits);
      }
      case 'Binary': {
        const maySkip = node.operator === '&&' || node.operator === '||' || node.operator === '??';
        return before(node.left, before(node.right, live, exits) | (maySkip ? live : 0n), exits);
      }
      case 'Choice':
        return before(node.test, before(node.whenTrue, live, exits) | before(node.whenFalse, live, exits), exits);
      case 'If':
        return node.branches.reduceRight(
          (untaken, branch) => before(branch.test, untaken | all(branch.body, live, exits), exits),
          all(node.otherwise, live, exits),
        );
      case 'Return':
      case 'Throw':
        return all(childrenOf(node), 0n, exits);
      case 'Jump':
        return exits.jumps.get(`${node.how} ${node.label ?? ''}`) ?? 0n;
      case 'Labelled':
        return all(node.body, live, withJumps(exits, [`break ${node.label}`, live]));
      case 'Switch': {
        const inside = withJumps(exits, ['break ', live]);
        let [next, entered] = [live, node.otherwise ? 0n : live];
        for (const block of blocksOf(node).toReversed()) entered |= next = all(block, next, inside);
        return before(node.subject, entered, exits);
      }
      case 'Loop':
      case 'ForOf':
        return beforeLoop(node, live, exits);
      case 'Try':
        return beforeTry(node, live, exits);
      case 'Routine':
        return live | all(node.body, 0n, exits);
      default:
        return all(childrenOf(node), live, exits);
    }
  }

  /** One look at the body finds what is live at the loop's head. Only the final walk needs a second. */
  function beforeLoop(node: Loop | ForOf, after: Live, exits: Exits): Live {
    const labels = ['', node.label ?? ''];
    const ended = node.kind === 'Loop' && node.test.kind === 'Literal' && node.test.value === true ? 0n : after;
    const pass = (start: Live, isFinal: boolean): Live => {
      const atTest = node.kind === 'Loop' ? before(node.test, start | ended, exits) : start | ended;
      const atStep = node.kind === 'Loop' && node.step ? before(node.step, atTest, exits) : atTest;
      const jumps = labels.flatMap((label): [string, Live][] => [
        [`break ${label}`, after],
        [`continue ${label}`, atStep],
      ]);
      return all(node.body, atStep, { ...withJumps(exits, ...jumps), isFinal });
    };
    const atBody = pass(0n, false);
    if (exits.isFinal) pass(atBody, true);
    if (node.kind === 'ForOf') return before(node.items, atBody | after, exits);
    if (node.testsLast) return atBody;
    return all([...(node.init ? [node.init] : []), node.test], atBody | ended, exits);
  }

  function beforeTry({ body: region, handler, cleanup = [] }: Try, after: Live, exits: Exits): Live {
    const leaving = [...exits.jumps.values()].reduce((set, each) => set | each, after);
    all(cleanup, leaving, exits);
    const cleaning = { ...exits, always: exits.always | setOf(mentionedIn(cleanup)) };
    const caught = all(handler, after, cleaning) | cleaning.always;
    return all(region, after, { ...exits, always: caught }) | caught;
  }

  all(body, 0n, { jumps: new Map(), always: setOf(sharedLocalsOf(body)), isFinal: true });
  return needed;
}

function withJumps(exits: Exits, ...jumps: readonly [string, Live][]): Exits {
  return { ...exits, jumps: new Map([...exits.jumps, ...jumps]) };
}
