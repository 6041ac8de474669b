import { Overrun, type Report } from '../../runtime/core/problem.js';
import type { Regex, StoredRegex } from './rules.js';

/** A rule's pattern has passed a limit. */
export class RuleOverrun extends Overrun {
  readonly report: Report;

  constructor({ problem }: Overrun, { path = '/.htaccess', place = '1:1' }: StoredRegex) {
    super(problem, place);
    this.report = { ...problem, path, place };
  }
}

/** For a pattern that has a `harmless` form. It needs no engine. */
export function plainRegex(stored: StoredRegex): Regex {
  const [source, flags] = stored.harmless ?? [];
  if (source === undefined) throw new TypeError(`The pattern ${stored.source} needs the gate of "createGate".`);
  const regex = new RegExp(source, flags);
  return { ...stored, exec: (subject) => regex.exec(subject) };
}
