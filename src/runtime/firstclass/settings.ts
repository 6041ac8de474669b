import type { PageContext } from '../core/page.js';
import { MAX_TIME_FORMAT } from '../ssi/limits.js';
import { sizeFormat } from '../ssi/sizes.js';
import { strftime } from '../time/strftime.js';
import { GMT, zoneAt } from '../time/zone.js';

const C89_CODE = /^%[aAbBcdHIjmMpSUwWxXyYZ%]$/;

/** By the attribute of `#config` that sets each. They hold for the rest of the request, in every file. */
export type Configuration = Record<'errmsg' | 'escapechars' | 'sizefmt' | 'timefmt', string>;

export const configuration = (): Configuration => ({
  errmsg: '[an error occurred while processing this directive]',
  escapechars: '',
  sizefmt: 'abbrev',
  timefmt: '%a, %d %b %Y %H:%M:%S',
});

/** @builtin acts */
export function configure(page: PageContext, setting: Exclude<keyof Configuration, 'sizefmt'>, value: string): void {
  page.state(configuration)[setting] = value;
}

/** @builtin acts throws */
export function setSizeFormat(page: PageContext, format: string): void {
  page.state(configuration).sizefmt = sizeFormat(format);
}

/** @builtin state */
export function errorText(page: PageContext): string {
  return page.state(configuration).errmsg;
}

/** Only the codes of C89 are known. Any other is copied. */
export function formatDate(page: PageContext, seconds: number, zone: 'local' | 'gmt'): string {
  const format = page
    .state(configuration)
    .timefmt.slice(0, MAX_TIME_FORMAT)
    .replace(/%[^]?/g, (code) => (C89_CODE.test(code) ? code : `%${code}`));
  return strftime(format, seconds, zone === 'gmt' ? GMT : zoneAt(seconds, page.world.timeZone));
}
