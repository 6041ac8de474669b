import { plain } from '../marks.js';

const DECIMAL = /^-?\d+(?:\.\d+)?$/;
const LEADING_NUMBER = /^[\t-\r ]*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/;
const FRACTIONS = Array.from({ length: 100 }, (_, cents) => String(cents / 100).slice(1));

/** As in PHP, a text counts as the number with which it starts, or 0. */
export function toNumber(text: string): number {
  return DECIMAL.test(text) ? Number(text) : Number(LEADING_NUMBER.exec(plain(text))?.[0] ?? 0);
}

export function toInteger(text: string): number {
  return Math.trunc(toNumber(text));
}

export function isNumeric(text: string): boolean {
  return LEADING_NUMBER.exec(plain(text))?.[0].length === text.length;
}

/** With at most 14 significant digits, as PHP 4 prints. */
export function numberText(number: number): string {
  if (Number.isInteger(number) && Math.abs(number) < 1e14) return String(number);
  // Most fractions on a page are prices, and whole numbers print several times faster.
  const cents = Math.round(number * 100);
  if (cents > 0 && cents < 1e9 && cents / 100 === number) return `${Math.floor(number)}${FRACTIONS[cents % 100]}`;
  const shortest = String(number);
  if (shortest.length <= 14 && Math.abs(number) >= 1e-4 && Math.abs(number) < 1e14) return shortest;
  if (!Number.isFinite(number)) return Number.isNaN(number) ? 'NAN' : number > 0 ? 'INF' : '-INF';
  const [digits = '', exponent = ''] = number.toExponential(13).split('e');
  if (Number(exponent) >= -4 && Number(exponent) < 14) return String(Number(number.toPrecision(14)));
  return `${digits.replace(/(\.\d+?)0*$/, '$1')}E${exponent}`;
}

/** Halves go away from zero. They are judged at 15 digits, so that 1.005 counts as a half although its double is less. */
export function roundTo(number: number, places: number): number {
  const scale = 10 ** Math.abs(places);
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

/** -1, 0 or 1: as numbers if both texts are, and otherwise by bytes. */
export function compareTexts(left: string, right: string): number {
  return isNumeric(left) && isNumeric(right)
    ? order(toNumber(left), toNumber(right))
    : order(plain(left), plain(right));
}

export function order<Ordered extends string | number>(left: Ordered, right: Ordered): number {
  return left < right ? -1 : left > right ? 1 : 0;
}
