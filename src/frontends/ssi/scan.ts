import type { Range, Text } from './ast.js';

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

/** The options with which a Peggy parser starts at `offset`, and may stop before the end. */
export function from(offset: number): { startRule: 'Markup'; peg$currPos: number; peg$library: true } {
  return { startRule: 'Markup', peg$currPos: offset, peg$library: true };
}
