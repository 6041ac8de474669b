/** In order, because most browsers also claim to be those further down. The pattern's group is the version. */
const BROWSERS: readonly (readonly [name: string, pattern: RegExp])[] = [
  ['Opera', /(?:Opera|OPR)[/ ]([\d.]+)/],
  ['Edge', /Edge?\/([\d.]+)/],
  ['MSIE', /(?:MSIE |Trident\/[\d.]+;[^)]{0,80}rv:)([\d.]+)/],
  ['Firefox', /Firefox\/([\d.]+)/],
  ['Chrome', /Chrome\/([\d.]+)/],
  ['Safari', /Version\/([\d.]+) (?:Mobile\/\w+ )?Safari/],
  ['Safari', /Safari\/([\d.]+)/],
  ['Netscape', /Netscape6?\/([\d.]+)/],
  ['Netscape', /^Mozilla\/([1-4]\.\d+) (?!\(compatible)/],
];

const SYSTEMS: readonly (readonly [name: string, pattern: RegExp])[] = [
  ['Windows', /Win(?:dows|NT|\d\d)/],
  ['iOS', /iPhone|iPad/],
  ['Android', /Android/],
  ['Macintosh', /Mac/],
  ['Linux', /Linux/],
  ['Unix', /X11|BSD|SunOS/],
];

/** How FirstClass named browsers is not known. These are the names by which they go themselves. */
export function describeBrowser(userAgent: string): Record<'NAME' | 'VERSION' | 'OS', string> {
  const known = BROWSERS.find(([, pattern]) => pattern.test(userAgent));
  const [, product = '', productVersion = ''] = /^([\w.-]+)(?:\/([\d.]+))?/.exec(userAgent) ?? [];
  return {
    NAME: known?.[0] ?? product,
    VERSION: known?.[1].exec(userAgent)?.[1] ?? productVersion,
    OS: SYSTEMS.find(([, pattern]) => pattern.test(userAgent))?.[0] ?? '',
  };
}
