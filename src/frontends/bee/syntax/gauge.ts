import type { Module, Node } from '../../../ir/nodes.js';
import { childrenOf, proceduresOf } from '../../../ir/walk.js';
import type { Limits } from '../../../runtime/core/limits.js';
import { pastLimit } from '../../../runtime/core/problem.js';
import { Refusal } from '../../refusal.js';
import { tooComplex } from '../diagnostics.js';

/** The compiler and the engine recurse, and cannot go much deeper whatever the config allows. */
const MAX_NESTING = 300;
const MAX_CODE_DEPTH = 1000;
/** Each attribute is an argument in the compiled code, and each pair of braces a code unit in a `Skeleton`. */
const MAX_ATTRIBUTES = 1000;
const MAX_PAIRS = 60_000;
const VALUES_PER_STATEMENT = 3;

type Nested = 'blocks' | 'brackets' | 'braces';

/** Holds one file to the limits while it is parsed. The parser backtracks, so only what is new to it counts. */
export class Gauge {
  readonly #limits: Limits;
  readonly #depths = { blocks: 0, brackets: 0, braces: 0 };
  #statements = 0;
  #values = 0;
  #lastStatement = -1;
  #lastValue = -1;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  enter(what: Nested, offset: number): void {
    this.checkDepth(++this.#depths[what], what, offset);
  }

  leave(what: Nested): void {
    this.#depths[what]--;
  }

  /** Where the last statement starts. */
  get offset(): number {
    return Math.max(this.#lastStatement, 0);
  }

  /** How deep anything may be. */
  get nesting(): number {
    return Math.min(this.#limits.nesting, MAX_NESTING);
  }

  checkDepth(depth: number, what: Nested, offset: number): void {
    if (depth > this.nesting) throw this.tooDeep(what, offset);
  }

  tooDeep(what: Nested, offset: number): Refusal {
    const problem = pastLimit('nesting', this.nesting, `${what} inside each other`);
    const hint = `"limits.nesting" cannot take BEE past ${MAX_NESTING}. Move the inner part to a function or a variable.`;
    return new Refusal(this.nesting < MAX_NESTING ? problem : { ...problem, hint }, offset);
  }

  countStatement(offset: number): void {
    if (offset <= this.#lastStatement) return;
    this.#lastStatement = offset;
    const { statements } = this.#limits;
    if (++this.#statements > statements) throw new Refusal(pastLimit('statements', statements, 'statements'), offset);
  }

  checkAttributes(count: number, offset: number): void {
    if (count > MAX_ATTRIBUTES) throw new Refusal(tooComplex(MAX_ATTRIBUTES, 'attributes in one command'), offset);
  }

  /** An attribute, or a naked value. One statement can have any number of these, and of braces in them. */
  countValue(text: string, offset: number): void {
    const braces = text.includes('{') ? this.#measure(text, offset) : 1;
    if (offset <= this.#lastValue) return;
    this.#lastValue = offset;
    const most = this.#limits.statements * VALUES_PER_STATEMENT;
    if ((this.#values += braces) > most) throw new Refusal(pastLimit('statements', most, 'values'), offset);
  }

  /** Gives the number of opening braces. */
  #measure(text: string, offset: number): number {
    /** For each open brace, how many pairs enclose each other after it. */
    const depths: number[] = [];
    let braces = 0;
    for (const [brace] of text.matchAll(/[{}]/g)) {
      if (brace === '{') {
        if (++braces > MAX_PAIRS) throw new Refusal(tooComplex(MAX_PAIRS, 'braces in one value'), offset);
        depths.push(0);
      } else if (depths.length > 0) {
        const depth = (depths.pop() ?? 0) + 1;
        this.checkDepth(depth, 'braces', offset);
        if (depths.length > 0) depths.push(Math.max(depths.pop() ?? 0, depth));
      }
    }
    return braces;
  }
}

/** Runs one stage of the front end. If the engine's stack gives out, the file is refused at `offset`. */
export function withinStack<Result>(work: () => Result, offset: () => number): Result {
  try {
    return work();
  } catch (error) {
    const isTooDeep = error instanceof RangeError && error.message.includes('call stack');
    throw isTooDeep ? tooDeepInAll(offset()) : error;
  }
}

/** Blocks, brackets and braces have a limit each, and together they can still be too much. */
export function checkCodeDepth(module: Module): void {
  let level: readonly Node[] = proceduresOf(module).flatMap(({ body }) => body);
  for (let depth = 1; level[0]; depth++) {
    if (depth > MAX_CODE_DEPTH) throw tooDeepInAll(level[0].span.start);
    level = level.flatMap(childrenOf);
  }
}

function tooDeepInAll(offset: number): Refusal {
  const problem = tooComplex(MAX_CODE_DEPTH, 'levels of blocks, brackets and braces together');
  return new Refusal(
    { ...problem, hint: '"limits.nesting" cannot raise that. Move the inner part to a function.' },
    offset,
  );
}
