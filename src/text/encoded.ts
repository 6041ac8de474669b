import { fromUnicode } from './bytes.js';

export interface Encoding {
  /** `utf-8`, which is the default, or a character set of one byte for each character, such as `windows-1251`. */
  readonly charset?: string;
  readonly lineEnd?: '\n' | '\r\n';
}

/** It gives byte text. The values are byte text already. */
export type TextTag = (strings: TemplateStringsArray, ...values: readonly string[]) => string;

/** From 0x80 on. Node 20 reads windows-1252 as Latin-1, which lacks these. */
const WESTERN = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** A tag with which code shows a page's text as it reads, and sends it in the page's own encoding. */
export function encoded({ charset = 'utf-8', lineEnd = '\n' }: Encoding): TextTag {
  const literals = new WeakMap<TemplateStringsArray, readonly string[]>();
  let upper: string | undefined;

  function byteOf(character: string): string {
    const index = (upper ??= upperHalfOf(charset)).indexOf(character);
    if (index < 0)
      throw new Error(`${charset} has no "${character}". Write &#${character.codePointAt(0)}; in its place.`);
    return String.fromCharCode(0x80 + index);
  }

  const encode = (text: string): string =>
    (charset === 'utf-8' ? fromUnicode(text) : text.replace(/[^\0-\x7f]/gu, byteOf)).replaceAll('\n', lineEnd);

  return (strings, ...values) => {
    let parts = literals.get(strings);
    if (!parts) literals.set(strings, (parts = strings.map(encode)));
    let text = parts[0] ?? '';
    for (let index = 0; index < values.length; index++) text += `${values[index]}${parts[index + 1]}`;
    return text;
  };
}

/** The characters of the bytes from 0x80 to 0xff. */
export function upperHalfOf(charset: string): string {
  const bytes = Uint8Array.from({ length: 128 }, (_, index) => 0x80 + index);
  if (charset === 'windows-1252') return WESTERN + String.fromCharCode(...bytes.subarray(WESTERN.length));
  return new TextDecoder(charset).decode(bytes);
}
