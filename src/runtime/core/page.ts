import { type MaybeAsync, whenDone } from './maybe-async.js';
import { lowerAscii } from '../../text/bytes.js';
import type { SiteFile, Template } from './files.js';
import { Account } from './memory.js';
import { Overrun, type Problem, type Report, outOfTime, pastLimit, tooManyIncludes } from './problem.js';
import { seededRandom } from './random.js';
import type { Visit } from './visit.js';
import type { World } from './world.js';

/** Of each severity. A loop can meet the same few faults without end. */
const MAX_REPORTS = 1000;
/** Far more than any reply is kept for. */
const MAX_QUESTIONS = 10_000;
/** A mask. */
const INCLUDES_BETWEEN_CHECKS = 0xff;
/** Making this much takes longer than reading the clock. */
const LARGE_BYTES = 64 * 1024;
const UNKNOWN_PLACE = '1:1';

/** A file, and how it was reached. */
export interface Target {
  readonly path: string;
  /** The path, unless given. */
  readonly url?: string;
  readonly query?: string;
  /** Whether it was asked for by the name of its folder. */
  readonly isIndex?: boolean;
}

/** The file that is running. */
export interface Frame extends Target {
  /** How many includes enclose it. */
  readonly depth: number;
  /** What it prints for a fault, in a language where that is set for each file. */
  errorText?: string;
  /** The file that included it, and where. */
  readonly outer?: Frame;
  readonly includedAt?: string;
}

/** Takes one fact from a request. It must depend on nothing else. */
export type Question = (visit: Visit) => string | undefined;

export interface Variable {
  readonly name: string;
  value: string;
}

interface HeldState {
  readonly create: () => object;
  readonly state: object;
}

/** One run of a page: its output, its variables, and its only way to the request and the world. */
export class PageContext {
  readonly world: World;
  /** The file that was requested, or one that a rewritten include runs as if it had been. */
  entry: SiteFile;
  frame: Frame;
  output = '';
  status = 200;
  /** `line:column` of what is running, for a fault that does not know its own place. */
  place = UNKNOWN_PLACE;
  /** The module-level variables of a program that has any. */
  globals: object | undefined;
  /** Passes of loops and calls so far. */
  steps = 0;
  /** Add to them with `report` or `addReport`, which keep them few. */
  readonly reports: Report[] = [];
  /** How many there have been, with those that were dropped. */
  reportCount = 0;
  /** By lower-case name, in the order in which they were first set. */
  readonly variables = new Map<string, Variable>();
  /** What the page has learnt of the request. Another request with the same answers gets the same output... */
  readonly asked: { readonly question: Question; readonly answer: string | undefined }[] = [];
  /** ...unless the page has also used the clock, a random number or a hook. */
  isRepeatable = true;

  /** Those of the reply that the page has set. */
  headers: Record<string, string> | undefined;

  readonly #visit: Visit;
  #finishers: (() => void | Promise<void>)[] | undefined;
  readonly #states: HeldState[] = [];
  /** BEE asks for its state at every variable. */
  #lastState: HeldState | undefined;
  readonly #maxOutput: number;
  #includes = 0;
  #account: Account | undefined;
  #reported: Record<Report['severity'], Set<string>> | undefined;
  #now: number | undefined;
  #deadline: number | undefined;
  #random: (() => number) | undefined;

  constructor(world: World, entry: SiteFile, visit: Visit) {
    this.world = world;
    this.entry = entry;
    this.frame = frameOf({ path: entry.path });
    this.#visit = visit;
    this.#maxOutput = world.settings.limits.outputBytes;
    for (const [name, value] of world.settings.variables) this.set(name, value);
  }

