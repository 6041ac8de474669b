// Where a character from a word processor can hide in BEE. A bare value takes any byte, so most are no syntax error.

import { type Pasted, findPasted } from '../../../text/pasted.js';
import type { Attribute, Broken } from './ast.js';
import type { Context } from '../lower/context.js';

/** A curly quote that was meant to close a string, which has then run on to the next straight one. */
const CLOSING_QUOTE = /(\xe2\x80[\x99\x9d]|[\x92\x94\xd3\xd5]) *[;>)]/;

export function notePastedInBroken({ start, end }: Broken, context: Context): void {
  const { text } = context.source;
  const closing = text.slice(start, end).search(CLOSING_QUOTE);
  note(findPasted(text, start, end) ?? (closing < 0 ? undefined : findPasted(text, start + closing)), context);
}

/** A condition is code also where it stands in quotes. */
export function notePastedInAttribute({ start, end }: Attribute, isCode: boolean, context: Context): void {
  const { text } = context.source;
  const written = text.slice(start, end);
  if (!/[\x80-\xff]/.test(written)) return;
  const opening = isCode ? /^[\w\s=]*["']/.exec(written)?.[0] : undefined;
  const isQuoted = opening !== undefined && written.endsWith(opening.slice(-1));
  note(isQuoted ? findPasted(text, start + opening.length, end - 1) : findPasted(text, start, end), context);
}

function note(pasted: Pasted | undefined, context: Context): void {
  // In Shift_JIS, GBK and Big5 a single byte is only half of a character.
  if (pasted && (pasted.end - pasted.start > 1 || !context.hasDoubleBytes))
    context.note(context.at(pasted), pasted.problem);
}
