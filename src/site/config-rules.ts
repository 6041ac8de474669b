/** What a setting must be, in words and as a test. */
export type Rule = readonly [wanted: string, test: (value: unknown) => boolean];
export type Rules = { readonly [key: string]: Rule | Rules };

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const listOf =
  (pattern: RegExp): Rule[1] =>
  (value) =>
    Array.isArray(value) && value.every((item) => typeof item === 'string' && pattern.test(item));

export const EXTENSIONS: Rule = ['a list of extensions such as [".shtml"]', listOf(/^\.[^./]+$/)];
export const TEXTS: Rule = [
  'an object whose values are strings',
  (value) => isObject(value) && Object.values(value).every((item) => typeof item === 'string'),
];

export const POSITIVE: Rule = ['a number above 0', (value) => typeof value === 'number' && value > 0];
