// The config's limits, as the compiler applies them to BASIC.
import type { Span } from '../../../ir/source.js';
import type { Limits } from '../../../runtime/core/limits.js';
import { pastLimit } from '../../../runtime/core/problem.js';
import { Refusal } from '../../refusal.js';

/** The parser, the passes and the engine all recurse, and this much fits in their stack. */
const MAX_NESTING = 250;
/** The arguments of a call are on the stack too. */
const MAX_ARGUMENTS = 32_767;

export function checkNesting(depth: number, what: string, span: Span, { nesting }: Limits): void {
  if (depth <= Math.min(nesting, MAX_NESTING)) return;
  const problem = pastLimit('nesting', Math.min(nesting, MAX_NESTING), what);
  const hint = `Split it up. BASIC nests no deeper, whatever "limits.nesting" allows.`;
  throw new Refusal(nesting < MAX_NESTING ? problem : { ...problem, hint }, span);
}

export function checkArguments(count: number, span: Span): void {
  if (count <= MAX_ARGUMENTS) return;
  const problem = pastLimit('statements', MAX_ARGUMENTS, 'arguments or parameters in one list');
  throw new Refusal(
    { ...problem, hint: 'Split it up. BASIC takes no more, whatever "limits.statements" allows.' },
    span,
  );
}

export function checkLimit(name: keyof Limits, count: number, limit: number, what: string, span: Span): void {
  if (count > limit) throw new Refusal(pastLimit(name, limit, what), span);
}
