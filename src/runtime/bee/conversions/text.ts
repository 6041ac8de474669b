import { lowerAscii, upperAscii } from '../../../text/bytes.js';
import { carry, inPieces, mark, onPlain, plain } from '../../../text/marks.js';
import { percentEncode } from '../../../text/urls.js';
import { type Budget, checkTextSize, reserveElements, reserveText, reserveWork } from '../limits.js';
import { toInteger } from '../values/numbers.js';
import { cutAt } from '../values/pieces.js';
import { Table, trimSpace } from '../values/table.js';

const NOT_ASCII = /[^\0-\x7f]/;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** By code unit. A visitor's character gives a marked entity. */
const ENTITY_BY_CODE = /* @__PURE__ */ Array.from({ length: 0x200 }, (_, code) => {
  const entity = ENTITIES[String.fromCharCode(code & 0xff)];
  return entity && code > 0xff ? mark(entity) : entity;
});
const URL_BYTES = /* @__PURE__ */ Array.from({ length: 0x100 }, (_, byte) =>
  percentEncode(String.fromCharCode(byte), /[^\w. -]/g).replace(' ', '+'),
);

/**
 * Writes `&`, `<`, `>` and `"` as entities.
 *
 * @builtin throws
 * @role escapes
 * @conversion
 * @basis documented; that `'` stays is inferred from PHP 4
 * @example ${=<R&D>|htmldisp} => &lt;R&amp;D&gt;
 */
export function htmldisp(page: Budget, input: string): string {
  return escapeWithin(page, input, escapeMarkup);
}

/**
 * Removes tags and comments, makes a space of `&nbsp;`, and makes one space of several.
 *
 * @builtin throws
 * @role escapes
 * @conversion
 * @basis documented; what counts as a tag is inferred from PHP
 * @example ${=<b>1</b> < &nbsp;2|htmlstrip} => 1 < 2
 */
export function htmlstrip(page: Budget, input: string): string {
  reserveWork(page, input);
  return carry(withoutTags(plain(input)).replaceAll('&nbsp;', ' ').replace(/ +/g, ' '), input);
}

/**
 * The ASCII letters in lower case.
 *
 * @builtin pure
 * @conversion
 * @basis documented; ASCII only is inferred
 * @example ${=Route 9B|lowercase} => route 9b
 */
export function lowercase(input: string): string {
  return NOT_ASCII.test(input) ? onPlain(input, lowerAscii) : input.toLowerCase();
}

/**
 * Puts `text` before the input, unless that is blank.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example ${=0|precede:No. }${=|precede:No. } => No. 0
 */
export function precede(input: string, text: string = ''): string {
  return input && text + input;
}

/**
 * Raises the first letter of each word. Words are separated by `boundary`, or by white space.
 *
 * @builtin throws
 * @role picks
 * @conversion
 * @basis documented; that other letters keep their case is inferred
 * @example ${=ann mcRae|propercase} ${=mary-jane|propercase:-} => Ann McRae Mary-Jane
 */
export function propercase(page: Budget, input: string, boundary: string = ''): string {
  reserveWork(page, input);
  const [bytes, separator] = [plain(input), plain(boundary)];
  if (separator === '' || separator === ' ') return carry(bytes.replace(/(?<![^\t-\r ])[a-z]/g, upperAscii), input);
  return carry(
    cutAt(page, bytes, separator)
      .map((word) => upperAscii(word.charAt(0)) + word.slice(1))
      .join(separator),
    input,
  );
}

/**
 * `count` copies of the input.
 *
 * @builtin throws
 * @role picks
 * @conversion
 * @basis documented; that the count is of copies is inferred
 * @example ${=ab|repeat:3} => ababab
 */
export function repeat(page: Budget, input: string, count: string = ''): string {
  const copies = input === '' ? 0 : Math.max(0, toInteger(count));
  reserveText(page, input.length * copies);
  return input.repeat(copies);
}

