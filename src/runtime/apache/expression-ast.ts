export type Order = '==' | '!=' | '<' | '<=' | '>' | '>=';

/** An expression of Apache 2.4. */
export type Condition =
  | { readonly kind: 'Constant'; readonly value: boolean }
  | { readonly kind: 'Group'; readonly inner: Condition }
  | { readonly kind: 'Not'; readonly operand: Condition }
  | { readonly kind: 'Logic'; readonly operator: '&&' | '||'; readonly left: Condition; readonly right: Condition }
  | { readonly kind: 'Unary'; readonly operator: string; readonly operand: Word }
  | { readonly kind: 'Binary'; readonly operator: string; readonly left: Word; readonly right: Word }
  | {
      readonly kind: 'Compare';
      readonly as: 'text' | 'integer';
      readonly operator: Order;
      readonly left: Word;
      readonly right: Word;
    }
  | { readonly kind: 'In'; readonly left: Word; readonly list: readonly Word[] }
  | {
      readonly kind: 'Match';
      readonly negated: boolean;
      readonly left: Word;
      readonly source: string;
      readonly flags: string;
    };

/** Parts to be joined. */
export type Word = readonly WordPart[];

export type WordPart =
  | string
  | { readonly kind: 'Request'; readonly name: string }
  | { readonly kind: 'Capture'; readonly number: number }
  | { readonly kind: 'Call'; readonly name: string; readonly argument: Word };
