import { plain } from '../../../text/marks.js';
import { numberText, toNumber } from '../values/numbers.js';
import type { Relative } from '../scope/state.js';
import { Table } from '../values/table.js';

/** What one page did to one variable. */
export interface Edit {
  readonly before: Table | undefined;
  readonly after: Table | undefined;
  readonly relative?: Relative;
}

export function isSame(left: Table | undefined, right: Table | undefined): boolean {
  if (!left || !right) return left === right;
  return (
    left.size === right.size &&
    left.entries().every(([key, value], index) => right.keyAt(index) === key && right.values()[index] === value)
  );
}

/** Applies an edit to what the variable holds by now. Of two pages that set one element, the later wins. */
export function merge(current: Table | undefined, { before, after, relative }: Edit): Table | undefined {
  if (isSame(current, before)) return after;
  const merged = current?.copy() ?? new Table();
  for (const key of before?.keys() ?? []) if (after?.get(key) === undefined) merged.delete(key);
  for (const [key, value] of after?.entries() ?? []) {
    const [old, step] = [before?.get(key), relative?.steps.get(key)];
    if (value === old || (relative?.inits.has(plain(key)) && merged.get(key))) continue;
    if (step !== undefined && numberText(toNumber(old ?? '') + step) === value)
      merged.set(key, numberText(toNumber(merged.get(key) ?? '') + step));
    else if (old === undefined && relative?.hasPushed && /^\d+$/.test(key)) merged.push(value);
    else merged.set(key, value);
  }
  return after || merged.size > 0 ? merged : undefined;
}
