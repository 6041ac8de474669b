import { Builder } from '../../../../ir/builder.js';
import { componentsOf } from '../../../../ir/components.js';
import type { Block, Stmt } from '../../../../ir/nodes.js';
import { blocksOf, mapParts, replaceStatements, someNode } from '../../../../ir/walk.js';
import { findFlow, goto, is } from '../../flow.js';
import { flatten } from './flatten.js';
import type { Hidden } from './hidden.js';
import { canFallThrough } from './reachable.js';

/** Statements that are entered only at their start. Falling into the next segment is spelt out as a `Goto`. */
interface Segment {
  readonly label: string;
  readonly body: Block;
  readonly successors: Segment[];
}

/** Jumps forward nest a block each. Deeper than this, the result is neither readable nor safe to parse. */
const MAX_NESTING = 200;

/**
 * Replaces labels and `Goto`. A jump forward leaves a block, and a jump back repeats a loop. A cycle with two ways in
 * is no loop, so the smallest block that holds one gets a dispatch loop.
 */
export function removeGotos(block: Block, hidden: Hidden, alwaysDispatch = false): Block {
  if (!someNode(block, (node) => is(node, 'Label'))) return block;
  const flat = flatten(block, hidden, alwaysDispatch).map((node) =>
    mapParts(node, (inner) => removeGotos(inner, hidden)),
  );
  if (!flat.some((node) => is(node, 'Label'))) return flat;
  const end = hidden.fresh('end');
  const segments = split(flat, end, hidden);
  const nested = alwaysDispatch ? undefined : nest(segments, segments[0], hidden.at);
  const code = new OpenBlock(hidden.at);
  code.add(nested ?? dispatch(segments, hidden));
  code.closeBefore(end);
  return code.statements;
}

function split(block: Block, end: string, hidden: Hidden): Segment[] {
  const runs: { label: string; body: Stmt[] }[] = [{ label: hidden.fresh('start'), body: [] }];
  const order = new Map(block.flatMap((node, index) => (is(node, 'Label') ? [[node.label, index]] : [])));
  block.forEach((node, index) => {
    if (is(node, 'Label')) return void runs.push({ label: node.label, body: [] });
    runs.at(-1)?.body.push(node);
    // What follows a jump back is usually no part of the loop.
    const jumpsBack = findFlow([node], 'Goto').some(({ label }) => (order.get(label) ?? index) < index);
    if (jumpsBack && !is(block[index + 1], 'Label')) runs.push({ label: hidden.fresh('rest'), body: [] });
  });
  const segments = runs.map(({ label, body }, index): Segment => {
    const onward = canFallThrough(body) ? [goto(hidden.at, runs[index + 1]?.label ?? end)] : [];
    return { label, body: [...body, ...onward], successors: [] };
  });
  const indexes = new Map(segments.map(({ label }, index) => [label, index]));
  for (const { body, successors } of segments) {
    // A search that tries the later ones first ends with the segments in the author's order.
    const reached = new Set(findFlow(body, 'Goto').flatMap(({ label }) => indexes.get(label) ?? []));
    for (const index of [...reached].sort((a, b) => b - a)) successors.push(...segments.slice(index, index + 1));
  }
  return segments;
}

/** Jumps back to `head` are left to the caller. Nothing, if some cycle has two ways in. */
function nest(segments: readonly Segment[], head: Segment | undefined, at: Builder, depth = 0): Block | undefined {
  if (depth > MAX_NESTING) return undefined;
  const members = new Set(segments);
  const onward = ({ successors }: Segment): Segment[] =>
    successors.filter((next) => next !== head && members.has(next));
  const reached = new Set(head && [head]);
  const code = new OpenBlock(at);
  for (const component of componentsOf(reached, onward)) {
    const [entry, another] = component.filter((segment) => reached.has(segment));
    if (!entry || another) return undefined;
    for (const segment of component) for (const next of onward(segment)) reached.add(next);
    if (entry !== head) code.closeBefore(entry.label);
    if (component.length === 1 && !onward(entry).includes(entry)) {
      code.add(entry.body);
    } else {
      const inner = nest(component, entry, at, depth + 1);
      if (!inner) return undefined;
      const here = new Builder(entry.body[0]?.span ?? at.span);
      code.add([here.loop(entry.label, true, redirect(inner, entry.label, 'continue'))]);
    }
    if (code.height > MAX_NESTING) return undefined;
  }
  return code.statements;
}

/** A block that grows at its end, and knows where its jumps forward are. */
class OpenBlock {
  readonly statements: Stmt[] = [];
  /** How deeply its statements are nested. */
  height = 0;
  readonly #at: Builder;
  /** For each label, the index of the first statement that jumps to it. */
  readonly #firstJumps = new Map<string, number>();

  constructor(at: Builder) {
    this.#at = at;
  }

  add(block: Block): void {
    for (const node of block) {
      const index = this.statements.push(node) - 1;
      for (const { label } of findFlow([node], 'Goto'))
        this.#firstJumps.set(label, Math.min(this.#firstJumps.get(label) ?? index, index));
      this.height = Math.max(this.height, heightOf(node));
    }
  }

  /** Makes the jumps to a label that comes next leave a block. */
  closeBefore(label: string): void {
    const last = this.statements.at(-1);
    if (is(last, 'Goto') && last.label === label) this.statements.pop();
    const inner = this.statements.splice(this.#firstJumps.get(label) ?? Infinity);
    if (inner.length > 0) this.add([this.#at.labelled(label, redirect(inner, label, 'break'))]);
  }
}

function heightOf(node: Stmt): number {
  return blocksOf(node)
    .flat()
    .reduce((most, inner) => Math.max(most, 1 + heightOf(inner)), 0);
}

function redirect(block: Block, label: string, how: 'break' | 'continue'): Block {
  return replaceStatements(block, (node) =>
    is(node, 'Goto') && node.label === label ? [new Builder(node.span).jump(how, label)] : undefined,
  );
}

function dispatch(segments: readonly Segment[], hidden: Hidden): Block {
  const { at } = hidden;
  const [loop, next] = [hidden.fresh('dispatch'), hidden.local(hidden.fresh('next').slice(1))];
  const labels = new Set(segments.map(({ label }) => label));
  const trimmed = segments.map(({ label, body }, index) => {
    const last = body.at(-1);
    return {
      label,
      body: is(last, 'Goto') && last.label === segments[index + 1]?.label ? body.slice(0, -1) : body,
    };
  });
  const targets = new Set(trimmed.flatMap(({ body }) => findFlow(body, 'Goto').map(({ label }) => label)));
  const cases: { value: string; body: Stmt[] }[] = [];
  for (const { label, body } of trimmed) {
    if (cases.length === 0 || targets.has(label)) cases.push({ value: label, body: [] });
    const lowered = replaceStatements(body, (node) => {
      const here = new Builder(node.span);
      return is(node, 'Goto') && labels.has(node.label)
        ? [here.store(next, node.label), here.jump('continue', loop)]
        : undefined;
    });
    for (const node of lowered) cases.at(-1)?.body.push(node);
  }
  return [
    at.store(next, cases[0]?.value),
    at.loop(loop, true, [{ kind: 'Switch', subject: at.local(next), cases, span: at.span }]),
  ];
}
