/** What stands in braces, once the braces inside it are expanded. */
export interface Reference {
  readonly prefix: '' | '#' | '@';
  /** Absent in `{=value}`. */
  readonly variable: WrittenName | null;
  readonly assigned: string | null;
  readonly conversion: { readonly name: string; readonly argument: string | null } | null;
}

/** `[class%][file&]name[:element]`. The file is a part of the name. */
export interface WrittenName {
  readonly className: string | null;
  readonly name: string;
  readonly element: string | null;
}

export type BinaryOperator =
  | 'or'
  | 'xor'
  | 'and'
  | '=='
  | '!='
  | '==='
  | '!=='
  | '<'
  | '<='
  | '>'
  | '>='
  | '+'
  | '-'
  | '.'
  | '*'
  | '/'
  | '%';

export type Expression =
  /** A number, `true`, `false` or any other bare word. */
  | { readonly kind: 'Word'; readonly text: string }
  | { readonly kind: 'String'; readonly text: string }
  | { readonly kind: 'Unary'; readonly operator: '!' | '-' | '+'; readonly operand: Expression }
  | {
      readonly kind: 'Binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'Choice';
      readonly test: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    };
