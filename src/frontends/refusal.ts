import type { Finding, Problem } from '../ir/finding.js';
import type { Source, Span } from '../ir/source.js';

/** An offset or a range in the file that is being read, or a span of any file. */
type Place = number | (Pick<Span, 'start' | 'end'> & Partial<Span>);

/** Ends the compilation of a file that is past a limit. What follows is not worth reading, and could be too much to read. */
export class Refusal extends Error {
  readonly problem: Problem;
  readonly #place: Place;

  constructor(problem: Problem, place: Place) {
    super(problem.message);
    this.problem = problem;
    this.#place = place;
  }

  findingIn(source: Source): Finding {
    const place = this.#place;
    const span =
      typeof place === 'number' ? source.span(place, place) : (place.source ?? source).span(place.start, place.end);
    return { ...this.problem, span };
  }
}
