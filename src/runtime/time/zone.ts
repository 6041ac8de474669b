/** A time zone at one instant. */
export interface Zone {
  /** Seconds east of Greenwich. */
  readonly offset: number;
  /** As the time zone database abbreviates it. Lazy, because finding it is slow and few formats print it. */
  readonly abbreviation: () => string;
}

export const GMT: Zone = { offset: 0, abbreviation: () => 'GMT' };
const UTC: Zone = { offset: 0, abbreviation: () => 'UTC' };

// `Intl` abbreviates only the zones that a locale's speakers know.
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-CA', 'en-ZA', 'en-HK', 'ja-JP', 'id-ID'];
const UNKNOWN_TO_INTL: Readonly<Record<string, string>> = {
  'China Standard Time': 'CST',
  'Israel Daylight Time': 'IDT',
  'Israel Standard Time': 'IST',
  'Korean Standard Time': 'KST',
  'Moscow Standard Time': 'MSK',
  'Moscow Summer Time': 'MSD',
  'Pakistan Standard Time': 'PKT',
  'Philippine Standard Time': 'PST',
  'Taipei Standard Time': 'CST',
  'Taiwan Standard Time': 'CST',
};

// Making a formatter costs a hundred times more than using one.
const formatters = new Map<string, Intl.DateTimeFormat>();

/** With no name, the system's zone. */
export function zoneAt(seconds: number, timeZone: string | undefined): Zone {
  if (timeZone === 'UTC') return UTC;
  const describe = (locale: string, style: 'short' | 'long' | 'longOffset'): string => {
    const key = `${locale} ${style} ${timeZone ?? ''}`;
    const formatter = formatters.get(key) ?? new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: style });
    formatters.set(key, formatter);
    return formatter.formatToParts(seconds * 1000).find(({ type }) => type === 'timeZoneName')?.value ?? '';
  };
  const [, sign = '+', hours = '00', minutes = '00', rest = '0'] =
    /([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(describe('en-US', 'longOffset')) ?? [];
  return {
    offset: Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(rest)),
    abbreviation() {
      for (const locale of LOCALES) {
        const name = describe(locale, 'short');
        if (/^[A-Z]+$/.test(name)) return name;
      }
      return UNKNOWN_TO_INTL[describe('en-US', 'long')] ?? `${sign}${hours}${minutes === '00' ? '' : minutes}`;
    },
  };
}
