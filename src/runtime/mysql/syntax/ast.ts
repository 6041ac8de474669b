export type Expr =
  | { readonly kind: 'String'; readonly value: string; readonly isDoubleQuoted?: boolean }
  | { readonly kind: 'Number'; readonly text: string }
  | { readonly kind: 'Hex'; readonly digits: string }
  | { readonly kind: 'Null' }
  | { readonly kind: 'Default' }
  | ColumnName
  | Call
  | { readonly kind: 'Subquery'; readonly form: 'value' | 'exists'; readonly query: Query }
  | { readonly kind: 'InQuery'; readonly operand: Expr; readonly query: Query };

export interface ColumnName {
  readonly kind: 'Column';
  readonly table?: string;
  readonly name: string;
}

/** A function or an operator, in lower case. A keyword among its arguments, such as an interval's unit, is a string. */
export interface Call {
  readonly kind: 'Call';
  readonly name: string;
  readonly args: readonly Expr[];
  readonly isDistinct?: boolean;
  /** Of `group_concat`. */
  readonly order?: readonly Sort[];
  readonly separator?: string;
}

export interface Sort {
  readonly expr: Expr;
  readonly isDescending: boolean;
}

/** The numbers are digits, since they can be too large for a double. */
export interface Limit {
  readonly count: string;
  readonly offset?: string;
}

export interface Ordered {
  readonly order: readonly Sort[];
  readonly limit?: Limit;
}

export type Query = Select | Union;

export interface Select extends Ordered {
  readonly kind: 'Select';
  readonly isDistinct: boolean;
  readonly items: readonly Item[];
  readonly from: readonly Joined[];
  readonly where?: Expr;
  readonly group: readonly Sort[];
  readonly having?: Expr;
  /** Where its `from` and `where` stand in the statement, and where it ends. */
  readonly filtered?: readonly [start: number, end: number];
  readonly end?: number;
}

export interface Union extends Ordered {
  readonly kind: 'Union';
  readonly isDistinct: boolean;
  readonly parts: readonly Query[];
}

/** `name` is the alias, or else the item as it is written. */
export type Item =
  | { readonly kind: 'All'; readonly table?: string }
  | { readonly kind: 'Item'; readonly expr: Expr; readonly name: string };

export interface Joined {
  readonly source: string | Query;
  readonly alias?: string;
  readonly join?: 'left' | 'right';
  readonly on?: Expr;
  readonly using?: readonly string[] | 'natural';
}

export interface Assignment {
  readonly column: string;
  readonly value: Expr;
}

export interface Insert {
  readonly kind: 'Insert';
  readonly table: string;
  readonly columns?: readonly string[];
  readonly rows: readonly (readonly Expr[])[] | Query;
  readonly onDuplicate?: 'ignore' | 'replace' | readonly Assignment[];
}

export interface Change extends Ordered {
  readonly kind: 'Update' | 'Delete';
  readonly table: string;
  readonly alias?: string;
  readonly assignments: readonly Assignment[];
  readonly where?: Expr;
}

export interface ColumnDefinition {
  readonly kind: 'Column';
  readonly name: string;
  readonly type: string;
  readonly sizes?: readonly number[];
  readonly members?: readonly string[];
  readonly isUnsigned?: boolean;
  readonly isZeroFilled?: boolean;
  /** Whether its text minds case. */
  readonly isBinary?: boolean;
  readonly isNullable?: boolean;
  readonly default?: Expr;
  readonly followsUpdates?: boolean;
  readonly isGenerated?: boolean;
  readonly key?: 'primary' | 'unique';
}

export interface Key {
  readonly kind: 'Key';
  readonly role: 'primary' | 'unique' | 'key' | 'fulltext';
  readonly name?: string;
  readonly columns: readonly string[];
}

/** A foreign key or a check, as it is written. */
export interface Constraint {
  readonly kind: 'Constraint';
  readonly text: string;
}

export interface CreateTable {
  readonly kind: 'CreateTable';
  readonly table: string;
  readonly isTemporary: boolean;
  readonly mayExist: boolean;
  readonly elements: readonly (ColumnDefinition | Key | Constraint)[];
  readonly options: readonly (readonly [name: string, value: string])[];
}

export interface AlterTable {
  readonly kind: 'AlterTable';
  readonly table: string;
  readonly changes: readonly (
    | ColumnDefinition
    | Key
    | { readonly kind: 'DropColumn' | 'DropKey' | 'Rename'; readonly name: string }
  )[];
}

export type Statement =
  | Query
  | Insert
  | Change
  | CreateTable
  | AlterTable
  | { readonly kind: 'DropTables'; readonly tables: readonly string[]; readonly mayLack: boolean }
  | { readonly kind: 'Truncate'; readonly table: string }
  | { readonly kind: 'Describe'; readonly table: string }
  | { readonly kind: 'ShowTables'; readonly pattern?: string }
  | { readonly kind: 'Transaction'; readonly word: 'begin' | 'commit' | 'rollback' }
  | { readonly kind: 'SetNames' };
