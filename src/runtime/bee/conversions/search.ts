import { lowerAscii } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import { find } from '../../../text/search.js';
import { type Budget, checkTextSize, reserveElements } from '../limits.js';
import { toInteger } from '../values/numbers.js';
import { cutAt, joinWith } from '../values/pieces.js';
import { Table } from '../values/table.js';

const BATCH = 4096;

/**
 * Whether `text` occurs in the input. Blank text does not.
 *
 * @builtin pure
 * @conversion
 * @basis documented; blank text is inferred
 * @example ${=Hello|found:ell}${=Hello|found:hell} => 10
 */
export function found(input: string, text: string = ''): boolean {
  return strpos(input, text) >= 0;
}

/**
 * As `found`, ignoring the case of ASCII letters.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example ${=Hello|foundic:hell} => 1
 */
export function foundic(input: string, text: string = ''): boolean {
  return found(lowerAscii(plain(input)), lowerAscii(plain(text)));
}

/**
 * Puts `begin` before and `end` after each occurrence of each word. They default to `<b><i><u>` and `</u></i></b>`.
 *
 * @builtin throws
 * @conversion
 * @basis documented; that case matters, and that the longer of two words wins, is inferred
 * @example ${=a red hat|highlight:[,],hat,red} => a [red] [hat]
 */
export function highlight(
  page: Budget,
  input: string,
  begin: string = '',
  end: string = '',
  ...words: readonly string[]
): string {
  return markWords(page, input, words, begin || '<b><i><u>', end || '</u></i></b>');
}

export function markWords(page: Budget, input: string, words: readonly string[], begin: string, end: string): string {
  const wanted = words
    .map(plain)
    .filter(Boolean)
    .sort((a, b) => b.length - a.length);
  const bytes = plain(input);
  const effort = wanted.reduce((sum, { length }) => sum + length + 16, 0);
  let [result, done] = ['', 0];
  for (let position = 0; position < bytes.length; position = Math.max(done, position + 1)) {
    // The work of the search, which is what makes a long one look at the clock.
    page.allocate(effort);
    const word = wanted.find((each) => bytes.startsWith(each, position));
    if (!word) continue;
    result += `${input.slice(done, position)}${begin}${input.slice(position, position + word.length)}${end}`;
    done = position + word.length;
    checkTextSize(page, result.length);
  }
  return result + input.slice(done);
}

/**
 * Replaces each occurrence of `old` by `replacement`.
 *
 * @builtin throws
 * @conversion
 * @basis documented
 * @example ${=a.b.c|replace:.,-} => a-b-c
 */
export function replace(page: Budget, input: string, old: string = '', replacement: string = ''): string {
  if (old === '') return input;
  const [bytes, wanted] = [plain(input), plain(old)];
  let [result, done] = ['', 0];
  // In batches, since a long text can have more occurrences than an array may have elements.
  for (let pieces: string[] = []; ; pieces = []) {
    for (let end; pieces.length < BATCH && (end = find(bytes, wanted, done)) >= 0; done = end + wanted.length)
      pieces.push(input.slice(done, end));
    const isLast = pieces.length < BATCH;
    result += joinWith(page, [...pieces, isLast ? input.slice(done) : ''], replacement);
    checkTextSize(page, result.length);
    if (isLast) return result;
  }
}

/**
 * Cuts the input at each `delimiter`, or at each space.
 *
 * @builtin throws
 * @role picks
 * @conversion
 * @basis documented; that blank pieces stay is inferred
 * @example <bee var=a value="x,,y" conv="split:,">${a|list} => '0'=>'x','1'=>'','2'=>'y'
 */
export function split(page: Budget, input: string, delimiter: string = ''): Table {
  const pieces = cutAt(page, input, plain(delimiter) || ' ', plain(input));
  reserveElements(page, pieces.length);
  return Table.list(pieces);
}

/**
 * The position of `text`, counted from 0 and searched for from `start`, or -1.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example ${=banana|strpos:na} ${=banana|strpos:na,3} ${=banana|strpos:x} => 2 4 -1
 */
export function strpos(input: string, text: string = '', start: string = ''): number {
  return text === '' || toInteger(start) < 0 ? -1 : find(plain(input), plain(text), toInteger(start));
}
