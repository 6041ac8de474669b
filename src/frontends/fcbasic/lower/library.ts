// The built-ins, as their `@signature` comments declare them.
import type { Builtin } from '../../../ir/builtin.js';
import { constantGroups } from '../../../runtime/fcbasic/constants.js';
import { fcbasic } from '../../fcbasic.generated.js';
import { CURRENCY, DATE, DOUBLE, LONG, NOTHING, STRING, type Type, VALUE } from './types.js';

export interface Signature {
  readonly builtin: Builtin;
  readonly text: string;
  /** The type of object that it belongs to. */
  readonly owner?: string;
  readonly name: string;
  /** `Array` and `Sortable` stand for arrays of several types, and `Boolean` for a Long that is -1 or 0. */
  readonly parameters: readonly { readonly type: string; readonly arity: 'one' | 'optional' | 'rest' }[];
  readonly returns?: string;
  readonly role: 'call' | 'store' | 'new';
}

const SIGNATURE = /^(New )?(?:(\w+)\.)?(\w+)(?:\((.*)\))?(?: As (\w+)| = (\w+))?$/;

const SIGNATURES = Object.values(fcbasic).flatMap(
  (builtin) => builtin.signatures?.map((text) => parse(builtin, text)) ?? [],
);

const SCALARS = {
  Integer: LONG,
  Long: LONG,
  Boolean: LONG,
  Single: DOUBLE,
  Double: DOUBLE,
  Currency: CURRENCY,
  Date: DATE,
  String: STRING,
};

/** The types that a declaration can name, by their spelling. */
export const BUILTIN_TYPES: ReadonlyMap<string, Type> = new Map<string, Type>([
  ...Object.entries(SCALARS),
  ...SIGNATURES.filter(({ role }) => role === 'new').map(({ name }) => [name, { kind: 'Object', name }] as const),
]);

export const BUILTIN_CONSTANTS: ReadonlyMap<string, readonly [name: string, value: string | number]> = new Map(
  constantGroups().flatMap(({ values }) => Object.entries(values).map((entry) => [entry[0].toLowerCase(), entry])),
);

const BY_NAME = new Map<string, Signature[]>();
for (const signature of SIGNATURES) {
  const key = keyOf(signature.role, signature.owner, signature.name);
  BY_NAME.set(key, [...(BY_NAME.get(key) ?? []), signature]);
}

export function findSignatures(role: Signature['role'], owner: string | undefined, name: string): readonly Signature[] {
  return BY_NAME.get(keyOf(role, owner, name)) ?? [];
}

/** The members of an object, or with no owner the functions and statements. */
export function namesIn(owner: string | undefined): string[] {
  return [
    ...new Set(SIGNATURES.filter((each) => each.owner === owner && each.role === 'call').map(({ name }) => name)),
  ];
}

/** The type that a word in a signature stands for. */
export function typeNamed(word: string | undefined): Type {
  if (word === undefined) return NOTHING;
  return word === 'Value' ? VALUE : (BUILTIN_TYPES.get(word) ?? { kind: 'Object', name: word });
}

function keyOf(role: Signature['role'], owner: string | undefined, name: string): string {
  return `${role} ${owner} ${name.toLowerCase()}`;
}

function parse(builtin: Builtin, text: string): Signature {
  const [, isNew, owner, name, list, returns, stored] = SIGNATURE.exec(text) ?? [];
  if (name === undefined) throw new Error(`The signature of ${builtin.name} cannot be read: ${text}`);
  const parameters = (list?.split(', ') ?? (stored ? [stored] : [])).map((parameter) => ({
    type: /(\w+)\]?$/.exec(parameter)?.[1] ?? '',
    arity: parameter.startsWith('[')
      ? ('optional' as const)
      : parameter.startsWith('...')
        ? ('rest' as const)
        : ('one' as const),
  }));
  return { builtin, text, owner, name, parameters, returns, role: isNew ? 'new' : stored ? 'store' : 'call' };
}
