import type { PageContext } from '../core/page.js';
import { type Bounds, CompiledPattern } from './compiled-pattern.js';
import { PatternError } from './pattern-error.js';
import { readPattern } from './read.js';

export type { Captures, Match, Pattern } from './match.js';

/** Visitors can choose patterns, so the cache has a bound. Each entry counts for some bytes beside its own. */
const [MAX_CACHED_BYTES, BYTES_OF_ENTRY] = [200_000, 100];
const cache = new Map<string, CompiledPattern | PatternError>();
let cachedBytes = 0;

/** See `readPattern` for the flags. */
export function compilePcre(source: string, flags: string): CompiledPattern | PatternError {
  const key = `${flags}/${source}`;
  let pattern = cache.get(key);
  if (!pattern) {
    pattern = compile(source, flags);
    const bytes = BYTES_OF_ENTRY + key.length + (pattern instanceof Error ? 0 : Math.min(pattern.size, 65_536));
    if (cachedBytes + bytes > MAX_CACHED_BYTES) {
      cache.clear();
      cachedBytes = 0;
    }
    cache.set(key, pattern);
    cachedBytes += bytes;
  }
  return pattern;
}

/** The same for a pattern that a visitor had a hand in, which must be small, and harmless or fit for re2js. */
export function compileVisitorsPcre(page: PageContext, source: string, flags: string): CompiledPattern | PatternError {
  const { patternBytes } = page.world.settings.limits;
  const pattern = source.length > patternBytes ? undefined : compilePcre(source, flags);
  if (pattern instanceof Error) return pattern;
  if (!pattern || pattern.size > patternBytes) {
    const limit = `the ${patternBytes} bytes of "limits.patternBytes"`;
    return new PatternError(`a visitor supplied it, and with its counts written out it is past ${limit}`, true);
  }
  return pattern.obstacle ? new PatternError(`a visitor supplied it, and it has ${pattern.obstacle}`, true) : pattern;
}

export function boundsOf(page: PageContext, place: string): Bounds {
  return { limits: page.world.settings.limits, place, checkTime: () => page.checkTime(place) };
}

function compile(source: string, flags: string): CompiledPattern | PatternError {
  try {
    return new CompiledPattern(readPattern(source, flags));
  } catch (error) {
    return error instanceof PatternError ? error : new PatternError('it is too large', true);
  }
}
