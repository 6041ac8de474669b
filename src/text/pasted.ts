import { JAPANESE_PAIR } from './japanese.js';
import { pastedCharacter } from './problems.js';

/** A character that looks like code and is not. Report it beside the syntax error that it explains. */
export interface Pasted {
  readonly problem: ReturnType<typeof pastedCharacter>;
  readonly start: number;
  readonly end: number;
}

/** Each with its bytes in UTF-8, then Shift_JIS, windows-1252 and Mac Roman. */
const LOOKALIKES: readonly (readonly [bytes: RegExp, name: string, plain: string])[] = [
  [/^(\xe2\x80[\x9c-\x9e]|\x81[gh]|[\x84\x93\x94]|[\xd2\xd3])$/, 'a curly quote', 'a straight quote (")'],
  [/^(\xe2\x80[\x98-\x9a]|\x81[ef]|[\x82\x91\x92]|[\xd4\xd5])$/, 'a curly quote', "a straight quote (')"],
  [/^(\xc2\xa0|\xe2\x80[\x87\xaf]|\xa0|\xca)$/, 'a no-break space', 'a plain space'],
  [/^(\xe3\x80\x80|\x81@)$/, 'a full-width space', 'a plain space'],
  [/^(\xe2\x80\x93|\x96|\xd0)$/, 'an en dash', 'a hyphen (-)'],
  [/^(\xe2\x80\x94|\x97|\xd1)$/, 'an em dash', 'hyphens (-)'],
  [/^\xe2\x88\x92$/, 'a typographic minus sign', 'a hyphen (-)'],
  [/^(\xe2\x80[\x8b-\x8d]|\xe2\x81\xa0|\xef\xbb\xbf)$/, 'a zero-width character', ''],
];

const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|\x81[@e-h]|[\x80-\xff]/g;
const LONGEST = 3;

/**
 * The first curly quote, odd space, dash or zero-width character in a stretch of code, other than in its strings.
 * With no `end`, the one that is at `start` or ends there, as where a parser stopped.
 */
export function findPasted(text: string, start: number, end?: number): Pasted | undefined {
  const from = end === undefined ? Math.max(start - LONGEST, 0) : start;
  const code = end === undefined ? text.slice(from, start + LONGEST) : blankStrings(text.slice(start, end));
  for (const { 0: bytes, index } of code.matchAll(NOT_ASCII)) {
    const place = { start: from + index, end: from + index + bytes.length };
    if (end === undefined && (place.start > start || place.end < start)) continue;
    const [, name, plain = ''] = lookalikeOf(bytes) ?? [];
    const isByteOrderMark = place.start === 0 && bytes === '\xef\xbb\xbf';
    if (name && !isByteOrderMark && (bytes.length > 1 || !isLetter(text, place.start, name)))
      return { problem: pastedCharacter(name, plain), ...place };
  }
  return undefined;
}

function lookalikeOf(bytes: string): (typeof LOOKALIKES)[number] | undefined {
  return LOOKALIKES.find(([pattern]) => pattern.test(bytes));
}

/** A string may hold anything. But if the straight quotes do not pair up, a curly one may stand for the last. */
function blankStrings(code: string): string {
  const blanked = code.replace(/"[^"]*"|'[^']*'/g, (string) => ' '.repeat(string.length));
  return blanked.includes('"') ? code : blanked;
}

/** One encoding's quote is another's letter, or half of one. Its neighbours tell which. */
function isLetter(text: string, offset: number, name: string): boolean {
  const neighbours = [text[offset - 1] ?? '', text[offset + 1] ?? ''];
  if (neighbours.some((byte) => byte > '\x7f' && !lookalikeOf(byte))) return true;
  if (JAPANESE_PAIR.test(text.slice(Math.max(offset - 2, 0), offset + 4))) return true;
  return !name.endsWith('space') && neighbours.every((byte) => /[a-z]/i.test(byte));
}
