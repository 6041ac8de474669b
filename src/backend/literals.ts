import { isUtf8 } from 'node:buffer';

const NOT_ASCII = /[^\0-\x7f]/;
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
  return `'${text.replace(/['\\]|[^ -~]/g, escape)}'`;
}

/** What stands between backticks. Line feeds and tabs stay, so that a page looks like itself. */
export function templateText(text: string, spelling: Spelling): string {
  if (spelling !== 'utf8') return text.replace(/[`\\]|\$(?=\{)|[^\t\n -~]/g, escape);
  return readable(text).replace(/[`\\]|\$(?=\{)|(?![\t\n ])[\p{Cc}\p{Cf}\p{Z}]/gu, escape);
}

function escape(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  if (code > 255) return `\\u{${code.toString(16)}}`;
  return code >= 32 && code < 127
    ? `\\${character}`
    : (NAMED_ESCAPES[character] ?? `\\x${code.toString(16).padStart(2, '0')}`);
}
