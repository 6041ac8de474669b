/** A TypeScript type for a value inside a module. Only a migration writes these. */
export type Annotation =
  | 'string'
  | 'number'
  | 'bigint'
  | { readonly kind: 'imported'; readonly module: string; readonly name: string; readonly argument?: Annotation }
  /** What a procedure of the module makes, under the name that the author gave that type. */
  | { readonly kind: 'made'; readonly name: string; readonly procedure: string };
