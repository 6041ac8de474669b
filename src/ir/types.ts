import type { Span } from './source.js';

/** The type of a parameter, a result, a local or a field. These are TypeScript's, so a language maps its own to them. */
export type Type = Primitive | NamedType | ListType | ObjectType | UnionType | FunctionType;

export type Primitive = 'string' | 'number' | 'bigint' | 'boolean' | 'undefined' | 'void' | 'object' | 'unknown';

/**
 * Where a name is defined: in a package (`ssic/page`), in the module of a site's file (`/inc/menu.inc`), or in
 * `GLOBAL`. A name with no origin, or with its own module's, belongs to that module.
 */
export type Origin = string;

/** The origin of what JavaScript and TypeScript have built in. */
export const GLOBAL: Origin = 'globalThis';

export interface NamedType {
  readonly kind: 'named';
  readonly name: string;
  readonly from?: Origin;
  readonly args?: readonly Type[];
}

export interface ListType {
  readonly kind: 'list';
  readonly item: Type;
}

export interface ObjectType {
  readonly kind: 'object';
  readonly fields: readonly Slot[];
}

export interface UnionType {
  readonly kind: 'union';
  readonly members: readonly Type[];
}

export interface FunctionType {
  readonly kind: 'function';
  readonly parameters: readonly Slot[];
  readonly returns: Type;
  /** The procedure behind it. If that waits, the result is a promise. */
  readonly procedure?: string;
}

/** A field of an object, or a parameter of a function. */
export interface Slot {
  readonly name: string;
  readonly type: Type;
  readonly isOptional?: boolean;
  readonly comment?: string;
  /** For a field of a declared type, which then gets its author's comments. */
  readonly span?: Span;
}

export const named = (name: string, from?: Origin, ...args: readonly Type[]): NamedType => ({
  kind: 'named',
  name,
  from,
  args,
});

export const listOf = (item: Type): ListType => ({ kind: 'list', item });

export const objectOf = (fields: readonly Slot[]): ObjectType => ({ kind: 'object', fields });

export const unionOf = (...members: readonly Type[]): UnionType => ({ kind: 'union', members });

/** Whether two values of different such types can never be the same. */
export function isDefinite(type: Type): type is Primitive {
  return type === 'string' || type === 'number' || type === 'bigint' || type === 'boolean' || type === 'void';
}
