import { decodeUtf8, fromUnicode } from '../../text/bytes.js';

/** What a site's bytes mean. Like a browser, we read ISO-8859-1 as windows-1252. */
export type Charset = 'utf-8' | 'windows-1252' | 'iso-8859-1';

/** Bytes 0x80 to 0x9f. The five that have no character keep their own code. */
const WINDOWS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** A byte that is not UTF-8 travels as this plus its value: a character for private use, which every engine stores. */
export const ESCAPES = 0xf700;
const ESCAPED = /[\uf780-\uf7ff]/;
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Byte text as Unicode. `fromPort` gives the same bytes back, whatever they are. */
export function toPort(bytes: string, charset: Charset = 'utf-8'): string {
  if (charset !== 'utf-8') return bytes.replace(/[\x80-\x9f]/g, (byte) => WINDOWS.charAt(byte.charCodeAt(0) - 0x80));
  const decode = (text: string): string | undefined => {
    const decoded = decodeUtf8(text);
    return decoded === undefined || ESCAPED.test(decoded) ? undefined : decoded;
  };
  const escape = (text: string): string =>
    text.replace(/[^]/g, (byte) => String.fromCharCode(ESCAPES + byte.charCodeAt(0)));
  return decode(bytes) ?? bytes.replace(SEQUENCE, (sequence) => decode(sequence) ?? escape(sequence));
}

/** A character that the character set lacks becomes `?`. */
export function fromPort(text: string, charset: Charset = 'utf-8'): string {
  if (charset !== 'utf-8')
    return text.replace(/[^\0-\xff]/gu, (character) => {
      // It was stored while the site was taken for UTF-8.
      if (ESCAPED.test(character)) return String.fromCharCode(character.charCodeAt(0) - ESCAPES);
      return WINDOWS.includes(character) ? String.fromCharCode(0x80 + WINDOWS.indexOf(character)) : '?';
    });
  return text.replace(/([\uf780-\uf7ff])|[^\0-\x7f\uf780-\uf7ff]+/g, (run, escaped?: string) =>
    escaped ? String.fromCharCode(escaped.charCodeAt(0) - ESCAPES) : fromUnicode(run),
  );
}
