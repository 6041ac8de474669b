import type { LowerOptions } from '../frontend.js';
import type { Range, Text } from './ast.js';
import { USUAL_PIECES } from './budget.js';
import type { Context } from './context.js';
import { SPACED_INCLUDE, noteLookalikes } from './lookalikes.js';

/** The options with which a Peggy parser starts at an offset, and may stop before the end. */
export interface MarkupOptions {
  readonly startRule: 'Markup';
  readonly peg$currPos: number;
  readonly peg$library: true;
  /** Is told of each attribute or argument, and throws when there are too many. */
  readonly onPiece: () => void;
}

/** Those of every dialect, so that a directive of the wrong one is still a fault. */
const DIRECTIVES = 'block|comment|config|echo|elif|else|endblock|endif|exec|flastmod|fsize|if|include|printenv|rem|set';

/**
 * Cuts a template into text and markup. The grammar sees only the markup, because a search for its opening is twenty
 * times faster than a rule for the text between.
 */
export function scan<Markup extends Range & { readonly kind: string }>(
  context: Context,
  parse: (text: string, options: MarkupOptions) => Markup,
  ...otherOpenings: readonly string[]
): (Text | Markup)[] {
  const { text } = context.source;
  const opening = openingFor(context.options, otherOpenings);
  const items: (Text | Markup)[] = [];
  for (let offset = 0; offset < text.length;) {
    opening.lastIndex = offset;
    const start = opening.exec(text)?.index ?? text.length;
    if (start > offset) items.push({ kind: 'Text', start: offset, end: start });
    if (start === text.length) break;
    let pieces = 0;
    const onPiece = (): void => {
      if (++pieces > USUAL_PIECES) context.budget.countPiece({ start, end: start });
    };
    const markup = parse(text, { startRule: 'Markup', peg$currPos: start, peg$library: true, onPiece });
    context.budget.countDirective(markup);
    items.push(markup);
    offset = markup.end;
  }
  noteLookalikes(items, context);
  return items;
}

/** What starts a directive on this site. It may keep the comments of other tools, such as `<!--#region-->`. */
function openingFor({ keepOtherComments, isLenient }: LowerOptions, others: readonly string[]): RegExp {
  const own = keepOtherComments ? `<!--#(?=\\s*(?:${DIRECTIVES})(?![\\w:.]|-\\w))` : '<!--#';
  return new RegExp([own, ...(isLenient ? [SPACED_INCLUDE.source] : []), ...others].join('|'), 'gi');
}
