import type { Builder } from '../../../../ir/builder.js';
import type { Effect } from '../../../../ir/builtin.js';
import { PAGE } from '../../../../ir/locals.js';
import type { Apply, Block, Expr } from '../../../../ir/nodes.js';
import type { Unit } from '../../../../ir/program.js';
import type { Kind } from '../model/kinds.js';
import type { Model } from '../model/model.js';
import type { Holding, Slot } from '../model/slots.js';
import type { Table } from '../model/variables.js';

export const ENTRY = 'ssic/bee';

/** An expression of plain code, with what is known of its value. */
export interface Value {
  readonly expr: Expr;
  readonly holding: Holding;
  readonly kind: Kind;
  /** Of an array's keys. */
  readonly keys?: Kind;
  /** The variable that it was read from, whose array it shares. */
  readonly slot?: Slot;
  /** Whether it is an array that something else keeps too. */
  readonly isShared?: boolean;
}

/** What the parts of the last pass share while they write one procedure. */
export interface Writer {
  readonly model: Model;
  readonly unit: Unit;
  /** What a variable of the session or the scheme may hold that no plain page has put there. */
  readonly storedKindOf: (group: string) => Kind;
  /** Whether a page in the exact form uses those variables too. */
  readonly sharesStore: boolean;
  readonly value: (node: Expr) => Value;
  readonly block: (block: Block) => Block;
  /** Turns a text of the template into an ordinary string. */
  readonly decode: (bytes: string) => string;
  /** The local that holds a slot. */
  readonly localOf: (slot: Slot) => string;
  readonly tableOf: (table: Table) => string;
  /** The locals that the lowering made, with what they were last given. */
  readonly temporaries: Map<string, Value>;
  /** Writes a loop's body, in which these slots are locals of the loop. Gives the names of those that it used. */
  readonly inLoop: (
    slots: readonly (Slot | undefined)[],
    write: () => Block,
  ) => { body: Block; names: (string | undefined)[] };
}

/** A call of what `ssic/bee` exports. */
export function helper(at: Builder, name: string, args: readonly Expr[], effects: readonly Effect[] = []): Apply {
  return at.apply(at.reference(name, ENTRY), args, effects);
}

export function onPage(at: Builder, name: string, args: readonly (Expr | string)[], effects: readonly Effect[]): Apply {
  return at.method(at.local(PAGE), name, args, effects);
}

/** `object.key` where the key allows that. */
export function elementOf(
  at: Builder,
  object: Expr,
  key: Expr | string,
): Extract<Expr, { kind: 'Member' | 'Element' }> {
  const written = typeof key === 'string' ? key : key.kind === 'Literal' ? String(key.value) : undefined;
  if (written !== undefined && /^[A-Za-z_]\w*$/.test(written)) return at.member(object, written);
  return at.element(object, written !== undefined && /^(0|[1-9]\d{0,8})$/.test(written) ? Number(written) : key);
}
