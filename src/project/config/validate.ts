import * as z from 'zod';
import { suggest } from '../../frontends/index.js';
import { FORM, PROJECT } from './form-schema.js';
import { CONFIG } from './schema.js';

/** The first thing that is wrong in a config, and the keys that lead to it. */
export interface Misfit {
  readonly path: readonly string[];
  readonly message: string;
}

/** A part of the JSON Schema, with the two notes for messages that the schema keeps beside it. */
interface Shape {
  readonly type?: string;
  readonly enum?: readonly (string | number)[];
  readonly properties?: Readonly<Record<string, Shape>>;
  readonly items?: Shape;
  readonly additionalProperties?: Shape | false;
  readonly wanted?: string;
  /** The keys that mean something, in an object that takes any. */
  readonly usualKeys?: readonly string[];
}

/** Draft 7 is the one that every editor reads. */
const FORMAT = { target: 'draft-7', io: 'input' } as const;
const PLAIN_WANTS: Readonly<Record<string, string>> = {
  boolean: 'true or false',
  string: 'a string',
  object: 'an object',
};

const SCHEMAS = { config: CONFIG, form: FORM, project: PROJECT };

type Kind = keyof typeof SCHEMAS;

const annotated: Partial<Record<Kind, Shape>> = {};

export function publicSchema(kind: Kind = 'config'): object {
  return z.toJSONSchema(SCHEMAS[kind], {
    ...FORMAT,
    override({ jsonSchema }) {
      for (const note of ['wanted', 'usualKeys', 'readOnly']) delete jsonSchema[note];
    },
  });
}

export function misfitOf(config: unknown, kind: Kind = 'config'): Misfit | undefined {
  const issues = SCHEMAS[kind].safeParse(config, { reportInput: true, jitless: true }).error?.issues ?? [];
  // A misspelt key often explains the other faults.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (!issue) return undefined;
  const top = (annotated[kind] ??= z.toJSONSchema(SCHEMAS[kind], FORMAT) as Shape);
  const path = issue.path.map(String);
  const { shape, owner } = follow(top, path);
  if (issue.code === 'unrecognized_keys') {
    const [key = ''] = issue.keys;
    return unknownKey([...path, key], hintFor(key, Object.keys(shape.properties ?? {}), top));
  }
  const slip = issue.code === 'invalid_key' && suggest(path.at(-1) ?? '', owner.shape.usualKeys ?? []);
  if (slip) return unknownKey(path, slip);
  const subject = owner.path.length > 0 ? `"${owner.path.join('.')}"` : `The ${kind}`;
  const hint = typeof issue.input === 'string' ? hintForText(issue.input, shape) : undefined;
  return { path, message: `${subject} must be ${wantedBy(owner.shape)}.${hint ? ` ${hint}` : ''}` };
}

/** The shape at a path, and the nearest named setting. A wrong item or entry is described by what that must be. */
function follow(
  top: Shape,
  path: readonly string[],
): { shape: Shape; owner: { shape: Shape; path: readonly string[] } } {
  let shape = top;
  let owner = { shape, path: path.slice(0, 0) };
  for (const [index, key] of path.entries()) {
    const named = shape.properties?.[key];
    shape = named ?? shape.items ?? (shape.additionalProperties || {});
    if (named) owner = { shape, path: path.slice(0, index + 1) };
  }
  return { shape, owner };
}

function unknownKey(path: readonly string[], hint: string): Misfit {
  return { path, message: `There is no setting "${path.join('.')}". ${hint}` };
}

function wantedBy({ wanted, enum: values, type = '' }: Shape): string {
  if (wanted || !values) return wanted ?? PLAIN_WANTS[type] ?? `a ${type}`;
  return values.length > 2 ? `one of ${values.join(', ')}` : values.map((value) => JSON.stringify(value)).join(' or ');
}

function hintForText(value: string, { enum: values = [], type }: Shape): string | undefined {
  if (type === 'boolean' ? /^(true|false)$/.test(value) : type === 'number' && /^[\d.]+$/.test(value))
    return 'Leave out the quotes.';
  if (/[\u00a0\u200b-\u200d\u2018\u2019\u201c\u201d\ufeff]/u.test(value))
    return 'It has a curly quote, a no-break space or a zero-width character.';
  return suggest(value, values.map(String));
}

/** A slip in the spelling, a part of a name, a key that belongs elsewhere, or else all that could stand here. */
function hintFor(key: string, known: readonly string[], top: Shape): string {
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

function settingsIn({ properties = {} }: Shape): string[][] {
  const entries = Object.entries(properties);
  return [
    ...entries.map(([key]) => [key]),
    ...entries.flatMap(([key, shape]) => settingsIn(shape).map((path) => [key, ...path])),
  ];
}
