import { DEFAULT_LIMITS, type Limits } from '../core/limits.js';
import { Overrun, pastLimit } from '../core/problem.js';
import { LEAST_LENGTH, stepsPerByte } from './cost.js';
import { type LinearSearch, linearSearch, obstacleIn } from './linear.js';
import type { Match, Pattern } from './match.js';
import { Matcher } from './matcher.js';
import { type Program, programOf } from './program.js';
import { toRegExp } from './translate.js';
import { type Tree, sizeOf } from './tree.js';

/** What one use of a pattern may cost. */
export interface Bounds {
  readonly limits: Pick<Limits, 'patternInputBytes' | 'patternSteps'>;
  /** `line:column`, for a refusal. */
  readonly place?: string;
  /** Called before each piece of work that may be long. */
  readonly checkTime?: () => void;
}

type Search = (from: number) => Match | null;

/** Up to this many steps for each byte, a `RegExp` may have any text. */
const HARMLESS_STEPS = 200;
/** Most texts are this short, and on them a `RegExp` may run even a pattern that is quadratic. */
const SHORT_TEXT = 200;
/** From here, even a linear search is worth a look at the clock. */
const LONG_TEXT = 65_536;
/** The bound for re2js is of its worst case, which real texts are far from. So it gets more steps. */
const WORST_CASE_ALLOWANCE = 10;
/** V8 cannot compile a much larger one. */
const MAX_REGEXP_SIZE = 10_000;

/**
 * A pattern that cannot hang. Each text goes to the first engine that can be trusted with it: a `RegExp`, if its steps
 * have a bound; the matcher, for as many steps as re2js could need; and then re2js. Past the limits it throws an `Overrun`.
 */
export class CompiledPattern implements Pattern {
  readonly names: ReadonlyMap<string, number>;
  readonly groupCount: number;
  /** With each counted repeat written out. */
  readonly size: number;
  /** The same pattern, if it needs no guard on any text. */
  readonly harmless: RegExp | undefined;
  /** Why it could backtrack badly and still cannot go to re2js, if that is so. */
  readonly obstacle: string | undefined;

  readonly #tree: Tree;
  readonly #regex: RegExp | undefined;
  readonly #stepsOnAny: number;
  readonly #stepsOnShort: number;
  readonly #suitsRe2js: boolean;
  #program: Program | undefined;

  constructor(tree: Tree) {
    this.names = tree.names;
    this.groupCount = tree.groupCount;
    this.size = sizeOf(tree.root);
    this.#tree = tree;
    const regex = this.size <= MAX_REGEXP_SIZE ? toRegExp(tree) : undefined;
    this.#regex = regex && new RegExp(regex, `${regex.flags}g`);
    this.#stepsOnAny = regex ? stepsPerByte(tree.root) : Infinity;
    this.harmless = this.#stepsOnAny <= HARMLESS_STEPS ? regex : undefined;
    this.#stepsOnShort = regex && !this.harmless ? stepsPerByte(tree.root, SHORT_TEXT) : this.#stepsOnAny;
    const obstacle = obstacleIn(tree);
    this.#suitsRe2js = obstacle === undefined;
    this.obstacle = this.harmless ? undefined : obstacle;
  }

  exec(subject: string, bounds?: Bounds): Match | null {
    return this.harmless && subject.length < LONG_TEXT ? this.harmless.exec(subject) : this.#search(subject, bounds)(0);
  }

  *findAll(subject: string, bounds?: Bounds): Iterable<Match> {
    const search = this.#search(subject, bounds);
    for (let from = 0; from <= subject.length;) {
      const match = search(from);
      if (!match) return;
      yield match;
      from = match.index + (match[0]?.length || 1);
    }
  }

  within(bounds: Bounds): Pattern {
    return this.harmless && this.names.size === 0
      ? this.harmless
      : { names: this.names, exec: (subject) => this.exec(subject, bounds) };
  }

  #search(subject: string, bounds: Bounds = { limits: DEFAULT_LIMITS }): Search {
    const { patternInputBytes, patternSteps } = bounds.limits;
    const { length } = subject;
    if (this.obstacle && length > patternInputBytes) {
      const what = `bytes of text for a pattern with ${this.obstacle}`;
      throw new Overrun(pastLimit('patternInputBytes', patternInputBytes, what), bounds.place);
    }
    if (length >= LONG_TEXT) bounds.checkTime?.();
    const regex = this.#regex;
    const regexSteps = Math.max(length, LEAST_LENGTH) * (length <= SHORT_TEXT ? this.#stepsOnShort : this.#stepsOnAny);
    if (regex && (this.harmless || regexSteps <= patternSteps)) {
      return (from) => {
        regex.lastIndex = from;
        return regex.exec(subject);
      };
    }
    // Each of re2js's threads carries every group.
    const linearSteps = (length + 1) * this.size * (1 + this.groupCount / 16);
    const hasFallback = this.#suitsRe2js && linearSteps <= patternSteps * WORST_CASE_ALLOWANCE;
    const matcher = this.#matcher(subject, hasFallback ? Math.min(4 * linearSteps, patternSteps) : patternSteps);
    let linear: LinearSearch | undefined;
    bounds.checkTime?.();
    return (from) => {
      const match = linear ? undefined : matcher.find(from);
      if (match !== undefined) return match;
      if (!hasFallback) throw new Overrun(pastLimit('patternSteps', patternSteps, 'steps for a pattern'), bounds.place);
      bounds.checkTime?.();
      const found = (linear ??= linearSearch(this.#tree, subject))(from);
      if (!found || found.isExact) return found && found.match;
      const exact = this.#matcher(subject, patternSteps).find(found.match.index);
      return exact === undefined ? found.match : exact;
    };
  }

  #matcher(subject: string, steps: number): Matcher {
    return new Matcher((this.#program ??= programOf(this.#tree)), subject, Math.ceil(steps));
  }
}
