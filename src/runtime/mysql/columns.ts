// What a column of MySQL's is, and how the engines keep it.

import type { SqlColumn } from '../ports/sql.js';
import type { Type } from './terms/term.js';

/** Version 1 of the note that a translated `create table` leaves on each column, as JSON in a comment. */
export interface ColumnNote {
  /** As the page spelt it. */
  readonly name: string;
  /** MySQL's name for it. */
  readonly type: string;
  readonly sizes?: readonly number[];
  readonly members?: readonly string[];
  readonly isUnsigned?: boolean;
  readonly isZeroFilled?: boolean;
  readonly isBinary?: boolean;
  readonly default?: string | null;
  /** Whether an insert sets it to the time, and whether an update does. */
  readonly startsNow?: boolean;
  readonly followsUpdates?: boolean;
}

export interface Column extends ColumnNote {
  /** As the engine spells it. */
  readonly storedName: string;
  readonly isNullable: boolean;
  readonly isGenerated: boolean;
  readonly isPrimary: boolean;
  /** Whether it was made by the engine's own SQL, and so has no note. */
  readonly isNative?: boolean;
}

export interface Table {
  readonly storedName: string;
  /** In SQLite, the statement that made it. */
  readonly definition?: string;
  readonly columns: readonly Column[];
  /** Known on PostgreSQL alone, where `replace` needs them. `target` is what `on conflict` takes. */
  readonly uniqueKeys: readonly { readonly columns: readonly string[]; readonly target: string }[];
}

export const NOTE_MARK = 'ssic1 ';

const TYPES: readonly (readonly [RegExp, Type])[] = [
  [/^((tiny|small|medium|middle|big)?int|integer|int[1-48]|year|bit|bool(ean)?)$/, 'integer'],
  [/^(decimal|dec|numeric|fixed)$/, 'decimal'],
  [/^(float[48]?|double|real)$/, 'real'],
  [/^(n?(var)?char|(tiny|medium|long)?text|enum|set|json)$/, 'text'],
  [/^((tiny|medium|long)?blob|(var)?binary)$/, 'blob'],
  [/^(datetime|timestamp)$/, 'datetime'],
  [/^date$/, 'date'],
  [/^time$/, 'time'],
];

const KINDS: Partial<Record<Type, SqlColumn['kind']>> = {
  integer: 'integer',
  truth: 'integer',
  decimal: 'decimal',
  real: 'real',
  text: 'text',
  blob: 'binary',
  date: 'date',
  datetime: 'date',
  time: 'date',
};

/** `any` for a type that MySQL does not have. */
export function typeOf({ type, sizes }: ColumnNote): Type {
  const found = TYPES.find(([pattern]) => pattern.test(type))?.[1] ?? 'any';
  // `float(6,2)` is rounded and shown like a decimal.
  return found === 'real' && sizes?.length === 2 ? 'decimal' : found;
}

export function scaleOf({ sizes }: ColumnNote): number {
  return sizes?.[1] ?? 0;
}

export function kindOf(type: Type): SqlColumn['kind'] {
  return KINDS[type];
}

export function isSameName(one: string, other: string): boolean {
  return one === other || one.toLowerCase() === other.toLowerCase();
}
