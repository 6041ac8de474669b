// What looks right in an editor, and is something else to a server that reads bytes.
import { decodeUtf8, toBytes } from '../../text/bytes.js';
import { findPasted } from '../../text/pasted.js';
import type { Directive, Range } from './ast.js';
import type { Context } from './context.js';
import { shiftJisBackslash, spacedDirective } from './diagnostics.js';

type Item = Range & { readonly kind: string } & Partial<Pick<Directive, 'name' | 'attributes'>>;

/** Classic ASP ran these. To any other server they are comments. */
export const SPACED_INCLUDE = /<!--[ \t]+#include\s+(?:file|virtual)\s*=/gi;

/** A word processor has made a dash of the hyphens, or put an odd space behind them. */
const SPOILT_OPENING = /<!-{0,2}[\x80-\xff]{1,6}-?#(?:include|echo|set|config|if|elif|else|endif|fsize|flastmod)\b/gi;
const SHIFT_JIS_CHARACTER = /[\x81-\x9f\xe0-\xfc][^]/g;
/** How far to look for the cause of a directive that has run on. */
const REACH = 2000;

/** Notes what was meant as a directive and is none, and the bytes in a directive that do not do what they seem to. */
export function noteLookalikes(items: readonly Item[], context: Context): void {
  const { text } = context.source;
  let isShiftJis: boolean | undefined;
  const notePasted = (start: number, end: number): void => {
    const found = findPasted(text, start, end);
    if (found) context.note(context.at(found), found.problem);
  };

  for (const item of items) {
    const { start, kind, name, attributes = [] } = item;
    const content = text.slice(start, kind === 'Text' ? item.end : Math.min(item.end, start + REACH));
    if (kind === 'Text') {
      if (/^<X-FC-$/i.test(content)) notePasted(start, start + text.slice(start, start + REACH).search(/[>\r\n]|$/));
      if (!content.includes('<!')) continue;
      for (const { 0: found, index } of content.matchAll(SPACED_INCLUDE))
        context.note(context.at({ start: start + index, end: start + index + found.length }), spacedDirective());
      for (const { 0: found, index } of content.matchAll(SPOILT_OPENING))
        notePasted(start + index, start + index + found.length);
      continue;
    }
    if (name === 'comment' || name === 'rem' || !/[^\0-\x7f]/.test(content)) continue;
    const head = kind === 'Directive' ? content : content.slice(0, content.search(/-->|$/));
    const expression = attributes.find((attribute) => attribute.name === 'expr')?.value;
    const trail = findActiveTrail(head, expression !== undefined);
    if (trail !== undefined && (isShiftJis ??= readsAsShiftJis(text)))
      context.note(context.at({ start: start + trail, end: start + trail + 2 }), shiftJisBackslash());
    else notePasted(start, start + head.length);
    // To the search above, an expression is a string.
    const offset = expression === undefined ? -1 : head.indexOf(expression);
    if (expression !== undefined && offset >= 0) notePasted(start + offset, start + offset + expression.length);
  }
}

/** Where a character ends in the byte of a backslash, and that escapes what follows. In an expression it always does. */
function findActiveTrail(directive: string, hasExpression: boolean): number | undefined {
  for (const { 0: character, index } of directive.matchAll(SHIFT_JIS_CHARACTER))
    if (character.endsWith('\\') && (hasExpression || /["'`$\\nr]/.test(directive.charAt(index + 2)))) return index;
  return undefined;
}

function readsAsShiftJis(text: string): boolean {
  return decodeUtf8(text) === undefined && !new TextDecoder('shift_jis').decode(toBytes(text)).includes('\uFFFD');
}
