import { type Problem, quote } from '../core/problem.js';

/** A pattern could backtrack badly, and the linear engine cannot take it. It runs only on short text, for a bounded number of steps. */
export const backtrackingPattern = (source: string, obstacle: string): Problem => ({
  severity: 'warning',
  code: 'backtracking-pattern',
  message: `The pattern ${quote(source)} has ${obstacle}, so it needs backtracking, and a long or crafted text fails the request.`,
  hint: 'Write it without that, or see that "limits.patternInputBytes" and "limits.patternSteps" suit the site.',
});
