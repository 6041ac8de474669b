import { Fault, pageFailed } from '../problem.js';

/**
 * The body of a template that could not be compiled.
 * @builtin throws
 */
export function abort(reason: string, place: string): void {
  throw new Fault(pageFailed(reason), place);
}
