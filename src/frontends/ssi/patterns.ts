import type { Builder } from '../../ir/builder.js';
import type { Expr } from '../../ir/nodes.js';
import { Fault } from '../../runtime/core/problem.js';
import { compilePcre } from '../../runtime/regex/pattern.js';
import { backtrackingPattern } from '../../runtime/regex/problems.js';
import { badPattern } from '../../runtime/ssi/problems.js';
import { ssi } from '../ssi.generated.js';
import type { Context } from './context.js';

export interface LoweredPattern {
  readonly pattern: Expr;
  readonly hasGroups: boolean;
  /** Those of its groups. */
  readonly names: readonly string[];
}

interface Written {
  /** As PCRE. */
  readonly source: string;
  readonly flags: string;
  /** As the template has it, if that differs. */
  readonly shown?: string;
  /** Whether the dialect reads groups by their names. */
  readonly needsNames?: boolean;
}

/**
 * A pattern that stands in the source. A harmless one is a `RegExp` literal, which needs no engine in the bundle and may
 * be folded. Any other runs only in a page, under its limits. Throws a `Fault` for a bad one.
 */
export function lowerPattern(
  at: Builder,
  { source, flags, shown = source, needsNames }: Written,
  context: Context,
): LoweredPattern {
  const compiled = compilePcre(source, flags);
  if (compiled instanceof Error) throw new Fault(badPattern(shown, compiled));
  const { harmless, obstacle, groupCount, names } = compiled;
  if (obstacle) context.note(at, backtrackingPattern(shown, obstacle));
  const facts = { hasGroups: groupCount > 0, names: [...names.keys()] };
  if (!harmless) return { ...facts, pattern: at.call(ssi.boundedPcre, source, flags, at.place()) };
  if (!needsNames || names.size === 0) return { ...facts, pattern: at.literal(harmless) };
  return { ...facts, pattern: at.call(ssi.withNames, harmless, at.literal([...names])) };
}
