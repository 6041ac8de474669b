import type { Limits } from '../../runtime/core/limits.js';
import { Overrun } from '../../runtime/core/problem.js';
import { compilePcre } from '../../runtime/regex/pattern.js';
import { RuleOverrun, plainRegex } from './regex.js';
import type { Regex, StoredRegex } from './rules.js';

/** For any pattern. Past a limit, it throws a `RuleOverrun`. */
export function boundedRegex(stored: StoredRegex, limits: Limits): Regex {
  if (stored.harmless) return plainRegex(stored);
  let pattern: ReturnType<typeof compilePcre> | undefined;
  return {
    ...stored,
    exec(subject) {
      pattern ??= compilePcre(stored.source, flagsOf(stored.ignoresCase));
      if (pattern instanceof Error) throw pattern;
      try {
        return pattern.exec(subject, { limits });
      } catch (error) {
        throw error instanceof Overrun ? new RuleOverrun(error, stored) : error;
      }
    },
  };
}

/** As in Apache, a dot matches a line break, so that `%0A` in a URL cannot slip past a rule. */
export function flagsOf(ignoresCase = false): string {
  return ignoresCase ? 'sDi' : 'sD';
}
