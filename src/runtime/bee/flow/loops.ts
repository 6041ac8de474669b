import type { PageContext } from '../../core/page.js';
import type { Name, Ref } from '../values/names.js';
import { isNumeric, toNumber } from '../values/numbers.js';
import type { Cell } from '../scope/state.js';
import { Table, type Value, asArray } from '../values/table.js';
import { locate, mayChange, nameOf } from '../scope/variables.js';

const LOOP_KEYS = ['', 'key'];

/** A `foreach` under way. */
export interface Walk {
  readonly source: Table;
  readonly cell: Cell;
  /** What the variable held before, which only `foreach` itself gets back. */
  readonly saved: Cell | undefined;
  /** What the variable holds in each pass. */
  readonly element: Table;
  position: number;
}

/**
 * The loop walks a copy of its source.
 * @builtin acts
 */
export function walk(page: PageContext, source: Value, variable: Ref = 'foreach'): Walk {
  const name: Name = nameOf(variable);
  const cell = mayChange(page, name) ? locate(page, name).cell : { table: undefined };
  const isDefault = name.className === 'value' && name.name === 'foreach';
  return {
    source: asArray(source).copy(),
    element: new Table(),
    cell,
    saved: isDefault ? { ...cell } : undefined,
    position: 0,
  };
}

/**
 * Puts the next element and its key into the loop's variable, if there is one.
 * @builtin sets acts
 */
export function next(loop: Walk): boolean {
  const { source, position, cell, element } = loop;
  if (position >= source.size) return false;
  cell.table = element.refill(LOOP_KEYS, [source.values()[position] ?? '', source.keyAt(position) ?? '']);
  loop.position++;
  return true;
}

/** @builtin sets acts */
export function endWalk({ cell, saved }: Walk): void {
  if (saved) cell.table = saved.table;
}

/**
 * `maxiter`. Anything but a number sets no limit.
 * @builtin pure
 */
export function passLimit(text: string): number {
  return isNumeric(text) ? Math.floor(toNumber(text)) : Infinity;
}
