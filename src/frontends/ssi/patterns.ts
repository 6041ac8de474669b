import type { Builder } from '../../ir/builder.js';
import type { Expr } from '../../ir/nodes.js';
import { Fault } from '../../runtime/problem.js';
import { tryTranslate } from '../../runtime/regex/pattern.js';
import { badPattern } from '../../runtime/ssi/problems.js';
import { ssi } from '../ssi.generated.js';

export interface LoweredPattern {
  readonly pattern: Expr;
  readonly hasGroups: boolean;
  readonly hasNames: boolean;
}

/**
 * A PCRE pattern that stands in the source, as a `RegExp` literal if one can do its work. Throws a `Fault` for a bad one.
 * A literal cannot carry the names of its groups, which matters only if the dialect `needsNames`.
 */
export function lowerPattern(at: Builder, source: string, flags: string, needsNames = false): LoweredPattern {
  const translation = tryTranslate(source, flags);
  if (translation instanceof Error) throw new Fault(badPattern(source, translation));
  const { regex, groupCount, names, hasHelpers } = translation;
  const hasNames = names.size > 0;
  const pattern = hasHelpers || (hasNames && needsNames) ? at.call(ssi.checkedPcre, source, flags) : at.literal(regex);
  return { pattern, hasGroups: groupCount > 0, hasNames };
}
