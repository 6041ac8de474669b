import type { Expr } from './nodes.js';

/** The named exports of a module. Their values must have no effects, so that a bundle can leave them out. */
export interface Surface {
  /** Values that the exports share. Each is a local for them. */
  readonly shared: readonly { readonly name: string; readonly value: Expr }[];
  readonly exports: readonly { readonly name: string; readonly value: Expr; readonly type: FunctionType }[];
  readonly types: readonly { readonly name: string; readonly type: PublicType }[];
}

/** A type as the importer sees it. */
export type PublicType =
  | 'string'
  | 'number'
  | 'bigint'
  | 'object'
  | 'void'
  /** One of the surface's `types`, or else one that `module` exports. */
  | { readonly kind: 'named'; readonly name: string; readonly module?: string }
  | { readonly kind: 'list'; readonly item: PublicType }
  | { readonly kind: 'object'; readonly fields: readonly (readonly [string, PublicType])[] }
  | FunctionType;

export interface FunctionType {
  readonly kind: 'function';
  readonly parameters: readonly { readonly name: string; readonly type: PublicType; readonly isOptional?: boolean }[];
  readonly returns: PublicType;
  /** The procedure behind it. If that waits, the result is a promise. */
  readonly procedure?: string;
}
