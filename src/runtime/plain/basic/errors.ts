import * as exact from '../../fcbasic/index.js';
import type { PageContext } from '../../core/page.js';
import type { Codec } from '../../../text/codec.js';
import type { ErrorNumber } from '../../fcbasic/program/errors.js';
import { NO_PLACE } from './limits.js';

/** BASIC's `Err`: the latest error that `app.trap` or `app.attempt` has caught. */
export class Err {
  readonly #context: PageContext;
  readonly #codec: Codec;

  constructor(context: PageContext, codec: Codec) {
    this.#context = context;
    this.#codec = codec;
  }

  /** The error's number, such as 11 for a division by zero, or 0 if there is none. */
  get number(): number {
    return exact.errNumber(this.#context);
  }

  /** The error's text, such as `Division by zero`. */
  get description(): string {
    return this.#codec.decode(exact.errDescription(this.#context));
  }

  /** The source that `raise` was given. */
  get source(): string {
    return this.#codec.decode(exact.errSource(this.#context));
  }

  /** Forgets the error. */
  clear(): void {
    exact.clearError(this.#context);
  }

  /** Throws an error that `app.trap` accepts. The number cannot be 0. */
  raise(number: number, source?: string, description?: string): void {
    const encode = (text?: string): string | undefined => text && this.#codec.encode(text);
    exact.raise(number, encode(source), encode(description), NO_PLACE);
  }
}

/** One of BASIC's own errors, to throw: 5 is `Invalid procedure call`. */
export function failure(number: ErrorNumber): Error {
  return exact.basicError(number, NO_PLACE);
}

/** Throw this to end the program at once and without a fault, as `End` did. `app.trap` lets it pass. */
export function endOfProgram(): Error {
  return exact.end();
}

/** Stands for a member that only a FirstClass server had. It throws error 445. */
export function unsupported(member: string): undefined {
  return exact.unsupported(member, NO_PLACE);
}
