import { type Captures, compilePcre } from '../../runtime/regex/pattern.js';
import type { Regex } from './rules.js';

export function match({ source, ignoresCase }: Regex, subject: string): Captures | null {
  const pattern = compilePcre(source, flagsOf(ignoresCase));
  if (pattern instanceof Error) throw pattern;
  return pattern.exec(subject);
}

/** As in Apache, a dot matches a line break, so that `%0A` in a URL cannot slip past a rule. */
export function flagsOf(ignoresCase = false): string {
  return ignoresCase ? 'sDi' : 'sD';
}
