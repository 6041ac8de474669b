import { type Target, quoteText } from '../target.js';

/**
 * Dates and times are text in the translation, in MySQL's own form, since no engine has a date of zeros.
 * `any` is a value of a column that the engine's own SQL made, which is used as it is.
 */
export type Type =
  | 'null'
  | 'truth'
  | 'integer'
  | 'decimal'
  | 'real'
  | 'text'
  | 'blob'
  | 'date'
  | 'datetime'
  | 'time'
  | 'any';

/** What is known of a value, apart from the SQL that gives it. */
export interface Shape {
  readonly type: Type;
  /** The digits that a decimal shows after its point. */
  readonly scale?: number;
  /** Whether a text minds case. */
  readonly isBinary?: boolean;
  /** The digits that are shown of a `zerofill` number or of an old `timestamp(14)`. */
  readonly width?: number;
  /** Of an enum, which sorts and counts by their order. */
  readonly members?: readonly string[];
}

/** A translated expression. Its SQL needs no brackets around it. */
export interface Term extends Shape {
  readonly sql: string;
  /** Its value as text, if that is known now. */
  readonly constant?: string;
  /** The operator inside its outermost brackets. */
  readonly operator?: string;
  /** Given if it is just a column, whose index can then be used. */
  readonly stored?: { readonly sql: string; readonly table: string; readonly isNullable: boolean };
}

export const NULL: Term = { sql: 'null', type: 'null' };

export const asText = (sql: string): Term => ({ sql, type: 'text' });
export const asInteger = (sql: string): Term => ({ sql, type: 'integer' });
export const asReal = (sql: string): Term => ({ sql, type: 'real' });
export const asTruth = (sql: string): Term => ({ sql: `(${sql})`, type: 'truth' });

export function textConstant(target: Target, constant: string, type: Type = 'text'): Term {
  return { sql: quoteText(target, constant), type, constant };
}

export function numberConstant(written: string | number): Term {
  const text = String(written);
  const [, sign = '', whole = '', fraction = ''] = /^(-?)0*(\d*)(?:\.(\d*))?$/.exec(text) ?? [];
  const isReal = /e/i.test(text);
  const constant = isReal ? String(Number(text)) : `${sign}${whole || '0'}${fraction && `.${fraction}`}`;
  const sql = text.startsWith('-') ? `(${constant})` : constant;
  if (isReal) return { sql: `cast(${text} as double precision)`, type: 'real', constant };
  return fraction ? { sql, type: 'decimal', scale: fraction.length, constant } : { sql, type: 'integer', constant };
}

export function shapeOf({ type, scale, isBinary, width, members }: Shape): Shape {
  return { type, scale, isBinary, width, members };
}

export function isNumeric({ type }: Shape): boolean {
  return type === 'integer' || type === 'decimal' || type === 'real' || type === 'truth';
}

export function isTextual({ type }: Shape): boolean {
  return type === 'text' || type === 'blob';
}

export function isDated({ type }: Shape): boolean {
  return type === 'date' || type === 'datetime';
}

export function mindsCase(...shapes: readonly Shape[]): boolean {
  return shapes.some(({ type, isBinary }) => type === 'blob' || isBinary);
}
