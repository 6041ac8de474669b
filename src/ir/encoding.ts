// Pages keep their bytes. These guesses serve messages, source maps, and parsers that must not cut a character in two.

import { JAPANESE_PAIR } from '../text/japanese.js';

/** A character of two bytes, or a first byte that lacks its second. */
export const SHIFT_JIS = /[\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]?/g;

const UTF8 = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const NOT_ASCII = /[\x80-\xff]/;
const DECLARED = /<meta\b[^>]{0,200}?charset\s*=\s*["']?([\w-]+)/i;
const SINGLE_BYTE = /^(windows-|iso-8859-|koi8-|ibm866|macintosh|x-mac-)/;

/** What is common in one encoding, and nonsense in windows-1252. The first that fits decides. */
const SIGNS: readonly (readonly [string, RegExp])[] = [
  // Two kana, or two of the common kanji.
  ['shift_jis', /(\x82[\x9f-\xf1]|\x83[\x40-\x96]){2}|([\x88-\x9f][\x80-\xfc]){2}/],
  // An accented letter inside a word, or a quoted word.
  ['macintosh', /[a-z][\x80\x81\x87-\x89\x8d-\x90\x9d\x9f]|[\x8d-\x90][a-z]|\xd2[\w ]+\xd3/i],
  ['windows-1251', /[\xc0-\xff]{4}/],
];

/** The encoding in which an editor would show byte text. A few stray bytes do not stop it from being UTF-8. */
export function encodingOf(text: string): string {
  if (!NOT_ASCII.test(text) || isMostlyUtf8(text)) return 'utf-8';
  return declaredIn(text) ?? guess(text);
}

/** The name as it is written. */
export function charsetInMeta(text: string): string | undefined {
  return DECLARED.exec(text)?.[1];
}

/** Whether each first byte that `characters` finds has its second. */
export function isWholeIn(text: string, characters: RegExp): boolean {
  for (const [{ length }] of text.matchAll(characters)) if (length < 2) return false;
  return true;
}

/** Each character of more than one byte. */
export function wideCharactersIn(text: string): Iterable<RegExpExecArray> {
  if (!NOT_ASCII.test(text)) return [];
  const encoding = encodingOf(text);
  return encoding === 'utf-8' ? text.matchAll(UTF8) : encoding === 'shift_jis' ? text.matchAll(SHIFT_JIS) : [];
}

/** Byte text as Unicode, with one character for each column, no byte order mark, and no bare CR. */
export function asInEditor(text: string): string {
  const lines = text.replace(/\r(?!\n)/g, '\n');
  if (!NOT_ASCII.test(lines)) return lines;
  const bytes = new Uint8Array(lines.length);
  for (let index = 0; index < lines.length; index++) bytes[index] = lines.charCodeAt(index);
  // Unless it streams, Node 20 reads windows-1252 as Latin-1.
  const decoder = new TextDecoder(encodingOf(text));
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function guess(text: string): string {
  if (JAPANESE_PAIR.test(text) && isWholeIn(text, SHIFT_JIS)) return 'shift_jis';
  return SIGNS.find(([, sign]) => sign.test(text))?.[0] ?? 'windows-1252';
}

function isMostlyUtf8(text: string): boolean {
  let [inCharacters, all] = [0, 0];
  const pattern = new RegExp(`${UTF8.source}|[\\x80-\\xff]`, 'g');
  for (const [{ length }] of text.matchAll(pattern)) {
    if (length > 1) inCharacters += length;
    if ((all += length) > 1000) break;
  }
  return inCharacters >= all * 0.8;
}

function declaredIn(text: string): string | undefined {
  try {
    const { encoding } = new TextDecoder(charsetInMeta(text));
    return encoding === 'shift_jis' || SINGLE_BYTE.test(encoding) ? encoding : undefined;
  } catch {
    return undefined;
  }
}
