import { isUtf8 } from 'node:buffer';
import { isIdentifier } from './names.js';

const NOT_ASCII = /[^\0-\x7f]/;
const PIECE = 64 * 1024;
const NAMED_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** How a literal shows its bytes: as they are, as the characters of UTF-8, or with `\x` escapes. */
export type Spelling = 'ascii' | 'utf8' | 'escaped';

export function spellingOf(texts: readonly string[]): Spelling {
  const wide = texts.filter((text) => NOT_ASCII.test(text));
  if (wide.length === 0) return 'ascii';
  return wide.every((text) => isUtf8(Buffer.from(text, 'latin1'))) ? 'utf8' : 'escaped';
}

/** Byte text for people: UTF-8 if it is that, and otherwise Latin-1. */
export function readable(text: string): string {
  return spellingOf([text]) === 'utf8' ? Buffer.from(text, 'latin1').toString() : text;
}

/** A string literal whose value is the byte text. */
export function quoted(text: string): string {
  return `'${escapeAll(text, /['\\]|[^ -~]/g)}'`;
}

/** What stands between backticks. Line feeds and tabs stay, so that a page looks like itself. */
export function templateText(text: string, spelling: Spelling): string {
  if (spelling !== 'utf8') return escapeAll(text, /[`\\]|\$(?=\{)|[^\t\n -~]/g);
  return unicodeText(readable(text));
}

/** The same for Unicode. Only what cannot be seen is escaped. */
export function unicodeText(text: string): string {
  return escapeAll(text, /[`\\]|\$(?=\{)|(?![\t\n ])[\p{Cc}\p{Cf}\p{Cs}\p{Z}]/gu);
}

export function quotedUnicode(text: string): string {
  return `'${escapeAll(text, /['\\]|(?! )[\p{Cc}\p{Cf}\p{Cs}\p{Z}]/gu)}'`;
}

/** The name of a field. */
export function emitKey(name: string, isUnicode = false): string {
  return isIdentifier(name) ? name : isUnicode ? quotedUnicode(name) : quoted(name);
}

/** A piece at a time, since the engine holds all the matches of one `replace` at once. */
function escapeAll(text: string, special: RegExp): string {
  if (text.length <= PIECE) return text.replace(special, escape);
  const pieces: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + PIECE;
    // Neither `${` nor a surrogate pair may be cut.
    if (/^[{\udc00-\udfff]/.test(text.charAt(end))) end++;
    pieces.push(text.slice(start, end).replace(special, escape));
  }
  return pieces.join('');
}

function escape(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  if (code > 255) return `\\u{${code.toString(16)}}`;
  return code >= 32 && code < 127
    ? `\\${character}`
    : (NAMED_ESCAPES[character] ?? `\\x${code.toString(16).padStart(2, '0')}`);
}
