// The config's limits, as the compiler applies them to BASIC.
import type { Span } from '../../ir/source.js';
import type { Limits } from '../../runtime/limits.js';
import { pastLimit } from '../../runtime/problem.js';
import { Refusal } from '../refusal.js';

/** The parser, the passes and the engine all recurse, and this much fits in their stack. */
const MAX_NESTING = 250;

export function checkNesting(depth: number, what: string, span: Span, { nesting }: Limits): void {
  if (depth <= Math.min(nesting, MAX_NESTING)) return;
  const problem = pastLimit('nesting', Math.min(nesting, MAX_NESTING), what);
  const hint = `Split it up. BASIC nests no deeper, whatever "limits.nesting" allows.`;
  throw new Refusal(nesting < MAX_NESTING ? problem : { ...problem, hint }, span);
}

export function checkLimit(name: keyof Limits, count: number, limit: number, what: string, span: Span): void {
  if (count > limit) throw new Refusal(pastLimit(name, limit, what), span);
}
