import type { Span } from '../../../ir/source.js';

interface Tagged<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

interface Scoped {
  /** `Public`, `Private` or `Global`, as it was written. They mean nothing. */
  readonly scope?: string;
}

export interface Name {
  readonly text: string;
  /** In lower case. */
  readonly key: string;
  readonly span: Span;
}

export type Relation = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type Operator = Relation | '+' | '-' | '*' | '/' | '\\' | '^' | '&' | 'Mod' | 'And' | 'Or' | 'Xor';

export type Expression =
  | (Tagged<'Number' | 'String' | 'Date'> & { readonly text: string })
  | (Tagged<'Truth'> & { readonly isTrue: boolean })
  | (Tagged<'Brackets'> & { readonly inner: Expression })
  | (Tagged<'Unary'> & { readonly operator: 'Not' | '+' | '-'; readonly operand: Expression })
  | (Tagged<'Binary'> & { readonly operator: Operator; readonly left: Expression; readonly right: Expression })
  | Reference
  /** Stands in for what a bad line would have said. */
  | Tagged<'Missing'>;

/** A variable, an element, a member or a call. Only the declarations tell which. */
export interface Reference extends Tagged<'Reference'> {
  readonly parts: readonly [Part, ...Part[]];
}

export interface Part {
  readonly name: Name;
  readonly args?: readonly Expression[];
}

export interface TypeName {
  readonly name: Name;
  readonly length?: Expression;
}

export type Bound = { readonly count: Expression } | { readonly first: Expression; readonly last: Expression };

export interface Variable {
  readonly name: Name;
  /** Empty for `()`. */
  readonly bounds?: readonly Bound[];
  readonly type?: TypeName;
}

export interface Constant {
  readonly name: Name;
  readonly type?: TypeName;
  readonly value: Expression;
}

export interface Test {
  readonly value: Expression;
  readonly isUntil: boolean;
}

/** `a To b` is `Is >= a` with a `last`. */
export interface CaseItem {
  readonly operator: Relation;
  readonly value: Expression;
  readonly last?: Expression;
}

export interface If extends Tagged<'If'> {
  readonly branches: { readonly test: Expression; readonly body: Statement[] }[];
  otherwise?: Statement[];
  readonly isInline?: boolean;
}

export interface For extends Tagged<'For'> {
  /** Absent after a bad line. */
  readonly counter?: Name;
  readonly start: Expression;
  readonly end: Expression;
  readonly step?: Expression;
  readonly body: Statement[];
  close?: Close;
}

export interface Loop extends Tagged<'Do' | 'While'> {
  readonly test?: Test;
  readonly body: Statement[];
  close?: Close;
}

export interface Select extends Tagged<'Select'> {
  readonly subject: Expression;
  /** `Case Else` has no items. */
  readonly cases: { readonly items?: readonly CaseItem[]; readonly body: Statement[] }[];
}

export interface Procedure extends Tagged<'Sub' | 'Function'> {
  readonly name: Name;
  readonly parameters: readonly (Variable & { readonly isByRef: boolean })[];
  readonly type?: TypeName;
  readonly body: Statement[];
  /** Whether its first line could not be read, so that nothing is known of its parameters. */
  readonly isBad?: boolean;
}

export interface TypeDefinition extends Tagged<'Type'>, Scoped {
  readonly name: Name;
  readonly members: Variable[];
}

export interface Print extends Tagged<'Print'> {
  readonly stream: 'Print' | 'Console' | 'Report' | 'Debug';
  readonly items: readonly (Expression | ',' | ';')[];
}

export interface ReDim extends Tagged<'ReDim'> {
  readonly preserves: boolean;
  readonly variables: readonly Variable[];
}

export interface Exit extends Tagged<'Exit'> {
  readonly what?: 'Sub' | 'Function' | 'For' | 'Loop';
}

export type Statement =
  | If
  | For
  | Loop
  | Select
  | TypeDefinition
  | Print
  | ReDim
  | Exit
  | Tagged<'Return' | 'End'>
  | (Tagged<'Dim'> & Scoped & { readonly variables: readonly Variable[] })
  | (Tagged<'Const'> & Scoped & { readonly constants: readonly Constant[] })
  | (Tagged<'Option'> & { readonly base?: Expression })
  | (Tagged<'Erase'> & { readonly targets: readonly Reference[] })
  | (Tagged<'Label'> & { readonly name: Name })
  | (Tagged<'Goto' | 'Gosub'> & { readonly target: Name })
  | (Tagged<'OnError'> & { readonly mode: Name | 'next' | 'retry' })
  | (Tagged<'Resume'> & { readonly target: Name | 'next' | 'retry' })
  | (Tagged<'Assign'> & { readonly target: Reference; readonly value: Expression })
  | (Tagged<'Call'> & { readonly target: Reference });

export type Block = If | For | Loop | Select | TypeDefinition | Procedure;

export interface Close extends Tagged<'Close'> {
  readonly what: Block['kind'];
  readonly name?: Name;
  readonly test?: Test;
}

/** What a line is made of, before blocks are nested. */
export type Piece =
  | Statement
  | Procedure
  | Close
  | Tagged<'Else'>
  | (Tagged<'ElseIf'> & { readonly test: Expression })
  | (Tagged<'Case'> & { readonly items?: readonly CaseItem[] })
  | (Tagged<'Member'> & { readonly variable: Variable });

/** Visits every statement, expression and declaration inside a tree, parents first. */
export function eachTagged(tree: object, visit: (node: Statement | Procedure | Expression) => void): void {
  const waiting: unknown[] = [tree];
  while (waiting.length > 0) {
    const node = waiting.pop();
    if (typeof node !== 'object' || node === null || 'source' in node) continue;
    if ('kind' in node) visit(node as Statement);
    for (const child of Object.values(node).reverse()) waiting.push(child);
  }
}

export function someTagged(tree: object, test: (node: Statement | Procedure | Expression) => boolean): boolean {
  let isFound = false;
  eachTagged(tree, (node) => (isFound ||= test(node)));
  return isFound;
}
