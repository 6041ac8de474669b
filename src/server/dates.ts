const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
const [MONTH, TIME] = ['(?<month>Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)', '(?<time>\\d\\d:\\d\\d:\\d\\d)'];

/** The three forms of RFC 9110, section 5.6.7. */
const FORMS = [
  `^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun), (?<day>\\d\\d) ${MONTH} (?<year>\\d{4}) ${TIME} GMT$`,
  `^(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day, (?<day>\\d\\d)-${MONTH}-(?<year>\\d\\d) ${TIME} GMT$`,
  `^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) ${MONTH} (?<day>[ \\d]\\d) ${TIME} (?<year>\\d{4})$`,
].map((source) => new RegExp(source));

export function httpDate(seconds: number): string {
  return new Date(seconds * 1000).toUTCString();
}

/** Seconds since 1970. Any text that is no HTTP date gives NaN, with which no comparison holds. */
export function parseHttpDate(text: string | undefined): number {
  if (text === undefined) return Number.NaN;
  const {
    day = '',
    month = '',
    year = '',
    time = '',
  } = FORMS.map((form) => form.exec(text)).find(Boolean)?.groups ?? {};
  const century = year.length === 2 ? (Number(year) < 70 ? '20' : '19') : '';
  const date = `${century}${year}-${String(MONTHS.indexOf(month) / 3 + 1).padStart(2, '0')}-${day.replace(' ', '0')}`;
  const moment = new Date(`${date}T${time}Z`);
  // The 31st of a short month would count as a day of the next.
  return moment.getUTCDate() === Number(day) ? moment.getTime() / 1000 : Number.NaN;
}
