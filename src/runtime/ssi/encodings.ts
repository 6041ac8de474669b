import { hex, untilNul } from '../../text/bytes.js';
import { percentDecode } from '../../text/urls.js';
import { inPieces } from './pieces.js';

const SHORT = 4096;
const MARKUP = /[&<>"]/;
const ENTITY = /&(?:#([^;]*)|([A-Za-z]{2,6}));/g;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const ENTITY_BY_BYTE = Array.from({ length: 256 }, (_, byte) => ENTITIES[String.fromCharCode(byte)]);

/** The names of the bytes from C0 up. The two signs among them have none that Apache knows. */
const LETTER_NAMES =
  'Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ' +
  'ETH Ntilde Ograve Oacute Ocirc Otilde Ouml - Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig ' +
  'agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml ' +
  'eth ntilde ograve oacute ocirc otilde ouml - oslash ugrave uacute ucirc uuml yacute thorn yuml';

/**
 * Replaces `&`, `<`, `>` and `"` by entities, for text between tags or in double quotes.
 * @builtin pure
 * @role escapes
 */
export function escapeHtml(text: string): string {
  // The loop is quicker for a short text, but leaves a part in memory for each entity.
  if (text.length > SHORT) return inPieces(text, escapePiece);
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
 * @role escapes
 */
export function echo(value: string | undefined, fallback: string = '(none)'): string {
  return value === undefined ? fallback : escapeHtml(value);
}

/** @builtin pure */
export function unescapeHtml(text: string): string {
  // Past the last semicolon, each `&#` would search to the end in vain.
  const end = text.lastIndexOf(';') + 1;
  const nextCut = (offset: number): number => text.indexOf(';', offset) + 1;
  return inPieces(text.slice(0, end), (piece) => piece.replace(ENTITY, decodeEntity), nextCut) + text.slice(end);
}

/**
 * @builtin pure
 * @role escapes
 */
export function escapeUrl(text: string): string {
  return inPieces(text, (piece) => piece.replace(/[^\w!$&'()*+,\-./:;=@~]/g, (byte) => `%${hex(byte)}`));
}

/** @builtin pure */
export function unescapeUrl(text: string): string {
  return untilNul(inPieces(text, percentDecode, (offset) => text.indexOf('%', offset)));
}

/**
 * @builtin pure
 * @role escapes
 */
export function escapeForm(text: string): string {
  return inPieces(text, (piece) => piece.replace(/[^\w*\-.]/g, (byte) => (byte === ' ' ? '+' : `%${hex(byte)}`)));
}

/** @builtin pure */
export function unescapeForm(text: string): string {
  return unescapeUrl(inPieces(text, (piece) => piece.replaceAll('+', ' ')));
}

/**
 * @builtin pure
 * @role escapes
 */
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

function escapePiece(piece: string): string {
  return Object.entries(ENTITIES).reduce((text, [mark, entity]) => text.split(mark).join(entity), piece);
}

function decodeEntity(entity: string, digits?: string, name?: string): string {
  if (name !== undefined) return decodeName(entity, name);
  const code = /^\d+$/.test(digits ?? '') ? Number(digits) : 0;
  const isKept = code === 9 || code === 10 || (code >= 32 && code <= 126) || (code >= 161 && code <= 255);
  return isKept ? String.fromCharCode(code) : '';
}

function decodeName(entity: string, name: string): string {
  const letter = LETTER_NAMES.split(' ').indexOf(name);
  if (letter >= 0) return String.fromCharCode(0xc0 + letter);
  return Object.keys(ENTITIES).find((character) => ENTITIES[character] === entity) ?? entity;
}
