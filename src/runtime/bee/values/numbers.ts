import { plain } from '../../../text/marks.js';

const LEADING_NUMBER = /^[\t-\r ]*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/;
/** A double holds every whole number of this many digits. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const FRACTIONS = Array.from({ length: 100 }, (_, cents) => String(cents / 100).slice(1));

/** A page tends to test a number, and then to use it. */
const lastRead = { text: '', number: NaN };

/** As in PHP, a text counts as the number with which it starts, or 0. */
export function toNumber(text: string): number {
  const number = shortDecimal(text);
  return Number.isNaN(number) ? Number(LEADING_NUMBER.exec(plain(text))?.[0] ?? 0) : number;
}

/**
 * The value of a text such as `-12.5`, and NaN for any other form. Numbers are held as text, and this is several times
 * faster than a pattern and `Number`.
 */
export function shortDecimal(text: string): number {
  if (text.length === 0 || text.length > EXACT_DIGITS) return NaN;
  if (text.length === 1) return readDecimal(text);
  if (text !== lastRead.text) {
    lastRead.text = text;
    lastRead.number = readDecimal(text);
  }
  return lastRead.number;
}

export function toInteger(text: string): number {
  return Math.trunc(toNumber(text));
}

export function isNumeric(text: string): boolean {
  // Most words are told by their first byte.
  if ((text.charCodeAt(0) & 0xff) > ZERO + 9) return false;
  return !Number.isNaN(shortDecimal(text)) || LEADING_NUMBER.exec(plain(text))?.[0].length === text.length;
}

/** With at most 14 significant digits, as PHP 4 prints. */
export function numberText(number: number): string {
  if (Number.isInteger(number) && Math.abs(number) < 1e14) return String(number);
  // Most fractions on a page are prices, and whole numbers print several times faster.
  const cents = Math.round(number * 100);
  if (cents > 0 && cents < 1e9 && cents / 100 === number) return `${number | 0}${FRACTIONS[(cents | 0) % 100]}`;
  const shortest = String(number);
  if (shortest.length <= 14 && Math.abs(number) >= 1e-4 && Math.abs(number) < 1e14) return shortest;
  if (!Number.isFinite(number)) return Number.isNaN(number) ? 'NAN' : number > 0 ? 'INF' : '-INF';
  const [digits = '', exponent = ''] = number.toExponential(13).split('e');
  if (Number(exponent) >= -4 && Number(exponent) < 14) return String(Number(number.toPrecision(14)));
  return `${digits.replace(/(\.\d+?)0*$/, '$1')}E${exponent}`;
}

/** Halves go away from zero. They are judged at 15 digits, so that 1.005 counts as a half although its double is less. */
export function roundTo(number: number, places: number): number {
  const scale = POWERS_OF_TEN[Math.abs(places)] ?? 10 ** Math.abs(places);
  const scaled = Math.abs(places < 0 ? number / scale : number * scale);
  if (!(scaled < 1e15)) return number;
  const isNearHalf = Math.abs(scaled - Math.floor(scaled) - 0.5) <= scaled * 1e-14;
  const whole = Math.sign(number) * Math.round(isNearHalf ? Number(scaled.toPrecision(15)) : scaled);
  return (places < 0 ? whole && whole * scale : whole / scale) + 0;
}

/** `toFixed`, which would turn to an exponent from 1e21. */
export function fixedText(magnitude: number, places: number): string {
  if (magnitude < 1e21 || !Number.isFinite(magnitude)) return magnitude.toFixed(places);
  return BigInt(magnitude).toString() + (0).toFixed(places).slice(1);
}

/** A text, read once for many comparisons. */
export interface Comparable {
  readonly bytes: string;
  readonly number: number | undefined;
}

export function comparable(text: string): Comparable {
  return { bytes: plain(text), number: isNumeric(text) ? toNumber(text) : undefined };
}

/** -1, 0 or 1: as numbers if both texts are, and otherwise by bytes. */
export function compareComparables(left: Comparable, right: Comparable): number {
  return left.number === undefined || right.number === undefined
    ? order(left.bytes, right.bytes)
    : order(left.number, right.number);
}

export function order<Ordered extends string | number>(left: Ordered, right: Ordered): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

/** It divides two exact numbers, and so rounds as `Number` does. */
function readDecimal(text: string): number {
  const { length } = text;
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  let digits = 0;
  let places = 0;
  for (let index = start; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO);
    else if (code === POINT && places === 0 && index < length - 1) places = length - 1 - index;
    else return NaN;
  }
  if (start === length) return NaN;
  return (start === 0 ? digits : -digits) / (POWERS_OF_TEN[places] ?? NaN);
}
