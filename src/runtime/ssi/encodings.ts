import { hex, untilNul } from '../bytes.js';
import { percentDecode } from '../urls.js';

const MARKUP = /[&<>"]/;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const ENTITY_BY_BYTE = Array.from({ length: 256 }, (_, byte) => ENTITIES[String.fromCharCode(byte)]);

/** The names of the bytes from C0 up. The two signs among them have none that Apache knows. */
const LETTER_NAMES =
  'Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ' +
  'ETH Ntilde Ograve Oacute Ocirc Otilde Ouml - Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig ' +
  'agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml ' +
  'eth ntilde ograve oacute ocirc otilde ouml - oslash ugrave uacute ucirc uuml yacute thorn yuml';

/** @builtin pure */
export function escapeHtml(text: string): string {
  let [escaped, done] = ['', 0];
  for (let index = text.search(MARKUP); index >= 0 && index < text.length; index++) {
    const entity = ENTITY_BY_BYTE[text.charCodeAt(index)];
    if (entity === undefined) continue;
    escaped += text.slice(done, index) + entity;
    done = index + 1;
  }
  return escaped + text.slice(done);
}

/**
 * The default output of `#echo`: a variable's text with entities, or `fallback` as it stands.
 * @builtin pure
 */
export function echo(value: string | undefined, fallback: string = '(none)'): string {
  return value === undefined ? fallback : escapeHtml(value);
}

/** @builtin pure */
export function unescapeHtml(text: string): string {
  return text.replace(/&(?:#([^;]*)|([A-Za-z]{2,6}));/g, (entity, digits?: string, name?: string) => {
    if (name !== undefined) return decodeName(entity, name);
    const code = /^\d+$/.test(digits ?? '') ? Number(digits) : 0;
    const isKept = code === 9 || code === 10 || (code >= 32 && code <= 126) || (code >= 161 && code <= 255);
    return isKept ? String.fromCharCode(code) : '';
  });
}

/** @builtin pure */
export function escapeUrl(text: string): string {
  return text.replace(/[^\w!$&'()*+,\-./:;=@~]/g, (byte) => `%${hex(byte)}`);
}

/** @builtin pure */
export function unescapeUrl(text: string): string {
  return untilNul(percentDecode(text));
}

/** @builtin pure */
export function escapeForm(text: string): string {
  return text.replace(/[^\w*\-.]/g, (byte) => (byte === ' ' ? '+' : `%${hex(byte)}`));
}

/** @builtin pure */
export function unescapeForm(text: string): string {
  return unescapeUrl(text.replaceAll('+', ' '));
}

/** @builtin pure */
export function toBase64(text: string): string {
  return btoa(text);
}

/**
 * Stops at the first byte that is not a digit of base 64.
 * @builtin pure
 */
export function fromBase64(text: string): string {
  const digits = text.replace(/[^A-Za-z\d+/][^]*/, '');
  return untilNul(atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits));
}

function decodeName(entity: string, name: string): string {
  const letter = LETTER_NAMES.split(' ').indexOf(name);
  if (letter >= 0) return String.fromCharCode(0xc0 + letter);
  return Object.keys(ENTITIES).find((character) => ENTITIES[character] === entity) ?? entity;
}
