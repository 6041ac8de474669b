// Looking for one text in another, in linear time. Nothing can interrupt the engine's own search, and with a long
// `wanted` it can take the product of the two lengths.

/** Up to this length of what it looks for, the engine's forward search is linear. */
const MAX_NATIVE = 250;
/** Its backward search tries every position in full. */
const MAX_NATIVE_BACKWARD = 16;

/** As `text.indexOf(wanted, start)`. */
export function find(text: string, wanted: string, start = 0): number {
  return wanted.length <= MAX_NATIVE ? text.indexOf(wanted, start) : findLong(text, wanted, start);
}

/** As `text.lastIndexOf(wanted)`. */
export function findLast(text: string, wanted: string): number {
  if (wanted.length <= MAX_NATIVE_BACKWARD) return text.lastIndexOf(wanted);
  return wanted.length > text.length ? -1 : scan(text, wanted, text.length - 1, -1);
}

/** As `text.split(separator, most)`. */
export function splitAt(text: string, separator: string, most: number): string[] {
  if (separator.length <= MAX_NATIVE) return text.split(separator, most);
  const pieces: string[] = [];
  for (let start = 0, end = 0; end >= 0 && pieces.length < most; start = end + separator.length) {
    end = findLong(text, separator, start);
    pieces.push(text.slice(start, end < 0 ? undefined : end));
  }
  return pieces;
}

function findLong(text: string, wanted: string, start: number): number {
  if (wanted.length > text.length - start) return -1;
  const first = text.indexOf(wanted.slice(0, MAX_NATIVE), start);
  return first < 0 ? -1 : scan(text, wanted, first, 1);
}

/** By Knuth, Morris and Pratt. Both texts are read in the direction of `step`. */
function scan(text: string, wanted: string, start: number, step: 1 | -1): number {
  const { length } = wanted;
  const origin = step > 0 ? 0 : length - 1;
  const codeAt = (count: number): number => wanted.charCodeAt(origin + count * step);
  const borders = new Int32Array(length);
  const advance = (matched: number, code: number): number => {
    while (matched > 0 && codeAt(matched) !== code) matched = borders[matched - 1] ?? 0;
    return codeAt(matched) === code ? matched + 1 : 0;
  };
  for (let count = 1; count < length; count++) borders[count] = advance(borders[count - 1] ?? 0, codeAt(count));
  for (let index = start, matched = 0; index >= 0 && index < text.length; index += step) {
    matched = advance(matched, text.charCodeAt(index));
    if (matched === length) return step > 0 ? index + 1 - length : index;
  }
  return -1;
}
