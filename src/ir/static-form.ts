// What a built-in means on a page that is rendered once, when the site is built. A language restates its calls in these
// terms, so that a backend for a site generator needs to know no language.
import type { Builder, Operand } from './builder.js';
import type { Block, Call, Expr, Include } from './nodes.js';

export interface StaticForm {
  /** The same value in the terms below. Nothing, if there are none for it. */
  readonly restate: (call: Call) => Expr | undefined;
  /** The variable that gets an include's output, if that does not go to the page. */
  readonly receiverOf: (include: Include) => string | undefined;
}

/** The pure functions. The first argument is the subject. */
export type Operation =
  | 'echo'
  | 'escape_html'
  | 'escape_url'
  | 'encode_url'
  | 'unescape_url'
  | 'url_decode'
  | 'base64_encode'
  | 'base64_decode'
  | 'downcase'
  | 'upcase'
  | 'size'
  | 'append'
  | 'match'
  | 'argument'
  | 'strftime'
  | 'file_size'
  | 'file_date'
  | 'integer'
  | 'is_true'
  | 'compare'
  | 'add'
  | 'minus'
  | 'times'
  | 'quotient'
  | 'remainder'
  | 'substring'
  | 'text_before'
  | 'text_after'
  | 'label';

/**
 * The groups of variables, beside the page's own:
 * - `server`: a page variable to which the server gives its first value.
 * - `setting`: state that lasts for the page. Its `key` is its first value.
 * - `fact`: `modified`, `now` or `errorText`.
 */
export type Group = 'server' | 'setting' | 'fact';

/** The variable of the group `server` that an include's own query replaces. */
export const QUERY = 'query_string';

const MODULE = 'static form';

export function operation(at: Builder, name: Operation, ...args: readonly Operand[]): Call {
  const callee = { module: MODULE, name, spellings: [], takesPage: false, parameters: [], effects: [] };
  return at.call({ ...callee, returns: 'unknown', implementation: () => undefined }, ...args);
}

export function operationOf({ callee }: Call): Operation | undefined {
  return callee.module === MODULE ? (callee.name as Operation) : undefined;
}

export function read(at: Builder, group: Group, name: string, first?: string): Expr {
  return at.get(at.variable(name, group, first));
}

export function after(at: Builder, body: Block, value?: Operand): Expr {
  return { kind: 'After', body, value: at.expr(value), span: at.span };
}
