import { type ByteSet, tableOf } from './byte-set.js';
import type { Assertion, Look, Node, Repeat, Tree } from './tree.js';

/** A pattern as instructions for the matcher. Registers `2n` and `2n + 1` hold the start and the end of group `n`. */
export interface Program {
  readonly instructions: readonly Instruction[];
  readonly entry: number;
  readonly groupCount: number;
  readonly registerCount: number;
}

/** Each has every field, so that the engine sees one shape. */
export interface Instruction {
  readonly does:
    | 'byte'
    /** From `least` to `most` bytes of `members`. */
    | 'greedyRun'
    | 'lazyRun'
    | 'assert'
    /** Goes to `next`, and to `other` if that fails. */
    | 'fork'
    /** Puts the position into `register`. */
    | 'note'
    /** Ends `group`, whose start is noted in `register`. */
    | 'capture'
    /** Goes to `other` if the pass whose start is noted in `register` has matched nothing. */
    | 'endPass'
    /** These three run `other` up to its `accept`, and never come back into it. */
    | 'atomic'
    | 'look'
    | 'lookNot'
    /** Steps back by `least`. */
    | 'back'
    | 'reference'
    | 'caselessReference'
    | 'accept';
  readonly next: number;
  readonly other: number;
  readonly members: Uint8Array;
  readonly least: number;
  readonly most: number;
  readonly register: number;
  readonly group: number;
  readonly at: Assertion['at'];
}

export function programOf({ root, groupCount }: Tree): Program {
  const instructions: Instruction[] = [];
  const tables = new Map<ByteSet, Uint8Array>();
  const blank: Instruction = {
    does: 'accept',
    next: 0,
    other: 0,
    members: new Uint8Array(),
    least: 0,
    most: 0,
    register: 0,
    group: 0,
    at: 'start',
  };
  let registerCount = 2 * (groupCount + 1);
  const add = (fields: Partial<Instruction>): number => instructions.push({ ...blank, ...fields }) - 1;
  const accept = add({});

  function membersOf(set: ByteSet): Uint8Array {
    const table = tables.get(set) ?? tableOf(set);
    tables.set(set, table);
    return table;
  }

  /** Gives the first instruction of a node that goes on to `next`. */
  function compile(node: Node, next: number): number {
    switch (node.kind) {
      case 'Bytes':
        return add({ does: 'byte', members: membersOf(node.set), next });
      case 'Assertion':
        return add({ does: 'assert', at: node.at, next });
      case 'Sequence':
        return node.parts.reduceRight((later, part) => compile(part, later), next);
      case 'Choice':
        return firstOf(node.parts.map((part) => compile(part, next)));
      case 'Capture': {
        const register = registerCount++;
        const end = add({ does: 'capture', group: node.number, register, next });
        return add({ does: 'note', register, next: compile(node.body, end) });
      }
      case 'Repeat':
        return compileRepeat(node, next);
      case 'Atomic':
        return add({ does: 'atomic', other: compile(node.body, accept), next });
      case 'Look':
        return add({ does: node.isNegated ? 'lookNot' : 'look', other: compileLook(node), next });
      case 'Backreference':
        return add({ does: node.ignoresCase ? 'caselessReference' : 'reference', group: node.number, next });
    }
  }

  function firstOf(entries: readonly number[]): number {
    return entries.reduceRight((other, next) => add({ does: 'fork', next, other }));
  }

  function compileLook({ body, widths }: Look): number {
    return firstOf(
      body.parts.map((part, index) => add({ does: 'back', least: widths?.[index] ?? 0, next: compile(part, accept) })),
    );
  }

  function compileRepeat({ body, least, most, isLazy }: Repeat, next: number): number {
    if (body.kind === 'Bytes') {
      // No string is this long, and a small integer keeps the shape of an instruction.
      const run = { members: membersOf(body.set), least, most: Math.min(most, 2 ** 30 - 1), next };
      return add({ does: isLazy ? 'lazyRun' : 'greedyRun', ...run });
    }
    const optional = (pass: number): Partial<Instruction> =>
      isLazy ? { does: 'fork', next, other: pass } : { does: 'fork', next: pass, other: next };
    let [entry, copies] = [next, least];
    if (most === Infinity) {
      const [register, again] = [registerCount++, add({})];
      const end = add({ does: 'endPass', register, next: again, other: next });
      const pass = add({ does: 'note', register, next: compile(body, end) });
      instructions[again] = { ...blank, ...optional(pass) };
      [entry, copies] = least > 0 ? [pass, least - 1] : [again, 0];
    } else for (let count = least; count < most; count++) entry = add(optional(compile(body, entry)));
    for (; copies > 0; copies--) entry = compile(body, entry);
    return entry;
  }

  const entry = compile(root, accept);
  return { instructions, entry, groupCount, registerCount };
}
