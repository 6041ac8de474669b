// The patterns of `Format`.
import { MONTHS, WEEKDAYS, partsOf, twoDigits } from '../dates/days.js';
import { scaled } from '../values/decimal.js';

const NAMED: ReadonlyMap<string, string> = new Map([
  ['fixed', '0.00'],
  ['standard', '#,##0.00'],
  ['currency', '$#,##0.00'],
  ['percent', '0.00%'],
]);

const NUMBER_TOKEN = /"[^"]*"?|\\[^]?|[^]/g;
const DATE_TOKEN = /"[^"]*"?|\\[^]?|AM\/PM|yyyy|yy|m{1,4}|d{1,4}|hh?|nn?|ss?|[^]/gi;
const DATE_FIELD = /^(yy|[mdhns]|AM\/PM)/i;

const isDigit = (token: string): boolean => token === '0' || token === '#';
const copied = (token: string): string => token.replace(/^"([^"]*)"?$|^\\([^]?)$/, '$1$2');

/** For a Date, a `0` or a `#` beside a date's fields is only a character to copy. */
export function isDatePattern(pattern: string, isForDate = false): boolean {
  const tokens = pattern.match(DATE_TOKEN) ?? [];
  return (
    !NAMED.has(pattern.toLowerCase()) &&
    (isForDate || !tokens.some(isDigit)) &&
    tokens.some((token) => DATE_FIELD.test(token))
  );
}

/** `numeral` is the number's own text, so that what looks like a half rounds as one. */
export function formatNumeral(numeral: string, pattern: string): string {
  const sections: string[][] = [[]];
  for (const token of (NAMED.get(pattern.toLowerCase()) ?? pattern).match(NUMBER_TOKEN) ?? []) {
    if (token === ';') sections.push([]);
    else sections.at(-1)?.push(token);
  }
  const [usual = [], negative = [], zero = []] = sections;
  const isNegative = numeral.startsWith('-');
  const tokens = isNegative && negative.length > 0 ? negative : Number(numeral) === 0 && zero.length > 0 ? zero : usual;
  const found = tokens.findIndex(
    (token, index) => token === '.' && [tokens[index - 1] ?? '', tokens[index + 1] ?? ''].some(isDigit),
  );
  const point = found < 0 ? tokens.length : found;
  const [before, after] = [tokens.slice(0, point), tokens.slice(point + 1)];
  const places = after.filter(isDigit).length;
  const count = scaled(numeral.replace('-', ''), places + (tokens.includes('%') ? 2 : 0), 'away');
  const digits = count === 0n ? '0'.repeat(places) : `${count}`.padStart(places, '0');
  const [whole, fraction] = [digits.slice(0, digits.length - places), digits.slice(digits.length - places)];
  const sign = isNegative && tokens === usual && count !== 0n ? '-' : '';
  const start = before.some(isDigit) || places === 0 ? fillWhole(before, whole) : before.map(copied).join('') + whole;
  return sign + start + (point < tokens.length ? `.${fillFraction(after, fraction)}` : '');
}

function fillWhole(tokens: readonly string[], whole: string): string {
  const [first, last] = [tokens.findIndex(isDigit), tokens.findLastIndex(isDigit)];
  const isGrouped = first >= 0 && tokens.slice(first, last).includes(',');
  const least = tokens.includes('0') ? tokens.slice(tokens.indexOf('0')).filter(isDigit).length : 0;
  const digits = whole.padStart(least, '0').split('');
  const cells = digits.map((digit, index) =>
    isGrouped && index < digits.length - 1 && (digits.length - index) % 3 === 1 ? `${digit},` : digit,
  );
  return tokens.reduceRight((text, token, index) => {
    if (index === first) return cells.join('') + text;
    if (isDigit(token)) return (cells.pop() ?? '') + text;
    return token === ',' && index > first && index < last ? text : copied(token) + text;
  }, '');
}

function fillFraction(tokens: readonly string[], fraction: string): string {
  const least = tokens.filter(isDigit).lastIndexOf('0') + 1;
  const digits = fraction
    .replace(/(?<!0)0+$/, '')
    .padEnd(least, '0')
    .split('');
  return tokens.map((token) => (isDigit(token) ? (digits.shift() ?? '') : copied(token))).join('');
}

export function formatMoment(date: number, pattern: string): string {
  const parts = partsOf(date);
  const tokens = pattern.match(DATE_TOKEN) ?? [];
  const hasHalves = tokens.some((token) => token.toLowerCase() === 'am/pm');
  const hour = hasHalves ? parts.getUTCHours() % 12 || 12 : parts.getUTCHours();
  const spell = (width: number, number: number, name = ''): string =>
    [`${number}`, twoDigits(number), name.slice(0, 3)][width - 1] ?? name;
  let previous = '';

  function field(token: string): string {
    const [letter = '', width] = [token.toLowerCase()[0], token.length];
    const isMinute = letter === 'n' || (letter === 'm' && width < 3 && previous === 'h');
    previous = letter;
    if (isMinute) return spell(width, parts.getUTCMinutes());
    switch (letter) {
      case 'y':
        return `${parts.getUTCFullYear()}`.padStart(4, '0').slice(-width);
      case 'm':
        return spell(width, parts.getUTCMonth() + 1, MONTHS[parts.getUTCMonth()]);
      case 'd':
        return spell(width, parts.getUTCDate(), WEEKDAYS[parts.getUTCDay()]);
      case 'h':
        return spell(width, hour);
      case 's':
        return spell(width, parts.getUTCSeconds());
      default:
        return parts.getUTCHours() < 12 ? token.slice(0, 2) : token.slice(3);
    }
  }
  return tokens.map((token) => (DATE_FIELD.test(token) ? field(token) : copied(token))).join('');
}
