// BASIC's text is bytes. Each of these encodes its arguments, asks the exact runtime, and decodes the result.
import { type Codec, codecFor } from '../../../text/codec.js';
import * as exact from '../../fcbasic/index.js';
import { checkLength } from '../../fcbasic/program/limits.js';
import { type BasicArray, mapped, sortArray } from './arrays.js';
import type { Currency } from './currency.js';
import type { BasicDate } from './dates.js';
import { NO_PLACE, limitsHolder } from './limits.js';
import { type Value, toDynamic } from './values.js';

/** The functions whose results depend on how text is encoded. Each does what the export of its name does for UTF-8. */
export interface TextFunctions {
  readonly len: (text: string) => number;
  readonly asc: (text: string) => number;
  readonly chr: (code: number) => string;
  readonly repeat: (count: number, character: string | number) => string;
  readonly left: (text: string, count: number) => string;
  readonly right: (text: string, count: number) => string;
  readonly mid: (text: string, start: number, count?: number) => string;
  readonly inStr: (text: string, wanted: string) => number;
  readonly inStrFrom: (start: number, text: string, wanted: string) => number;
  readonly inStrRev: (text: string, wanted: string) => number;
  readonly uCase: (text: string) => string;
  readonly lCase: (text: string) => string;
  readonly strReverse: (text: string) => string;
  readonly replace: (text: string, wanted: string, replacement: string) => string;
  readonly strComp: (first: string, second: string, mode?: number) => number;
  readonly compare: (first: Value, second: Value) => number;
  readonly format: (value: string | number | Currency, pattern?: string) => string;
  readonly formatDate: (date: BasicDate, pattern?: string) => string;
  readonly sort: (array: BasicArray<string> | BasicArray<number> | BasicArray<Currency>, order?: number) => void;
  readonly cutEach: (array: BasicArray<string>, length: number) => BasicArray<string>;
}

/** The functions that count bytes, for a site whose character set is not UTF-8. */
export function textFunctions(charset: string): TextFunctions {
  const codec = remembering(codecFor({ charset }));
  const encode = (text: string): string => codec.encode(text);
  const decode = (bytes: string): string => codec.decode(bytes);
  return {
    len: (text) => exact.len(encode(text)),
    asc: (text) => exact.asc(encode(text), NO_PLACE),
    chr: (code) => decode(exact.chr(code, NO_PLACE)),
    repeat: (count, character) =>
      decode(repeated(count, typeof character === 'string' ? encode(character) : exact.chr(character, NO_PLACE))),
    left: (text, count) => decode(exact.left(encode(text), count, NO_PLACE)),
    right: (text, count) => decode(exact.right(encode(text), count, NO_PLACE)),
    mid: (text, start, count) => decode(exact.mid(encode(text), start, count, NO_PLACE)),
    inStr: (text, wanted) => exact.inStr(encode(text), encode(wanted)),
    inStrFrom: (start, text, wanted) => exact.inStrFrom(start, encode(text), encode(wanted), NO_PLACE),
    inStrRev: (text, wanted) => exact.inStrRev(encode(text), encode(wanted)),
    uCase: (text) => decode(exact.uCase(encode(text))),
    lCase: (text) => decode(exact.lCase(encode(text))),
    strReverse: (text) => decode(exact.strReverse(encode(text))),
    replace: (text, wanted, replacement) =>
      decode(exact.replaceWithin(limitsHolder(), encode(text), encode(wanted), encode(replacement), NO_PLACE)),
    strComp: (first, second, mode) => exact.strComp(encode(first), encode(second), mode, NO_PLACE),
    compare: (first, second) => exact.compare(toDynamic(first, codec), toDynamic(second, codec), NO_PLACE),
    format: (value, pattern) => decode(formatted(toDynamic(value, codec), encode(pattern ?? ''))),
    formatDate: (date, pattern) => decode(exact.formatDate(date, encode(pattern ?? ''))),
    sort: (array, order) => sortArray(array, order, codec),
    cutEach: (array, length) => mapped(array, (text) => decode(exact.cut(encode(text), length))),
  };
}

export function repeated(count: number, character: string): string {
  if (character !== '') checkLength(limitsHolder(), count, NO_PLACE);
  return exact.repeat(count, character, NO_PLACE);
}

function formatted(value: exact.Dynamic, pattern: string): string {
  if (typeof value === 'number') return exact.format(value, pattern, NO_PLACE);
  if (typeof value === 'bigint') return exact.formatCurrency(value, pattern);
  return exact.formatText(exact.valueText(value), pattern, NO_PLACE);
}

/** A loop that takes a long text apart must not encode all of it in each pass. */
function remembering(codec: Codec): Codec {
  const SHORT = 32;
  let [last, bytes] = ['', ''];
  return {
    ...codec,
    encode(text) {
      if (text.length <= SHORT) return /[^\0-\x7f]/.test(text) ? codec.encode(text) : text;
      if (text !== last) [last, bytes] = [text, codec.encode(text)];
      return bytes;
    },
  };
}
