import type * as ssi from '../ast.js';

/** `Text` is a `<X-FC-` that does not start a tag. */
export type Markup = ssi.Markup | Tag | ssi.Text;

export interface Tag extends ssi.Range {
  readonly kind: 'Tag';
  /** In upper case, without `X-FC-`. */
  readonly name: string;
  readonly args: readonly Parts[];
  readonly text: string;
}

/** Pieces to be joined. A directive is an `#echo` in a tag's argument. */
export type Parts = readonly (string | ssi.Variable | Tag | ssi.Directive)[];

export type Expression =
  | ssi.Variable
  | Tag
  | Call
  | Chain
  | { readonly kind: 'Number'; readonly digits: string }
  | { readonly kind: 'String' | 'Pattern'; readonly parts: Parts }
  | { readonly kind: 'Group'; readonly inner: Expression }
  | { readonly kind: 'Unary'; readonly operator: '!' | '+' | '-'; readonly operand: Expression };

export interface Call {
  readonly kind: 'Call';
  readonly name: string;
  readonly args: readonly Expression[];
}

/** Operators of one precedence, which group from the left. */
export interface Chain {
  readonly kind: 'Chain';
  readonly first: Expression;
  readonly links: readonly Link[];
}

export interface Link {
  readonly operator: '||' | '&&' | '==' | '=' | '!=' | '<' | '<=' | '>' | '>=' | '+' | '-' | '*' | '/' | '%';
  readonly right: Expression;
}
