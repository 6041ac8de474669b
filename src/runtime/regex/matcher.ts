// Backtracks as PCRE does, and like PCRE gives up after a number of steps. No library does both for bytes on every engine.
import { lowerAscii } from '../../text/bytes.js';
import type { Match } from './match.js';
import type { Instruction, Program } from './program.js';
import type { Assertion } from './tree.js';

const FAILED = -1;
const UNSET = -1;
/** In numbers, of which a choice or an old value takes three. It holds whatever the limit on steps. */
const MAX_STACK = 6_000_000;

/** The searches of one text, which share an allowance of steps. */
export class Matcher {
  readonly #program: Program;
  readonly #text: string;
  readonly #registers: number[];
  /** Choices to come back to, as instruction, position and bound; and registers to restore, as `~register` and value. */
  readonly #stack: number[] = [];
  #height = 0;
  #stepsLeft: number;

  constructor(program: Program, text: string, steps: number) {
    this.#program = program;
    this.#text = text;
    this.#registers = Array.from({ length: program.registerCount }, () => UNSET);
    this.#stepsLeft = steps;
  }

  /** The first match that starts at `from` or later. It is `undefined` if the steps ran out before that was known. */
  find(from: number): Match | null | undefined {
    const { instructions, entry, groupCount } = this.#program;
    const first = instructions[entry];
    const lastStart = first?.does === 'assert' && first.at === 'start' ? 0 : this.#text.length;
    for (let index = from; index <= lastStart; index++) {
      const end = this.#run(entry, index);
      if (this.#stepsLeft < 0) return undefined;
      if (end === FAILED) continue;
      const groups = Array.from({ length: groupCount }, (_, before) => this.#captured(before + 1));
      this.#unwind(0);
      return Object.assign([this.#text.slice(index, end), ...groups], { index });
    }
    return null;
  }

  /** Where the instructions from `entry` accept, or `FAILED`. */
  #run(entry: number, start: number): number {
    const { instructions } = this.#program;
    const stack = this.#stack;
    const registers = this.#registers;
    const floor = this.#height;
    let current = entry;
    let position = start;
    while (--this.#stepsLeft >= 0) {
      const instruction = instructions[current] as Instruction;
      if (instruction.does === 'accept') return position;
      const isEmptyPass = instruction.does === 'endPass' && registers[instruction.register] === position;
      position = this.#perform(instruction, current, position);
      current = isEmptyPass ? instruction.other : instruction.next;

      while (position === FAILED) {
        if (this.#height === floor) return FAILED;
        const top = (this.#height -= 3);
        const saved = stack[top] as number;
        const value = stack[top + 1] as number;
        const bound = stack[top + 2] as number;
        if (saved < 0) {
          registers[~saved] = value;
          continue;
        }
        const { does, members, next, other } = instructions[saved] as Instruction;
        if (does === 'lazyRun' && !members[this.#text.charCodeAt(value)]) continue;
        position = does === 'fork' ? value : does === 'lazyRun' ? value + 1 : value - 1;
        current = does === 'fork' ? other : next;
        if (does !== 'fork' && position !== bound) this.#push(saved, position, bound);
      }
    }
    return FAILED;
  }

  /** The position after an instruction, or `FAILED`. */
  #perform(instruction: Instruction, index: number, position: number): number {
    const text = this.#text;
    switch (instruction.does) {
      case 'byte':
        return position < text.length && instruction.members[text.charCodeAt(position)] ? position + 1 : FAILED;
      case 'greedyRun':
      case 'lazyRun':
        return this.#takeRun(instruction, index, position);
      case 'assert':
        return holds(instruction.at, text, position) ? position : FAILED;
      case 'fork':
        this.#push(index, position, 0);
        return position;
      case 'note':
        this.#set(instruction.register, position);
        return position;
      case 'capture':
        this.#set(2 * instruction.group, this.#registers[instruction.register] ?? UNSET);
        this.#set(2 * instruction.group + 1, position);
        return position;
      case 'atomic':
      case 'look':
      case 'lookNot':
        return this.#runInner(instruction, position);
      case 'back':
        return Math.max(position - instruction.least, FAILED);
      case 'reference':
      case 'caselessReference':
        return this.#takeAgain(instruction, position);
      case 'endPass':
      case 'accept':
        return position;
    }
  }

  #takeRun({ does, members, least, most }: Instruction, index: number, start: number): number {
    const text = this.#text;
    const shortest = start + least;
    const longest = Math.min(start + most, text.length);
    const wanted = does === 'lazyRun' ? Math.min(shortest, longest) : longest;
    let end = start;
    while (end < wanted && members[text.charCodeAt(end)]) end++;
    this.#stepsLeft -= end - start;
    if (end < shortest) return FAILED;
    const bound = does === 'lazyRun' ? longest : shortest;
    if (end !== bound) this.#push(index, end, bound);
    return end;
  }

  #takeAgain({ does, group }: Instruction, start: number): number {
    const wanted = this.#captured(group);
    if (wanted === undefined || start + wanted.length > this.#text.length) return FAILED;
    const found = this.#text.slice(start, start + wanted.length);
    this.#stepsLeft -= found.length;
    const isSame = found === wanted || (does === 'caselessReference' && lowerAscii(found) === lowerAscii(wanted));
    return isSame ? start + found.length : FAILED;
  }

  #runInner({ does, other }: Instruction, start: number): number {
    const [stack, floor] = [this.#stack, this.#height];
    const end = this.#run(other, start);
    if (does === 'lookNot') {
      this.#unwind(floor);
      return end === FAILED ? start : FAILED;
    }
    // Its choices are dropped. Its captures must still be undone if what follows fails.
    const top = this.#height;
    this.#height = floor;
    for (let entry = floor; entry < top; entry += 3)
      if ((stack[entry] as number) < 0) this.#push(stack[entry] as number, stack[entry + 1] as number, 0);
    return does === 'look' && end !== FAILED ? start : end;
  }

  #captured(group: number): string | undefined {
    const start = this.#registers[2 * group] ?? UNSET;
    return start === UNSET ? undefined : this.#text.slice(start, this.#registers[2 * group + 1]);
  }

  #set(register: number, value: number): void {
    this.#push(~register, this.#registers[register] ?? UNSET, 0);
    this.#registers[register] = value;
  }

  #push(saved: number, value: number, bound: number): void {
    const stack = this.#stack;
    const top = this.#height;
    stack[top] = saved;
    stack[top + 1] = value;
    stack[top + 2] = bound;
    this.#height += 3;
    this.#stepsLeft = top < MAX_STACK ? this.#stepsLeft - 1 : -1;
  }

  #unwind(floor: number): void {
    while (this.#height > floor) {
      const saved = this.#stack[(this.#height -= 3)] as number;
      if (saved < 0) this.#registers[~saved] = this.#stack[this.#height + 1] as number;
    }
  }
}

function holds(at: Assertion['at'], text: string, position: number): boolean {
  const isEnd = position === text.length;
  switch (at) {
    case 'start':
      return position === 0;
    case 'end':
      return isEnd;
    case 'lineStart':
      return position === 0 || (text[position - 1] === '\n' && !isEnd);
    case 'lineEnd':
      return isEnd || text[position] === '\n';
    case 'lastLineEnd':
      return isEnd || (position === text.length - 1 && text[position] === '\n');
    case 'boundary':
    case 'noBoundary':
      return (/\w/.test(text.charAt(position - 1)) !== /\w/.test(text.charAt(position))) === (at === 'boundary');
  }
}
