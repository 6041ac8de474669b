// Bounds the work of a backtracking engine. It follows the pattern from left to right, and counts how often a search can
// come to each node at one position of the text. If no count can grow with the text, the search takes linear time.
import { ALL_BYTES, type ByteSet, NO_BYTES, overlap, rangesOf, union } from './byte-set.js';
import { type Look, type Node, type Repeat, childrenOf, sizeOf, someNode } from './tree.js';

/** How the search comes to a node. */
interface Arrivals {
  /** How often at any one position. */
  readonly each: number;
  /** How often in the whole text. */
  readonly total: number;
  /** The byte before is one of these. */
  readonly after: ByteSet;
  /** Straight after a repeat: all but `ends` of the arrivals are inside a run, and so before a byte of `set`. */
  readonly run?: { readonly set: ByteSet; readonly ends: number };
}

/** Where all that follows a node is certain to match. */
type Certainty = 'anywhere' | 'atEnd' | 'nowhere';

/** Steps that do not grow with the text are spread over this many bytes, so a shorter text counts as this long. */
export const LEAST_LENGTH = 1024;

/**
 * At most how many steps a `RegExp` takes for each byte of a text of up to `length` bytes, to find all its matches.
 * It is `Infinity` where no bound can be proved.
 */
export function stepsPerByte(root: Node, length = Infinity): number {
  // A node is tried only after certain bytes, so the words of a list do not all count at once.
  const stepsAfter = new Float64Array(256);

  function charge(steps: number, after: ByteSet): void {
    for (const [from, to] of rangesOf(after))
      for (let byte = from; byte <= to; byte++) stepsAfter[byte] = (stepsAfter[byte] ?? 0) + steps;
  }

  function unbounded(): Arrivals {
    charge(Infinity, ALL_BYTES);
    return { each: Infinity, total: Infinity, after: ALL_BYTES };
  }

  function follow(node: Node, from: Arrivals, rest: Certainty): Arrivals {
    if (node.kind !== 'Sequence' && node.kind !== 'Capture' && node.kind !== 'Choice') {
      const spread = from.total / LEAST_LENGTH;
      if (spread < from.each) charge(spread, ALL_BYTES);
      else charge(from.each, from.after);
    }
    switch (node.kind) {
      case 'Bytes':
        return { each: from.each, total: totalBefore(node.set, from), after: node.set };
      case 'Assertion':
        return node.at === 'start' || node.at === 'end' ? { ...from, total: Math.min(from.each, from.total) } : from;
      case 'Capture':
        return follow(node.body, from, rest);
      case 'Sequence': {
        const rests = [rest];
        for (const part of node.parts.slice(1).reverse()) rests.push(certaintyOf(part, rests.at(-1) ?? rest));
        return node.parts.reduce((arrivals, part) => follow(part, arrivals, rests.pop() ?? rest), from);
      }
      case 'Choice':
        return merge(node.parts.map((part) => follow(part, from, rest)));
      case 'Repeat':
        return node.body.kind === 'Bytes' ? followRun(node, node.body.set, from, rest) : followPasses(node, from);
      case 'Look':
        return followLook(node, from);
      case 'Atomic':
      case 'Backreference':
        return unbounded();
    }
  }

  function followRun(node: Repeat, set: ByteSet, from: Arrivals, rest: Certainty): Arrivals {
    const { least } = node;
    const most = Math.max(Math.min(node.most, length), least);
    const entries = least > 0 ? totalBefore(set, from) : from.total;
    const after = least > 0 ? set : set | from.after;
    // Runs that cannot start inside each other read no byte twice.
    const readers = (starts: number): number =>
      Math.min(entries, from.each * (overlap(set, from.after) ? Math.max(starts, 1) : 1));
    if (rest === 'anywhere' || reachesEnd(node, rest)) {
      // Past its least, the run is part of a match, and no later search comes back to it.
      charge(readers(least), set);
      return { each: from.each, total: entries, after };
    }
    charge(readers(most), set);
    const exits = most - least + 1;
    return { each: readers(exits), total: entries * exits, after, run: { set, ends: entries } };
  }

  function followPasses({ body, least, most }: Repeat, from: Arrivals): Arrivals {
    // Even where this is linear, a `RegExp` stacks each pass, and overflows on a long text.
    if (most === Infinity) return unbounded();
    const exits = least === 0 ? [from] : [];
    for (let [pass, arrivals] = [1, from]; pass <= most; pass++) {
      arrivals = follow(body, arrivals, 'nowhere');
      if (pass >= least) exits.push(arrivals);
    }
    return merge(exits);
  }

  function followLook({ body, widths }: Look, from: Arrivals): Arrivals {
    if (!widths) follow(body, from, 'nowhere');
    else if (body.parts.some((part) => someNode(part, ({ kind }) => kind === 'Choice'))) return unbounded();
    else charge(from.each * sizeOf(body), from.after);
    return from;
  }

  follow(root, { each: 1, total: length + 1, after: ALL_BYTES }, 'anywhere');
  return Math.max(...stepsAfter, 1);
}

/** How many of the arrivals can find a byte of the set next. */
function totalBefore(set: ByteSet, { total, run }: Arrivals): number {
  return run && !overlap(run.set, set) ? run.ends : total;
}

function merge(ways: readonly Arrivals[]): Arrivals {
  const after = union(ways.map((way) => way.after));
  let [each, total, seen] = [0, 0, NO_BYTES];
  for (const way of ways) {
    // Ways that end in different bytes cannot come to the same position.
    each = overlap(seen, way.after) ? each + way.each : Math.max(each, way.each);
    total += way.total;
    seen |= way.after;
  }
  return { each, total, after };
}

/** Where a node and all that follows it are certain to match. */
function certaintyOf(node: Node, rest: Certainty): Certainty {
  if (rest === 'nowhere') return rest;
  switch (node.kind) {
    case 'Assertion':
      return ['end', 'lineEnd', 'lastLineEnd'].includes(node.at) ? 'atEnd' : 'nowhere';
    case 'Capture':
    case 'Sequence':
      return childrenOf(node).reduceRight<Certainty>((later, part) => certaintyOf(part, later), rest);
    case 'Repeat':
      return node.least > 0 ? 'nowhere' : reachesEnd(node, rest) ? 'anywhere' : rest;
    default:
      return 'nowhere';
  }
}

/** Such as `.*` before `$`, where a dot matches any byte. */
function reachesEnd({ body, most, isLazy }: Repeat, rest: Certainty): boolean {
  return rest !== 'nowhere' && !isLazy && most === Infinity && body.kind === 'Bytes' && body.set === ALL_BYTES;
}
