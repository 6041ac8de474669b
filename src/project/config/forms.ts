// What both a flag and a key of the config can give.

export const SITE_URL = /^https?:\/\/[^/?#@]+\/?$/;

export function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

export function isSiteUrl(url: string): boolean {
  return SITE_URL.test(url) && URL.canParse(url);
}
