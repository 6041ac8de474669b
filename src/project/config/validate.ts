import { suggest } from '../../frontends/suggest.js';
import type { Rule } from './rules.js';

/** The first thing that is wrong in a config, and the keys that lead to it. */
export interface Misfit {
  readonly path: readonly string[];
  readonly message: string;
}

/** `owner` is the nearest named setting. A wrong item or entry is described by what that must be. */
interface Visit {
  readonly path: readonly string[];
  readonly owner: { readonly path: readonly string[]; readonly rule: Rule };
  readonly top: Rule;
}

export function misfitOf(config: unknown, rule: Rule): Misfit | undefined {
  return check(config, rule, { path: [], owner: { path: [], rule }, top: rule });
}

function check(value: unknown, rule: Rule, visit: Visit): Misfit | undefined {
  if (!fitsAlone(value, rule)) return wrongValue(value, rule, visit);
  const entries = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  for (const [key, inner] of entries) {
    const misfit = checkEntry(key, inner, rule, { ...visit, path: [...visit.path, key] });
    if (misfit) return misfit;
  }
  const keys = entries.map(([key]) => key);
  return fitTogether(keys, rule) && rule.test?.(value as never) !== false ? undefined : wrongValue(value, rule, visit);
}

function checkEntry(key: string, value: unknown, parent: Rule, visit: Visit): Misfit | undefined {
  const { path, top } = visit;
  const { properties = {}, propertyNames, usualKeys } = parent;
  const named = Object.hasOwn(properties, key) ? properties[key] : undefined;
  if (named) return check(value, named, { path, owner: { path, rule: named }, top });
  const rule = parent.items ?? parent.additionalProperties;
  const hint = rule ? usualKeys && hintForSlip(key, usualKeys) : hintFor(key, Object.keys(properties), top);
  if (!rule || hint) return { path, message: `There is no setting "${path.join('.')}". ${hint}` };
  return (propertyNames && check(key, propertyNames, visit)) ?? check(value, rule, visit);
}

function fitsAlone(value: unknown, { enum: values, type, pattern, exclusiveMinimum, minItems = 0 }: Rule): boolean {
  if (values) return values.includes(value as string);
  if (Array.isArray(value)) return type === 'array' && value.length >= minItems;
  if (value === null || typeof value !== type) return false;
  if (typeof value === 'number') return value > (exclusiveMinimum ?? -Infinity);
  return typeof value !== 'string' || pattern === undefined || new RegExp(pattern, 'u').test(value);
}

function fitTogether(keys: readonly string[], { oneOf, dependencies = {} }: Rule): boolean {
  const hasAll = (wanted: readonly string[]): boolean => wanted.every((key) => keys.includes(key));
  return (
    (!oneOf || oneOf.filter(({ required }) => hasAll(required)).length === 1) &&
    Object.entries(dependencies).every(([key, needed]) => !keys.includes(key) || hasAll(needed))
  );
}

function wrongValue(value: unknown, rule: Rule, { path, owner }: Visit): Misfit {
  const subject = owner.path.length > 0 ? `"${owner.path.join('.')}"` : 'The config';
  const hint = typeof value === 'string' ? hintForText(value, rule) : undefined;
  return { path, message: `${subject} must be ${owner.rule.wanted}.${hint ? ` ${hint}` : ''}` };
}

function hintForText(value: string, { enum: values = [], type }: Rule): string | undefined {
  const isQuotedByMistake =
    type === 'boolean'
      ? /^(true|false)$/.test(value)
      : (type === 'number' || typeof values[0] === 'number') && /^[\d.]+$/.test(value);
  if (isQuotedByMistake) return 'Leave out the quotes.';
  if (/[\u00a0\u200b-\u200d\u2018\u2019\u201c\u201d\ufeff]/u.test(value))
    return 'It has a curly quote, a no-break space or a zero-width character.';
  return suggest(value, values.map(String));
}

function hintForSlip(key: string, usual: readonly string[]): string | undefined {
  return usual.includes(key) ? undefined : suggest(key, usual);
}

/** A slip in the spelling, a part of a name, a key that belongs elsewhere, or else all that could stand here. */
function hintFor(key: string, known: readonly string[], top: Rule): string {
  const bare = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
  const written = bare(key);
  const overlaps = (name: string): boolean =>
    Math.min(written.length, name.length) > 3 && (bare(name).includes(written) || written.includes(bare(name)));
  const meant = (name: string | undefined): string | undefined => name && `Did you mean "${name}"?`;
  const elsewhere = settingsIn(top).find((path) => bare(path.at(-1) ?? '') === written || path.join('.') === key);
  return (
    suggest(written, known) ??
    (elsewhere &&
      `Did you mean ${elsewhere.map((name) => `{ "${name}": `).join('')}...${' }'.repeat(elsewhere.length)}?`) ??
    meant(known.find(overlaps)) ??
    `Did you mean one of ${known.join(', ')}?`
  );
}

function settingsIn({ properties = {} }: Rule): string[][] {
  const entries = Object.entries(properties);
  return [
    ...entries.map(([key]) => [key]),
    ...entries.flatMap(([key, rule]) => settingsIn(rule).map((path) => [key, ...path])),
  ];
}
