// How MySQL reads a text as a number, a date or a time.

export const ZERO_MOMENT = '0000-00-00 00:00:00';
export const NUMBER_PREFIX = String.raw`^\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?`;

/** No column of MySQL's holds more, and a visitor's million digits would take long to round. */
const MAX_DIGITS = 65;
const NUMBER = new RegExp(NUMBER_PREFIX);
const PUNCTUATED = /^(\d{1,4})[^\w\s](\d\d?)[^\w\s](\d\d?)(?:[ T]+(\d\d?)(?:\D(\d\d?)(?:\D(\d\d?))?)?)?(?!\d)/;
const DIGITS = /^(?:(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d))?|(\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?)$/;

/** The number that a text starts with, or 0. */
export function leadingNumber(text: string): string {
  return (NUMBER.exec(text)?.[0] ?? '0').trim().replace(/^\+/, '');
}

/** To `scale` digits after the point, with a half going away from zero, and with no error from doubles. */
export function rounded(number: string, scale: number): string {
  const plain = /e/i.test(number)
    ? Number(number).toLocaleString('en', { useGrouping: false, maximumFractionDigits: 20 })
    : number;
  const [, sign = '', whole = '', fraction = ''] = /^(-?)(\d*)\.?(\d*)$/.exec(plain) ?? [];
  const units =
    (BigInt(
      (whole.length > MAX_DIGITS ? '9'.repeat(MAX_DIGITS) : whole) +
        fraction.padEnd(scale + 1, '0').slice(0, scale + 1),
    ) +
      5n) /
    10n;
  const digits = String(units).padStart(scale + 1, '0');
  return (units > 0n ? sign : '') + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}

/** As `YYYY-MM-DD HH:MM:SS`. The day may be one that its month does not have, or 0. */
export function readMoment(text: string): { readonly moment: string; readonly hasTime: boolean } | undefined {
  const trimmed = text.trim();
  if (/^0+$/.test(trimmed)) return { moment: ZERO_MOMENT, hasTime: trimmed.length > 8 };
  const match = PUNCTUATED.exec(trimmed) ?? DIGITS.exec(trimmed);
  if (!match) return undefined;
  const parts = match.slice(1).filter((part) => part !== undefined);
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = parts.map(Number);
  if (month > 12 || day > 31 || hour > 23 || minute > 59 || second > 59) return undefined;
  const century = parts[0]?.length !== 2 || year + month + day === 0 ? 0 : year < 70 ? 2000 : 1900;
  const date = `${String(century + year).padStart(4, '0')}-${two(month)}-${two(day)}`;
  return { moment: `${date} ${two(hour)}:${two(minute)}:${two(second)}`, hasTime: parts.length > 3 };
}

export function isInCalendar(moment: string): boolean {
  const date = new Date(`${moment.slice(0, 10)}T00:00Z`);
  return !moment.startsWith('0000') && date.getUTCDate() === Number(moment.slice(8, 10));
}

/** As `HH:MM:SS`, with a sign or more hours than a day has if need be. */
export function readTime(text: string): string | undefined {
  const match = /^\s*(-?)(?:(\d{1,3}):(\d\d?)(?::(\d\d?))?|(\d{0,3}?)(\d{0,2}?)(\d\d?))(?:\.\d*)?\s*$/.exec(text);
  if (!match) return readMoment(text)?.moment.slice(11);
  const [hour = 0, minute = 0, second = 0] = match.slice(match[2] ? 2 : 5).map((part) => Number(part ?? 0));
  return minute > 59 || second > 59 ? undefined : `${match[1]}${two(hour)}:${two(minute)}:${two(second)}`;
}

function two(number: number): string {
  return String(number).padStart(2, '0');
}
