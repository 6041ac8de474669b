import { PatternError, type Translation, translate } from './translate.js';

/** What the whole pattern and each group matched. A group that took no part is `undefined`. */
export type Captures = readonly (string | undefined)[];

/** A `RegExp` is one too, so compiled code uses a plain literal where that is enough, and needs no translator. */
export interface Pattern {
  readonly names?: ReadonlyMap<string, number>;
  exec(subject: string): Captures | null;
}

export interface CompiledPattern extends Pattern {
  findAll(subject: string): Iterable<{ readonly index: number; readonly captures: Captures }>;
}

/** Visitors can choose patterns, so the cache has a bound. */
const MAX_CACHED = 500;
const cache = new Map<string, CompiledPattern | PatternError>();

/** See `translate` for the flags. */
export function compilePcre(source: string, flags: string): CompiledPattern | PatternError {
  const key = `${flags}/${source}`;
  let pattern = cache.get(key);
  if (!pattern) {
    const translation = tryTranslate(source, flags);
    pattern = translation instanceof PatternError ? translation : patternOf(translation);
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(key, pattern);
  }
  return pattern;
}

export function tryTranslate(source: string, flags: string): Translation | PatternError {
  try {
    return translate(source, flags);
  } catch (error) {
    return error instanceof PatternError ? error : new PatternError('it is too large', true);
  }
}

function patternOf({ regex, groupCount, names, hasHelpers }: Translation): CompiledPattern {
  const everywhere = new RegExp(regex, `${regex.flags}g`);
  const capturesOf = (match: RegExpExecArray): Captures =>
    hasHelpers
      ? Array.from({ length: groupCount + 1 }, (_, number) => (number === 0 ? match[0] : match.groups?.[`g${number}`]))
      : match;
  return {
    names,
    exec(subject) {
      const match = regex.exec(subject);
      return match && capturesOf(match);
    },
    *findAll(subject) {
      for (const match of subject.matchAll(everywhere)) yield { index: match.index, captures: capturesOf(match) };
    },
  };
}
