// What a text can be, as a set of bits. The exact form marks a visitor's bytes, and reads the author's punctuation again
// at run time. Plain strings do neither, which is right wherever these bits show that it makes no difference.
import type { Builtin } from '../../../../ir/builtin.js';
import { mayHoldReference } from '../../../../runtime/bee/macros/braces.js';
import { areOperands, operand } from '../../../../runtime/bee/values/operators.js';

export type Kind = number;

export const BLANK = 1;
/** In the digits that JavaScript would print. */
export const INTEGER = 1 << 1;
export const NUMBER = 1 << 2;
/** A word of the author's that a condition takes for a text. */
export const WORD = 1 << 3;
/** A visitor's text, which is always one word. */
export const DATA = 1 << 4;
/** Anything else, which a condition would not take for one operand. */
export const OTHER = 1 << 5;
const FORMS = BLANK | INTEGER | NUMBER | WORD | DATA | OTHER;

// The author's punctuation that it may hold.
export const COMMA = 1 << 6;
/** `=` and `|`. */
export const EQUALS = 1 << 7;
export const HASH = 1 << 8;
/** `@value`, or its start. */
export const AT = 1 << 9;
export const QUOTE = 1 << 10;
const BRACE = 1 << 11;
export const MACRO = 1 << 12;
export const PUNCTUATION = COMMA | EQUALS | HASH | AT | QUOTE;

/** It may hold a visitor's text. */
export const VISITORS = 1 << 13;
/** That may hold an `@`. */
export const VISITORS_AT = 1 << 14;
/** Plain code has put a visitor's text into an array, where nothing then tells it from the author's. */
export const UNMARKED = 1 << 15;

/** It is an array that may be a record, in which each field can have a conversion of its own. */
export const RECORD = 1 << 16;

export const ANY_DATA = BLANK | DATA | VISITORS | VISITORS_AT;
export const ANY_TEXT = BLANK | OTHER | PUNCTUATION;

const SIGNS: readonly (readonly [RegExp, Kind])[] = [
  [/,/, COMMA],
  [/[=|]/, EQUALS],
  [/#/, HASH],
  [/@value|@(v(a(lu?)?)?)?$/, AT],
  [/["'\\]/, QUOTE],
  [/\{/, BRACE],
];

/** These keep a word a word, and a number a number. */
const KEEP_FORM = new Set(['trim', 'lowercase', 'uppercase', 'htmldisp']);
/** These give only what is in their input. */
const ONLY_CUT = new Set('substr htmlstrip propercase urlencode repeat split stringToArray match'.split(' '));
/** These give only what is in their input and their arguments. */
const ONLY_JOIN = new Set('precede succeed replace replacere arrayToString'.split(' '));
/** These add only digits, letters and harmless signs. */
const FORMAT = new Set('strftime plural pluralUnit secToHms printf highlight formatnum'.split(' '));

export function kindOfText(text: string): Kind {
  const signs = SIGNS.reduce((kind, [sign, bit]) => (sign.test(text) ? kind | bit : kind), 0);
  return formOf(text) | signs | (mayHoldReference(text) ? MACRO : 0);
}

/** Whether it has none but these forms. */
export function isOnly(kind: Kind, forms: Kind): boolean {
  return (kind & FORMS & ~forms) === 0;
}

export function joinedKind(left: Kind, right: Kind): Kind {
  const [a, b] = [left & FORMS & ~BLANK, right & FORMS & ~BLANK];
  const isData = (a === DATA || b === DATA) && isOnly(a | b, DATA | WORD);
  const both = a === 0 || b === 0 ? 0 : isData ? DATA : OTHER;
  return ((left | right) & ~FORMS) | both | (left & BLANK ? right & FORMS : 0) | (right & BLANK ? left & FORMS : 0);
}

/** What a conversion of text gives. */
export function convertedKind({ name }: Builtin, input: Kind, args: Kind): Kind {
  if (KEEP_FORM.has(name)) return input | (input & (DATA | OTHER) && BLANK) | (input & INTEGER && NUMBER);
  const sources = ONLY_CUT.has(name) ? input : input | args;
  const isOwn = !isOnly(sources, BLANK | DATA);
  const forms = BLANK | (sources & VISITORS && DATA) | (isOwn ? OTHER : 0);
  if (name === 'urlencode') return forms | (sources & VISITORS);
  const mayMakeBrace = (sources & BRACE) !== 0 || (isOwn && /^(urldecode|parseForm)$/.test(name));
  const added =
    ONLY_CUT.has(name) || ONLY_JOIN.has(name)
      ? 0
      : FORMAT.has(name)
        ? OTHER | (name === 'formatnum' ? COMMA : 0)
        : OTHER | PUNCTUATION | (sources & VISITORS && VISITORS_AT);
  return forms | (sources & ~FORMS) | added | (mayMakeBrace ? MACRO : 0);
}

function formOf(text: string): Kind {
  if (text === '') return BLANK;
  if (/^(0|-?[1-9]\d{0,8})$/.test(text)) return INTEGER;
  if (!areOperands(text)) return OTHER;
  const type = typeof operand(text);
  return type === 'number' ? NUMBER : type === 'string' ? WORD : OTHER;
}
