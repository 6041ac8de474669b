import type { PageContext } from '../core/page.js';
import { Fault, Overrun } from '../core/problem.js';
import { badExpression } from './problems.js';

/**
 * Reports a fault that the compiler foresaw, now that a request has reached it.
 * @builtin acts
 */
export function report(page: PageContext, place: string, code: string, message: string): void {
  page.report({ severity: 'error', code, message }, place);
}

/**
 * Reports what abandoned a directive. Anything but a fault of the template goes on up.
 * @builtin acts
 */
export function recover(page: PageContext, error: unknown, place: string): void {
  if (!(error instanceof Fault) || error instanceof Overrun) throw error;
  page.report(error.problem, place);
}

/**
 * Stands for a part of an expression that is an error only if it is reached.
 * @builtin throws
 */
export function invalid(reason: string): boolean {
  throw new Fault(badExpression(reason));
}

/**
 * Sets what the running file prints for a fault.
 * @builtin acts
 */
export function setErrorText(page: PageContext, text: string): void {
  page.frame.errorText = text;
}
