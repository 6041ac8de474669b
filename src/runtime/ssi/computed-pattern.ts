import type { PageContext } from '../core/page.js';
import { Fault } from '../core/problem.js';
import type { CompiledPattern } from '../regex/compiled-pattern.js';
import type { PatternError } from '../regex/pattern-error.js';
import { compilePcre, compileVisitorsPcre } from '../regex/pattern.js';
import { percentDecode } from '../../text/urls.js';
import { badPattern } from './problems.js';

/** How each thing starts that keeps a pattern from re2js, or makes it large. */
const COSTLY = /\\[1-9gkR]|\(\?[=!<>P]|\[:[<>]|[*+?}]\+|\{\d{1,5}/g;

/**
 * A pattern that holds a variable. SSI's text has no marks, so the pattern counts as a visitor's if what the page has
 * read of the request has a costly piece of it, or is as long. One that slips past this still has the bounds of any other.
 */
export function compileComputed(page: PageContext, source: string, flags: string): CompiledPattern | PatternError {
  const { patternBytes } = page.world.settings.limits;
  const pieces = source.length > patternBytes ? undefined : (source.match(COSTLY) ?? []);
  const isSent = (text: string): boolean =>
    pieces ? pieces.some((piece) => text.includes(piece)) : text.length > patternBytes / 2;
  const isVisitors =
    pieces?.length !== 0 && page.asked.some(({ answer = '' }) => isSent(answer) || isSent(percentDecode(answer)));
  return isVisitors ? compileVisitorsPcre(page, source, flags) : compilePcre(source, flags);
}

export function validPattern(source: string, pattern: CompiledPattern | PatternError): CompiledPattern {
  if (pattern instanceof Error) throw new Fault(badPattern(source, pattern));
  return pattern;
}
