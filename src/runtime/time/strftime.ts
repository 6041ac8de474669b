import { lowerAscii, upperAscii } from '../../text/bytes.js';
import type { Zone } from './zone.js';

const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAY = 86_400_000;

const COMPOSITES: Readonly<Record<string, string>> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
};

/** The codes after which glibc does not know the modifier `E` or `O`. */
const UNMODIFIED: Readonly<Record<string, string>> = { E: 'aAbBhdDeFgGHIjklmMSUVwW', O: 'aAcDFxXY' };

/** A number, its least count of digits, and what fills them by default. */
type Numeric = readonly [value: number, digits: number, fill?: ' '];

/** Formats seconds since 1970 as glibc's `strftime` does in the C locale, with its flags and widths. */
export function strftime(format: string, seconds: number, zone: Zone): string {
  const date = new Date((seconds + zone.offset) * 1000);
  return format.replace(
    /%([-_0^#]*)(\d{0,4})([EO]?)([^]?)/g,
    (all, flags: string, digits: string, modifier: string, code: string) => {
      const width = Number(digits);
      const padding = flags.replace(/[#^]/g, '').at(-1);
      const pad = (text: string): string => text.padStart(width, padding === '0' ? '0' : ' ');
      const composite = COMPOSITES[code];
      const field = composite ? strftime(composite, seconds, zone) : fieldOf(code, date, seconds, zone);
      if (field === undefined || UNMODIFIED[modifier]?.includes(code))
        return pad(flags.includes('^') ? upperAscii(all) : all);
      if (typeof field === 'string') return pad(changeCase(field, code, flags));
      const sign = code === 'z' ? pad(zone.offset < 0 ? '-' : '+') : '';
      const [value, least, fill = '0'] = field;
      if (padding === '-') return sign + pad(String(value));
      return sign + String(value).padStart(Math.max(least, width), padding === '_' ? ' ' : (padding ?? fill));
    },
  );
}

function changeCase(text: string, code: string, flags: string): string {
  const swaps = flags.includes('#');
  if (code === 'P' || (swaps && 'pZ'.includes(code))) return lowerAscii(text);
  return flags.includes('^') || (swaps && 'aAbBh'.includes(code)) ? upperAscii(text) : text;
}

/** `date` holds the local time in its UTC fields. */
function fieldOf(code: string, date: Date, seconds: number, zone: Zone): string | Numeric | undefined {
  const [year, weekday, hour] = [date.getUTCFullYear(), date.getUTCDay(), date.getUTCHours()];
  const sinceMonday = (weekday + 6) % 7;
  // An ISO week belongs to the year of its Thursday.
  const thursday = (): Date => new Date(date.getTime() + (3 - sinceMonday) * DAY);
  // oxfmt-ignore
  switch (code) {
    case 'a': return DAYS[weekday]?.slice(0, 3);
    case 'A': return DAYS[weekday];
    case 'b': case 'h': return MONTHS[date.getUTCMonth()]?.slice(0, 3);
    case 'B': return MONTHS[date.getUTCMonth()];
    case 'C': return [Math.floor(year / 100), 2];
    case 'd': return [date.getUTCDate(), 2];
    case 'e': return [date.getUTCDate(), 2, ' '];
    case 'g': return [thursday().getUTCFullYear() % 100, 2];
    case 'G': return [thursday().getUTCFullYear(), 1];
    case 'H': return [hour, 2];
    case 'I': return [hour % 12 || 12, 2];
    case 'j': return [dayOfYear(date) + 1, 3];
    case 'k': return [hour, 2, ' '];
    case 'l': return [hour % 12 || 12, 2, ' '];
    case 'm': return [date.getUTCMonth() + 1, 2];
    case 'M': return [date.getUTCMinutes(), 2];
    case 'n': return '\n';
    case 'p': case 'P': return hour < 12 ? 'AM' : 'PM';
    case 's': return String(seconds);
    case 'S': return [date.getUTCSeconds(), 2];
    case 't': return '\t';
    case 'u': return [sinceMonday + 1, 1];
    case 'U': return [Math.floor((dayOfYear(date) + 7 - weekday) / 7), 2];
    case 'V': return [Math.floor(dayOfYear(thursday()) / 7) + 1, 2];
    case 'w': return [weekday, 1];
    case 'W': return [Math.floor((dayOfYear(date) + 7 - sinceMonday) / 7), 2];
    case 'y': return [year % 100, 2];
    case 'Y': return [year, 1];
    case 'z': return [hoursAndMinutes(Math.abs(zone.offset)), 4];
    case 'Z': return zone.abbreviation();
    case '%': return '%';
    default: return undefined;
  }
}

/** From 0. */
function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 1)) / DAY);
}

function hoursAndMinutes(seconds: number): number {
  return Math.floor(seconds / 3600) * 100 + (Math.floor(seconds / 60) % 60);
}

/** The variables of the clock in Apache's expressions and rewrites. */
export const TIME_FORMATS = {
  TIME: '%Y%m%d%H%M%S',
  TIME_YEAR: '%Y',
  TIME_MON: '%m',
  TIME_DAY: '%d',
  TIME_HOUR: '%H',
  TIME_MIN: '%M',
  TIME_SEC: '%S',
  TIME_WDAY: '%w',
};
