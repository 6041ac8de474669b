import { plain } from '../../../text/marks.js';
import { withEvenTies } from '../../core/ties.js';
import { type Budget, checkTextSize, reservePieces, reserveWork } from '../limits.js';
import { fixedText, toNumber } from '../values/numbers.js';
import { decoded } from './parsers.js';

const FIELD = /%(?:([1-9]\d*)\$)?((?:[-+ 0]+|'[^]){0,9999})(\d*)(?:\.(\d*))?l?([^]?)/g;
const RADIXES: Readonly<Record<string, number>> = { b: 2, o: 8, u: 10, x: 16, X: 16 };
const INT64 = 2n ** 63n;
const MAX_PRECISION = 53;
/** What one field leaves behind, at a guess. It makes a long format look at the clock. */
const FIELD_BYTES = 1024;

/**
 * Fills the input, which is the format, with the values, as PHP's `sprintf` does. The types are `b c d e E f F o s u x X`.
 * A value that is missing is blank.
 *
 * @builtin state throws
 * @conversion
 * @basis documented; the format's details are inferred from PHP
 * @example ${=%2$s costs %1$06.2f|printf:3.5,Tea} => Tea costs 003.50
 */
export function printf(page: Budget, input: string, ...values: readonly string[]): string {
  reserveWork(page, input);
  reservePieces(page, plain(input), '%');
  let [next, total] = [0, 0];
  const text = plain(input).replace(
    FIELD,
    (all, position: string | undefined, flags: string, width: string, precision: string | undefined, type: string) => {
      if (all === '%%') return '%';
      const value = plain(values[position ? Number(position) - 1 : next++] ?? '');
      page.allocate(value.length + FIELD_BYTES);
      const field = fieldOf(type, value, precision === undefined ? undefined : Number(precision));
      if (field === undefined || type === 'c') return field ?? all;
      checkTextSize(page, (total += Math.max(Number(width), field.length)));
      const options: string[] = flags.match(/'[^]|[^]/g) ?? [];
      const fill = options.findLast((option) => option !== '-' && option !== '+')?.at(-1) ?? ' ';
      const isSigned = 'deEfF'.includes(type);
      const signed = isSigned && options.includes('+') && !field.startsWith('-') ? `+${field}` : field;
      if (options.includes('-')) return signed.padEnd(Number(width), fill === '0' && 'du'.includes(type) ? ' ' : fill);
      const sign = isSigned && fill === '0' && /^[-+]/.test(signed) ? signed.charAt(0) : '';
      return sign + signed.slice(sign.length).padStart(Number(width) - sign.length, fill);
    },
  );
  return decoded(text, input, ...values);
}

function fieldOf(type: string, value: string, precision: number | undefined): string | undefined {
  if (type === 's') return value.slice(0, precision);
  if (type === 'd') return integerOf(value).toString();
  if (type === 'c') return String.fromCharCode(Number(BigInt.asUintN(8, integerOf(value))));
  const radix = RADIXES[type];
  if (radix) {
    // With a precision, PHP prints nothing for these.
    const digits = precision === undefined || type === 'u' ? BigInt.asUintN(64, integerOf(value)).toString(radix) : '';
    return type === 'X' ? digits.toUpperCase() : digits;
  }
  if (!/^[eEfF]$/.test(type)) return undefined;
  const [number, places] = [toNumber(value), Math.min(precision ?? 6, MAX_PRECISION)];
  const write = (count: number): string =>
    /[fF]/.test(type) ? fixedText(Math.abs(number), count) : Math.abs(number).toExponential(count).replace('e', type);
  return (number < 0 ? '-' : '') + withEvenTies(write, places);
}

/** Within 64 bits. Plain digits are read exactly, which a double could not do. */
function integerOf(text: string): bigint {
  const number = toNumber(text);
  const digits = /^[\t-\r ]*([+-]?\d+)(?![\d.eE])/.exec(text)?.[1];
  if (digits !== undefined && Math.abs(number) > 1e19) return number > 0 ? INT64 - 1n : -INT64;
  const value = digits === undefined ? BigInt(Number.isFinite(number) ? Math.trunc(number) : 0) : BigInt(digits);
  return value >= INT64 ? INT64 - 1n : value < -INT64 ? -INT64 : value;
}
