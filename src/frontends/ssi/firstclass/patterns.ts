import { type Builder, literalText } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import { PATTERN_FLAGS, isPattern, toPcre } from '../../../runtime/firstclass/pattern.js';
import { firstclass } from '../../firstclass.generated.js';
import type { Context } from '../context.js';
import { unclosedPattern } from '../diagnostics.js';
import { lowerPattern } from '../patterns.js';

/** A path starts with a slash too, but has none of a pattern's signs. Patterns have no flags. */
const UNCLOSED = /^\/(?:.*(?:\[.+\]|[*+\\]|\$$)|\^|[^/]+\/[gi]$)/s;

/** `source` is what stands between the slashes. Throws a `Fault` for a bad pattern. */
export function lowerGrepPattern(at: Builder, source: Expr, context: Context): Expr {
  const shown = literalText(source);
  if (shown === undefined) return at.call(firstclass.computedPattern, source, at.place());
  return lowerPattern(at, { source: toPcre(shown), flags: PATTERN_FLAGS, shown }, context).pattern;
}

/** What `@indexof` and `@split` look for. */
export function lowerSearchKey(at: Builder, key: Expr, context: Context): Expr {
  const text = literalText(key);
  if (text === undefined) return at.call(firstclass.computedKey, key, at.place());
  if (!isPattern(text) && UNCLOSED.test(text)) context.note(at, unclosedPattern(text));
  return isPattern(text) ? lowerGrepPattern(at, at.literal(text.slice(1, -1)), context) : key;
}
