// What the generated conversions share.
import type { Budget } from '../../bee/limits.js';
import { Table } from '../../bee/values/table.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';
import { type Dict, cellOf } from './dict.js';

/** For a conversion that takes the page only for its limits. */
export const BUDGET: Budget = { world: { settings: { limits: DEFAULT_LIMITS } }, allocate() {} };

/** The array itself, for a conversion that changes it. */
export function alterable(array: Dict): Table {
  return (cellOf(array).table ??= new Table());
}
