import type { Limits } from './limits.js';

/** What is wrong, and what to do about it, as byte text. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

/** A problem met by a running page. `place` is `line:column` in the file at `path`. */
export interface Report extends Problem {
  readonly path: string;
  readonly place: string;
  /** In columns, up to the end of the line. */
  readonly length?: number;
}

/** Thrown to abandon a statement. If no error region catches it, the page fails. */
export class Fault extends Error {
  readonly problem: Problem;
  readonly place: string | undefined;

  constructor(problem: Problem, place?: string) {
    super(problem.message);
    this.problem = problem;
    this.place = place;
  }
}

/** A page has passed a limit. No error region may catch this. */
export class Overrun extends Fault {}

/** Thrown to end a page early and well. What it has written is its reply. */
export class PageEnd extends Error {}

const MAX_QUOTED = 80;

/** A template's or a visitor's text, made fit for one line of a message or a log. */
export function quote(text: string): string {
  const clipped =
    text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED).replace(/[\xc2-\xf4][\x80-\xbf]*$/, '')}...` : text;
  return `"${clipped.replace(/[\0-\x1f\x7f]/g, (control) => JSON.stringify(control).slice(1, -1))}"`;
}

/** The page ran more includes than any real one does. */
export const tooManyIncludes = (limit: number): Problem => ({
  severity: 'error',
  code: 'too-many-includes',
  message: `The page ran more than ${limit} includes.`,
  hint: 'Look for a file that includes itself more than once, or raise "limits.includes" in the config.',
});

/** The page ran for longer than the config's `limits.seconds`. */
export const outOfTime = (seconds: number): Problem => ({
  severity: 'error',
  code: 'time-limit',
  message: `The page was stopped here after ${seconds} seconds.`,
  hint: 'Look for a loop that never ends, or raise "limits.seconds" in the config.',
});

/** A template or a page is past one of the config's `limits`. */
export const pastLimit = (name: keyof Limits, limit: number, what: string): Problem => ({
  severity: 'error',
  code: 'limit',
  message: `This is past the limit of ${limit} ${what}.`,
  hint: `If that is meant, raise "limits.${name}" in the config.`,
});

export const fileTooLarge = (path: string, limit: number): Problem =>
  pastLimit('fileBytes', limit, `bytes for the file ${quote(path.slice(1))}`);

/** A template could not be compiled or read, or running it threw an error. The page answers 500. */
export const pageFailed = (reason: string): Problem => ({
  severity: 'error',
  code: 'page-failed',
  message: `The page failed: ${reason}`,
});
