// JavaScript cannot save a call stack. So a request that stops at a message box is run again, from its start, when the
// answer comes. All that it asked of the outside world is then answered from this journal, and so happens only once.
import { fromUnicode } from '../../../../text/bytes.js';
import { digest } from '../../../bee/platform/secrets.js';
import { PortError } from '../../../ports/port-error.js';

export interface JournalEntry {
  /** What was asked, which shows whether a replay has taken the same way. */
  readonly question: string;
  readonly value?: unknown;
  readonly error?: readonly [reason: PortError['reason'], message: string];
  /** How often in a row, if more than once. */
  times?: number;
}

/** Thrown by `MsgBox`, to end the request. No handler traps it. */
export class Suspension extends Error {}

/** What was stored does not fit the program, which must have been changed since. */
export class Outdated extends Error {}

const LONGEST_QUESTION = 32;
/** Roughly, beside its texts. */
const ENTRY_BYTES = 32;

export class Journal {
  /** Absent once they have grown too large to be stored. */
  entries: JournalEntry[] | undefined;
  /** What has stopped the run. Code that catches it and goes on can have no further effect. */
  stop: Error | undefined;
  readonly #past: number;
  #next = 0;
  #repeats = 0;
  #room: number;

  constructor(past: readonly JournalEntry[], room: number) {
    this.entries = [...past];
    this.#past = past.length;
    this.#room = room;
  }

  get isReplaying(): boolean {
    return this.#next < this.#past;
  }

  once<Value>(text: string, act: () => Value): Value {
    const question = this.#begin(text);
    if (this.isReplaying) return this.#recall(question) as Value;
    try {
      return this.#record(question, act());
    } catch (error) {
      throw this.#recordFailure(question, error);
    }
  }

  async onceWaiting<Value>(text: string, act: () => Promise<Value>): Promise<Value> {
    const question = this.#begin(text);
    if (this.isReplaying) return this.#recall(question) as Value;
    try {
      return this.#record(question, await act());
    } catch (error) {
      throw this.#recordFailure(question, error);
    }
  }

  #begin(text: string): string {
    if (this.stop) throw this.stop;
    return questionOf(text);
  }

  #recall(question: string): unknown {
    const entry = this.entries?.[this.#next];
    if (entry?.question !== question) throw (this.stop = new Outdated());
    if (++this.#repeats >= (entry.times ?? 1)) [this.#next, this.#repeats] = [this.#next + 1, 0];
    if (entry.error) throw new PortError(...entry.error);
    return entry.value;
  }

  #record<Value>(question: string, value: Value): Value {
    const last = this.entries && this.entries.length > this.#past ? this.entries.at(-1) : undefined;
    // A loop can read the clock millions of times.
    if (last?.question === question && last.value === value && !last.error) last.times = (last.times ?? 1) + 1;
    else this.#add({ question, value });
    return value;
  }

  #recordFailure(question: string, error: unknown): unknown {
    if (error instanceof PortError) this.#add({ question, error: [error.reason, error.message] });
    return error;
  }

  #add(entry: JournalEntry): void {
    if (!this.entries) return;
    this.#room -= ENTRY_BYTES + sizeOf(entry.value);
    if (this.#room < 0) this.entries = undefined;
    else this.entries.push(entry);
  }
}

export function questionOf(text: string): string {
  return text.length > LONGEST_QUESTION ? digest(fromUnicode(text)).slice(0, LONGEST_QUESTION) : text;
}

/** No more than it takes in the store. */
function sizeOf(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length;
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce((sum: number, part) => sum + sizeOf(part), 1);
}
