import type { Order } from '../../../runtime/apache/expression-ast.js';

export type * from '../../../runtime/apache/expression-ast.js';

/** A legacy expression. `null` is an operand that is missing. */
export type Legacy =
  | Words
  | Comparison
  | { readonly kind: 'Logic'; readonly operator: '&&' | '||'; readonly left: Legacy; readonly right: Legacy | null }
  | { readonly kind: 'Not' | 'Access'; readonly operand: Legacy | null }
  | { readonly kind: 'Group'; readonly inner: Legacy | null; readonly isClosed: boolean };

export interface Words {
  readonly kind: 'Words';
  readonly words: readonly string[];
}

export interface Comparison {
  readonly kind: 'Compare';
  readonly operator: Order;
  readonly left: Words;
  readonly right: Legacy | { readonly kind: 'Pattern'; readonly source: string } | null;
}
