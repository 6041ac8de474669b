import type { Expr } from '../../../ir/nodes.js';
import type { Bounds } from '../../../runtime/fcbasic/arrays/storage.js';

/** A `Value` has its type only at run time. */
export type ScalarKind = 'Long' | 'Double' | 'Currency' | 'Date' | 'String' | 'Value';

export interface Scalar {
  readonly kind: ScalarKind;
  /** Of a `String * n`. */
  readonly length?: number;
}

export interface RecordType {
  readonly kind: 'Record';
  readonly name: string;
  readonly members: ReadonlyMap<string, { readonly name: string; readonly type: Type }>;
  /** The procedure that makes one. */
  readonly create: string;
  /** How many levels of records it has, and how many members at all of them. */
  readonly depth: number;
  readonly size: number;
}

export interface ArrayType {
  readonly kind: 'Array';
  readonly item: Type;
  /** An array that is declared with `()` gets this at its first use. */
  rank: number | undefined;
  /** Those that it starts with, if they are constant. */
  readonly bounds?: Bounds;
  /** The same as they were written, for the plain form. */
  readonly written?: Expr;
}

export interface ObjectType {
  readonly kind: 'Object';
  readonly name: string;
}

/** `Nothing` is the result of a Sub. `Unknown` follows an error, and fits everywhere. */
export type Type = Scalar | RecordType | ArrayType | ObjectType | { readonly kind: 'Nothing' | 'Unknown' };

export const LONG = { kind: 'Long' } as const;
export const DOUBLE = { kind: 'Double' } as const;
export const CURRENCY = { kind: 'Currency' } as const;
export const DATE = { kind: 'Date' } as const;
export const STRING = { kind: 'String' } as const;
export const VALUE = { kind: 'Value' } as const;
export const NOTHING = { kind: 'Nothing' } as const;
export const UNKNOWN = { kind: 'Unknown' } as const;

/** An expression, checked and lowered. */
export interface Value {
  readonly type: Type;
  readonly expr: Expr;
  /** A Long whose `expr` is JavaScript's `true` or `false`. It becomes -1 or 0 only where a number is needed. */
  readonly isBoolean?: boolean;
  /** The digits of a literal, from which a Currency is made exactly. */
  readonly numeral?: string;
  /** The variable, member or function that it was read from. */
  readonly holder?: object;
  /** Present if it can be assigned to. The new value has been converted already. */
  readonly store?: (value: Expr) => Expr;
  /** What a new value is converted to, if that is not its own type. */
  readonly storedAs?: Type;
  /** Present if it can be passed `ByRef`. */
  readonly address?: () => Expr;
  readonly isConstant?: boolean;
  /** Whether a call has just given it. */
  readonly isResult?: boolean;
}

export function isScalar(type: Type): type is Scalar {
  return ['Long', 'Double', 'Currency', 'Date', 'String', 'Value'].includes(type.kind);
}

/** These are changed in place and never replaced, so each is its own reference. */
export function isAggregate(type: Type): type is RecordType | ArrayType {
  return type.kind === 'Record' || type.kind === 'Array';
}

export function isSame(a: Type, b: Type): boolean {
  if (a.kind === 'Unknown' || b.kind === 'Unknown') return true;
  if (a.kind === 'Array' && b.kind === 'Array')
    return isSame(a.item, b.item) && (!a.rank || !b.rank || a.rank === b.rank);
  return a.kind === 'Record' ? a === b : a.kind === b.kind && nameOf(a) === nameOf(b);
}

export function nameOf(type: Type): string {
  if (type.kind === 'Array') return `${nameOf(type.item)}(${','.repeat((type.rank ?? 1) - 1)})`;
  if ('name' in type) return type.name;
  return 'length' in type && type.length !== undefined ? `String * ${type.length}` : type.kind;
}

/** For a message: "a Long". */
export function describe(type: Type): string {
  if (type.kind === 'Nothing') return 'a Sub';
  if (type.kind === 'Array')
    return `an array of ${nameOf(type.item)}${type.rank && type.rank > 1 ? ` with ${type.rank} dimensions` : ''}`;
  return type.kind === 'Record'
    ? `a record of type ${type.name}`
    : `${type.kind === 'Object' ? 'an object of type' : 'a'} ${nameOf(type)}`;
}
