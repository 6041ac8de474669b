import type { Expr } from './nodes.js';
import type { FunctionType, Type } from './types.js';

/** The named exports of a module. Their values must have no effects, so that a bundle can leave them out. */
export interface Surface {
  /** Values that the exports share. Each is a local for them. */
  readonly shared: readonly { readonly name: string; readonly value: Expr }[];
  readonly exports: readonly { readonly name: string; readonly value: Expr; readonly type: FunctionType }[];
  /** Those that the types of the exports name. */
  readonly types: readonly { readonly name: string; readonly type: Type }[];
}
