import { carry, plain } from '../../../text/marks.js';
import { type Budget, reserveText } from '../limits.js';
import { fixedText, isNumeric, roundTo, toInteger, toNumber } from '../values/numbers.js';

/**
 * The number without its sign.
 *
 * @builtin pure
 * @conversion
 * @basis our extension
 * @example ${=-2.5|abs} => 2.5
 */
export function abs(input: string): number {
  return Math.abs(toNumber(input));
}

/**
 * Rounds up to a whole number.
 *
 * @builtin pure
 * @conversion
 * @basis our extension
 * @example ${=2.1|ceil} => 3
 */
export function ceil(input: string): number {
  return Math.ceil(toNumber(input));
}

/**
 * Rounds to `decimals` places, groups the thousands with commas, and fills on the left to `length` with `fill`, or spaces.
 *
 * @builtin throws
 * @role escapes
 * @conversion
 * @alias formatnumber
 * @basis documented; the side and the default of the fill are inferred
 * @example ${=1234.567|formatnum:10,2,*} => **1,234.57
 */
export function formatnum(
  page: Budget,
  input: string,
  length: string = '',
  decimals: string = '',
  fill: string = '',
): string {
  const places = Math.min(Math.max(toInteger(decimals), 0), 100);
  const number = roundTo(toNumber(input), places);
  const [whole = '', fraction] = fixedText(Math.abs(number), places).split('.');
  const text = `${number < 0 ? '-' : ''}${whole.replace(/\B(?=(\d{3})+$)/g, ',')}${fraction ? `.${fraction}` : ''}`;
  reserveText(page, Math.max(toInteger(length), 0));
  return carry(text.padStart(toInteger(length), fill || ' '), input, length, decimals);
}

/**
 * A duration `H:M:S` in seconds. Fewer fields are read from the right.
 *
 * @builtin pure
 * @conversion
 * @basis documented; fewer fields are inferred
 * @example ${=1:00:30|hmstosec} ${=2:05|hmstosec} => 3630 125
 */
export function hmsToSec(input: string): number {
  const bytes = plain(input);
  let start = bytes.length;
  for (let count = 0; count < 3 && start > 0; count++) start = bytes.lastIndexOf(':', start - 1);
  const seconds = bytes
    .slice(start + 1)
    .split(':')
    .reduce((sum, field) => sum * 60 + Math.abs(toNumber(field)), 0);
  return /^\s*-/.test(bytes) ? 0 - seconds : seconds;
}

/**
 * Whether the input is `false`, `no` or `off` in any case, or a number that is zero.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example ${=OFF|meansfalse}${=0.0|meansfalse}${=|meansfalse} => 110
 */
export function meansFalse(input: string): boolean {
  return isNumeric(input) ? toNumber(input) === 0 : /^(false|no|off)$/i.test(plain(input));
}

/**
 * Whether the input is `true`, `yes` or `on` in any case, or a number that is not zero.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example ${=Yes|meanstrue}${=-3|meanstrue}${=maybe|meanstrue} => 110
 */
export function meansTrue(input: string): boolean {
  return isNumeric(input) ? toNumber(input) !== 0 : /^(true|yes|on)$/i.test(plain(input));
}

/**
 * The number and its unit, which is plural above 1 either way from zero. Zero is written `No`.
 *
 * @builtin pure
 * @conversion
 * @basis documented; the endings beyond `-s` and `-ies` are inferred
 * @example ${=1|plural:city}, ${=3|plural:city}, ${=0|plural:box} => 1 city, 3 cities, No boxes
 */
export function plural(input: string, unit: string = ''): string {
  return `${toNumber(input) === 0 ? 'No' : input} ${pluralUnit(input, unit)}`;
}

/**
 * As `plural`, without the number.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example ${=2|pluralunit:day} => days
 */
export function pluralUnit(input: string, unit: string = ''): string {
  const magnitude = Math.abs(toNumber(input));
  if (magnitude > 0 && magnitude <= 1) return unit;
  if (/[b-df-hj-np-tv-z]y$/i.test(plain(unit))) return `${unit.slice(0, -1)}ies`;
  return unit + (/([sxz]|[cs]h)$/i.test(plain(unit)) ? 'es' : 's');
}

/**
 * Rounds to `digits` decimal places, with halves away from zero. A negative count rounds to tens, hundreds and so on.
 *
 * @builtin pure
 * @conversion
 * @basis documented; the edge cases are inferred from PHP
 * @example ${=1.005|round:2} ${=-2.5|round} ${=1278|round:-2} => 1.01 -3 1300
 */
export function round(input: string, digits: string = ''): number {
  return roundTo(toNumber(input), toInteger(digits));
}

/**
 * Seconds as `H:MM:SS`. The hours do not wrap.
 *
 * @builtin pure
 * @role escapes
 * @conversion
 * @basis documented
 * @example ${=90061|sectohms} => 25:01:01
 */
export function secToHms(input: string): string {
  const total = Math.abs(toInteger(input));
  const twoDigits = (number: number): string => String(Math.floor(number) % 60).padStart(2, '0');
  return carry(
    `${toInteger(input) < 0 ? '-' : ''}${Math.floor(total / 3600)}:${twoDigits(total / 60)}:${twoDigits(total)}`,
    input,
  );
}
