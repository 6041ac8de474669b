import type { LowerOptions } from '../frontend.js';
import type { Range, Text } from './ast.js';

/** Those of every dialect, so that a directive of the wrong one is still a fault. */
const DIRECTIVES = 'block|comment|config|echo|elif|else|endblock|endif|exec|flastmod|fsize|if|include|printenv|rem|set';

/** Classic ASP ran these. To any other server they are comments. */
export const SPACED_INCLUDE = /<!--[ \t]+#include\s+(?:file|virtual)\s*=/gi;

/**
 * Cuts a template into text and markup. The grammar sees only the markup, because a search for its opening is twenty
 * times faster than a rule for the text between. `opening` must have the `g` flag.
 */
export function scan<Markup extends Range>(
  text: string,
  opening: RegExp,
  parseAt: (offset: number) => Markup,
): (Text | Markup)[] {
  const items: (Text | Markup)[] = [];
  for (let offset = 0; offset < text.length;) {
    opening.lastIndex = offset;
    const start = opening.exec(text)?.index ?? text.length;
    if (start > offset) items.push({ kind: 'Text', start: offset, end: start });
    if (start === text.length) break;
    const markup = parseAt(start);
    items.push(markup);
    offset = markup.end;
  }
  return items;
}

/** What starts a directive on this site. It may keep the comments of other tools, such as `<!--#region-->`. */
export function openingFor({ keepOtherComments, isLenient }: LowerOptions, ...others: readonly string[]): RegExp {
  const own = keepOtherComments ? `<!--#(?=\\s*(?:${DIRECTIVES})(?![\\w:.]|-\\w))` : '<!--#';
  return new RegExp([own, ...(isLenient ? [SPACED_INCLUDE.source] : []), ...others].join('|'), 'gi');
}

/** The options with which a Peggy parser starts at `offset`, and may stop before the end. */
export function from(offset: number): { startRule: 'Markup'; peg$currPos: number; peg$library: true } {
  return { startRule: 'Markup', peg$currPos: offset, peg$library: true };
}