/**
 * An array with one element for each byte.
 *
 * @builtin throws
 * @conversion
 * @alias strtoarr
 * @basis documented; bytes are inferred
 * @example <bee var=a value=cat conv=stringtoarray>${a|list} => '0'=>'c','1'=>'a','2'=>'t'
 */
export function stringToArray(page: Budget, input: string): Table {
  reserveElements(page, input.length);
  return Table.list(input.split(''));
}

/**
 * The length in bytes.
 *
 * @builtin pure
 * @conversion
 * @basis documented; bytes are inferred
 * @example ${=pear|strlen} => 4
 */
export function strlen(input: string): number {
  return input.length;
}

/**
 * At most `length` bytes from position `start`, counted from 0. A negative number counts from the end.
 *
 * @builtin pure
 * @role picks
 * @conversion
 * @alias substring
 * @basis documented; negative numbers are inferred from PHP 4
 * @example ${=planet|substr:1,4} ${=planet|substr:-3} ${=planet|substr:0,-2} => lane net plan
 */
export function substr(input: string, start: string = '', length: string = ''): string {
  const rest = input.slice(toInteger(start));
  return length === '' ? rest : rest.slice(0, toInteger(length));
}

/**
 * Puts `text` after the input, unless that is blank.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example ${=42|succeed: kg}${=|succeed: kg} => 42 kg
 */
export function succeed(input: string, text: string = ''): string {
  return input && input + text;
}

/**
 * Removes the white space at both ends.
 *
 * @builtin pure
 * @conversion
 * @basis our extension
 * @example [${=  a b |trim}] => [a b]
 */
export function trim(input: string): string {
  return trimSpace(input);
}

/**
 * The ASCII letters in upper case.
 *
 * @builtin pure
 * @conversion
 * @basis our extension
 * @example ${=Route 9b|uppercase} => ROUTE 9B
 */
export function uppercase(input: string): string {
  return NOT_ASCII.test(input) ? onPlain(input, upperAscii) : input.toUpperCase();
}

/**
 * Encodes for a query string, as PHP's `urlencode` does.
 *
 * @builtin throws
 * @role escapes
 * @conversion
 * @basis our extension
 * @example ${=fish & chips|urlencode} => fish+%26+chips
 */
export function urlencode(page: Budget, input: string): string {
  return carry(escapeWithin(page, input, escapeForUrl), input);
}

/** The result can be several times as long as the text, so it is held to the limits while it grows. */
function escapeWithin(page: Budget, text: string, escape: (piece: string) => string): string {
  let length = 0;
  return inPieces(text, (piece) => {
    const escaped = escape(piece);
    checkTextSize(page, (length += escaped.length));
    if (piece.length < text.length) page.allocate(escaped.length);
    return escaped;
  });
}

function escapeForUrl(text: string): string {
  return Array.from(plain(text), (byte) => URL_BYTES[byte.charCodeAt(0)]).join('');
}

function escapeMarkup(text: string): string {
  let escaped = '';
  let done = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    // No markup has a byte above that of `>`.
    const entity = (code & 0xff) > 0x3e ? undefined : ENTITY_BY_CODE[code];
    if (entity === undefined) continue;
    escaped += text.slice(done, index) + entity;
    done = index + 1;
  }
  return done === 0 ? text : escaped + text.slice(done);
}

/** A `>` between quotes ends no tag. One pattern for a whole tag would overflow the engine's stack on a long one. */
function withoutTags(html: string): string {
  const opening = /<!--[^]*?(-->|$)|<(?![\t-\r ])/g;
  const inner = /"[^"]*"?|'[^']*'?|>|$/g;
  let [text, done] = ['', 0];
  for (let found; (found = opening.exec(html)); opening.lastIndex = done) {
    text += html.slice(done, found.index);
    inner.lastIndex = opening.lastIndex;
    if (found[0] === '<') while (/^["']/.test(inner.exec(html)?.[0] ?? ''));
    done = inner.lastIndex;
  }
  return text + html.slice(done);
}