  write(text: string): void {
    this.output += text;
    if (this.output.length > this.#maxOutput)
      throw new Overrun(pastLimit('outputBytes', this.#maxOutput, 'bytes of output'));
  }

  get(name: string): string | undefined {
    // Most names are written in lower case, and so are their own keys.
    const value = (this.variables.get(name) ?? this.variables.get(lowerAscii(name)))?.value;
    // Whatever reads a long value goes on to work on all of it, and a file with no loops has no other check.
    if (value !== undefined && value.length > LARGE_BYTES) this.allocate(value.length);
    return value;
  }

  set(name: string, value: string): void {
    const key = lowerAscii(name);
    const variable = this.variables.get(key);
    if (variable) variable.value = value;
    else this.variables.set(key, { name, value });
  }

  unset(name: string): void {
    this.variables.delete(lowerAscii(name));
  }

  ask<Answer extends string | undefined>(question: (visit: Visit) => Answer): Answer {
    const answer = question(this.#visit);
    if (this.asked.length >= MAX_QUESTIONS) this.isRepeatable = false;
    else if (this.asked.at(-1)?.question !== question) this.asked.push({ question, answer });
    return answer;
  }

  /** Milliseconds since 1970. The time does not move during a request. */
  now(): number {
    if (this.world.now !== undefined) return this.world.now;
    this.isRepeatable = false;
    return (this.#now ??= Date.now());
  }

  /** Throws once the page has had its time, or holds too much. Both count from the first check, so short pages pay nothing. */
  checkTime(place?: string): void {
    this.#check(place, 0);
  }

  /** Whatever can make a large string or array in one step says so here first, and is stopped if the page would hold too much. */
  allocate(bytes: number): void {
    const account = this.#account ?? this.#openAccount();
    if (account ? account.announce(bytes) : bytes > LARGE_BYTES) this.#check(undefined, bytes);
  }

  /** In milliseconds. */
  timeLeft(): number {
    const now = performance.now();
    return Math.max((this.#deadline ??= now + this.world.settings.limits.seconds * 1000) - now, 0);
  }

  setHeader(name: string, value: string): void {
    (this.headers ??= {})[name] = value;
  }

  /** `finish` runs when the page has ended, well or not, and before its reply is sent. */
  atEnd(finish: () => void | Promise<void>): void {
    (this.#finishers ??= []).push(finish);
  }

  /** Runs all that `atEnd` was given, and then throws the first error. Nothing, if there is none to run. */
  finish(): Promise<void> | undefined {
    const finishers = this.#finishers?.splice(0);
    return finishers?.length ? runAll(finishers) : undefined;
  }

  /** From 0 up to 1. */
  random(): number {
    const { seed } = this.world;
    this.isRepeatable = false;
    return (this.#random ??= seed === undefined ? Math.random : seededRandom(seed))();
  }

  /** A language's own state for this run. `create` makes it at first use, and is also its key. */
  state<State extends object>(create: () => State): State {
    return (this.#lastState?.create === create ? this.#lastState : this.#switchState(create)).state as State;
  }

  report(problem: Problem, place: string): void {
    this.addReport({ ...problem, path: this.frame.path, place });
  }

  addReport(report: Report): void {
    this.reportCount++;
    const known = (this.#reported ??= { error: new Set(), warning: new Set() })[report.severity];
    const { size } = known;
    if (size < MAX_REPORTS && known.add(`${report.path}:${report.place}:${report.message}`).size > size)
      this.reports.push(report);
  }

  /** Where the page is. If the running file cannot tell, the nearest include that can is the better place. */
  locate(): Pick<Report, 'path' | 'place'> {
    const { place } = this;
    for (let { frame } = this; place === UNKNOWN_PLACE && frame.outer; frame = frame.outer)
      if (frame.includedAt && frame.includedAt !== place) return { path: frame.outer.path, place: frame.includedAt };
    return { path: this.frame.path, place };
  }

  /** Runs an included file that does not wait. If it throws, `frame` is left at the file that failed. */
  enter(template: Template, target: Target, place = this.place): void {
    const outer = this.#pushFrame(target, place);
    void template(this);
    this.frame = outer;
    this.place = place;
  }

  /** Runs an included file, and gives a promise if that does. */
  enterOrWait(template: Template, target: Target, place = this.place): MaybeAsync<void> {
    const outer = this.#pushFrame(target, place);
    return whenDone(template(this), () => {
      this.frame = outer;
      this.place = place;
    });
  }

  async enterWaiting(template: Template, target: Target, place = this.place): Promise<void> {
    await this.enterOrWait(template, target, place);
  }

  #switchState(create: () => object): HeldState {
    let held = this.#states.find((each) => each.create === create);
    if (!held) this.#states.push((held = { create, state: create() }));
    return (this.#lastState = held);
  }

  #check(place: string | undefined, coming: number): void {
    const { seconds, memoryBytes } = this.world.settings.limits;
    const now = performance.now();
    if (now > (this.#deadline ??= now + seconds * 1000)) throw new Overrun(outOfTime(seconds), place);
    if ((this.#account ?? this.#openAccount())?.allows(now, coming) === false)
      throw new Overrun(pastLimit('memoryBytes', memoryBytes, 'bytes of memory'), place);
  }

  #openAccount(): Account | undefined {
    const { meter, settings } = this.world;
    return (this.#account = meter && new Account(meter, settings.limits.memoryBytes));
  }

  #pushFrame(target: Target, place: string): Frame {
    const { includes } = this.world.settings.limits;
    if (++this.#includes > includes) throw new Overrun(tooManyIncludes(includes), place);
    if ((this.#includes & INCLUDES_BETWEEN_CHECKS) === 0) this.checkTime(place);
    const outer = this.frame;
    this.frame = frameOf(target, outer, place);
    this.place = UNKNOWN_PLACE;
    return outer;
  }
}

/** All frames have one shape, which keeps the code that reads them fast. */
function frameOf({ path, url, query }: Target, outer?: Frame, includedAt?: string): Frame {
  return { path, url, query, depth: outer ? outer.depth + 1 : 0, errorText: undefined, outer, includedAt };
}

async function runAll([first, ...rest]: readonly (() => void | Promise<void>)[]): Promise<void> {
  try {
    await first?.();
  } finally {
    if (rest.length > 0) await runAll(rest);
  }
}
