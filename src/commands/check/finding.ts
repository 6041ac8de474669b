import { type Span, placeOf } from '../../ir/source.js';
import type { Problem, Report } from '../../runtime/core/problem.js';
import type { Diagnostic } from '../../server/api.js';

export interface Finding extends Diagnostic {
  /** The text of the line, from the column `sourceColumn`. */
  source?: string;
  sourceColumn?: number;
  /** The pages that it reaches, if it is in a file that others include. */
  pages?: string[];
}

export function reportAt(span: Span, problem: Problem): Report {
  const { source, start, end } = span;
  const lineEnd = start + source.text.slice(start, end).search(/[\r\n]|$/);
  const length = source.position(lineEnd).column - source.position(start).column;
  return { ...problem, path: source.path, place: placeOf(span), length };
}

export function reportOn(path: string, problem: Problem): Report {
  return { ...problem, path, place: '1:1' };
}
