// Turns the headers of thousands of files into the few patterns that a host allows.
import { sentType } from '../../project/files/extensions.js';
import { groupBy } from '../check/group-by.js';
import type { ExportedFile } from './contents.js';
import { ANYTHING, type Shape } from './routes/route.js';
import { extensionOf } from './selection.js';

/** One path, or all under a folder, or all under it with one extension. */
export interface HeaderRule {
  readonly from: Shape;
  /** A header without a value is to be removed. */
  readonly headers: ReadonlyMap<string, string | undefined>;
}

export interface Entry {
  readonly url: string;
  readonly value: string | undefined;
  /** Whether the host would get it wrong without a rule. */
  readonly isNeeded: boolean;
}

export type Cover = (entries: readonly Entry[]) => [from: Shape, value: string | undefined][];

/** Hosts' tables of types agree on these. */
const WELL_KNOWN = /^\.(html?|css|m?js|json|txt|xml|gif|jpe?g|png|svg|webp|ico|pdf|zip|mp[34]|woff2?)$/;

/** No two of the shapes take the same URL, since hosts would join their values. */
export function cover(entries: readonly Entry[], folder = '/', isWhole = true): ReturnType<Cover> {
  const isUniform = (group: readonly Entry[]): boolean => group.every(({ value }) => value === group[0]?.value);
  const ruleFor = (from: Shape, group: readonly Entry[]): ReturnType<Cover> =>
    group.some(({ isNeeded }) => isNeeded) ? [[from, group[0]?.value]] : [];
  if (isWhole && isUniform(entries)) return ruleFor([folder, ANYTHING], entries);
  const groups = [...groupBy(entries, ({ url }) => extensionOf(url))];
  const even = groups.filter(([extension, group]) => extension !== '' && isUniform(group));
  const rest = groups.flatMap((group) => (even.includes(group) ? [] : group[1]));
  const byFolder = groupBy(rest, ({ url }) => url.slice(0, url.indexOf('/', folder.length) + 1));
  return [
    ...even.flatMap(([extension, group]) => ruleFor([folder, ANYTHING, extension], group)),
    ...[...byFolder].flatMap(([inner, group]) =>
      inner === ''
        ? group.flatMap((entry) => ruleFor([entry.url], [entry]))
        : cover(group, inner, isWhole && even.length === 0),
    ),
  ];
}

/** Each header gets its own cover. `urlsOf` gives the addresses from which the host sends a file. */
export function headerRulesOf(
  files: readonly ExportedFile[],
  urlsOf: (path: string) => readonly string[],
  coverOf: Cover = cover,
): HeaderRule[] {
  const rules = new Map<string, { from: Shape; headers: Map<string, string | undefined> }>();
  for (const name of new Set(files.flatMap(({ headers }) => Object.keys(headers)))) {
    const entries = files.flatMap((file) => {
      const value = file.headers[name];
      const isNeeded = value !== undefined && (name !== 'content-type' || hasOwnType(file));
      return urlsOf(file.path).map((url) => ({ url, value, isNeeded }));
    });
    for (const [from, value] of coverOf(entries)) {
      const key = from.map((piece) => (typeof piece === 'string' ? piece : '\0')).join('');
      const rule = rules.get(key) ?? { from, headers: new Map() };
      rules.set(key, rule);
      rule.headers.set(name, value);
    }
  }
  return [...rules.values()];
}

/** Whether a host that goes by the extension, and calls all text UTF-8, would send another type. */
export function hasOwnType({ path, headers, isLegacyText }: ExportedFile): boolean {
  const [type = '', extension] = [headers['content-type'], extensionOf(path).toLowerCase()];
  const isUsual = type.replace(/; charset=utf-8$/i, '') === sentType(extension);
  return !WELL_KNOWN.test(extension) || !isUsual || (isLegacyText?.() ?? false);
}

/** As people write it. */
export function headerName(name: string): string {
  return name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
}
