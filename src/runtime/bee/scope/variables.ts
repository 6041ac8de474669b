import type { PageContext } from '../../core/page.js';
import { RESULT_CLASSES, SYSTEM_CLASSES, cellOf, classOf, emptyClass, withoutAlias } from './cells.js';
import { checkArray, checkElementCount, checkTextSize, checkTimeFor, reserveCopy, reserveElements } from '../limits.js';
import { type Name, type Ref, ref } from '../values/names.js';
import { toInteger } from '../values/numbers.js';
import { readOnly } from '../problems.js';
import { type Cell, stateOf } from './state.js';
import { isReadOnly } from '../system/classes.js';
import { logDebug } from '../system/debug.js';
import { formOf } from '../system/form.js';
import { settleIdentity } from '../system/sys.js';
import { Table, type Value, textOf } from '../values/table.js';

/**
 * An element's text as it is stored. What is not defined is blank.
 * @builtin acts request
 */
export function read(page: PageContext, variable: Ref, place: string): string {
  page.place = place;
  const { values, links } = stateOf(page).context;
  // Plain variables are most of what a page reads, and have no rules of their own.
  if (typeof variable === 'string' && !links) return timed(page, values?.get(variable)?.table?.get(''));
  const { cell, key = '' } = locate(page, variable);
  return timed(page, cell.table?.get(key));
}

/**
 * `read` for `arg%name`.
 * @builtin acts
 */
export function readArgument(page: PageContext, name: string, place: string): string {
  const { args, links } = stateOf(page).context;
  page.place = place;
  return links ? read(page, ref('arg', name), place) : timed(page, args.text(name));
}

/**
 * `read` for `name:key`, where the key is not a position.
 * @builtin acts
 */
export function readField(page: PageContext, name: string, key: string, place: string): string {
  const { values, links } = stateOf(page).context;
  page.place = place;
  return links ? read(page, ref('value', name, key), place) : timed(page, values?.get(name)?.table?.get(key));
}

/**
 * The cast `(var)`: the variable itself, which whoever stores it copies, or the text of an element.
 * @builtin acts request
 */
export function valueOf(page: PageContext, variable: Ref): Value {
  const { cell, key } = locate(page, variable);
  if (key !== undefined) return timed(page, cell.table?.get(key));
  checkTimeFor(page, cell.table?.bytes ?? 0);
  return cell.table ?? new Table();
}

/**
 * What `foreach` walks. An element that is not defined gives no pass.
 * @builtin acts request
 */
export function sourceOf(page: PageContext, variable: Ref): Value {
  return isDefined(page, variable) ? valueOf(page, variable) : new Table();
}

/** @builtin acts request */
export function isDefined(page: PageContext, variable: Ref): boolean {
  const { cell, key } = locate(page, variable);
  return (key === undefined ? cell.table : cell.table?.get(key)) !== undefined;
}

/**
 * `@`: an element's key.
 * @builtin acts request
 */
export function keyOf(page: PageContext, variable: Ref): string {
  return locate(page, variable).key ?? '';
}

/**
 * An array replaces the whole variable. A text goes to one element. Gives the variable, for `{name=value}`.
 * @builtin sets acts
 */
export function set(page: PageContext, variable: Ref, value: Value, place: string = page.place): Name {
  page.place = place;
  const name = nameOf(variable);
  if (!mayChange(page, name)) return name;
  const { cell, key } = locate(page, name);
  if (typeof value !== 'string' && key === undefined) {
    checkArray(page, value);
    // A copy is made when either side changes. It counts as passes, for a host that cannot measure its memory.
    page.steps += value.size >> 3;
    cell.table = value.copy();
    return name;
  }
  const text = textOf(value);
  checkTextSize(page, text.length);
  reserveCopy(page, cell.table);
  cell.relative?.inits.delete(key ?? '');
  if (cell.table || key) (cell.table ??= new Table()).set(key ?? '', text);
  else cell.table = Table.of(text);
  if (key && cell.table) checkArray(page, cell.table);
  if (name.className === 'debug' && name.name === 'display') logDebug(page, text);
  if (name.className === 'sys' && cell.table) settleIdentity(cell.table, key ?? '');
  return name;
}

/**
 * Removes an element, a variable or a whole class.
 * @builtin sets acts
 */
export function clear(page: PageContext, variable: Ref): void {
  const name = nameOf(variable);
  if (!mayChange(page, name)) return;
  if (name.name === '') return clearClass(page, name.className);
  const { cell, key } = locate(page, name);
  if (key === undefined || (name.className === 'arg' && name.name === 'function')) cell.table = undefined;
  else {
    reserveCopy(page, cell.table);
    cell.table?.delete(key);
  }
  checkTimeFor(page, cell.table?.size ?? 0);
}

/**
 * A variable as the input of a conversion, which may then alter it.
 * @builtin pure
 */
export function nameOf(variable: Ref): Name {
  return typeof variable === 'string' ? ref('value', variable) : variable;
}

/** Any access by position, even a read, pads the array up to there. */
export function locate(page: PageContext, variable: Ref): { cell: Cell; key: string | undefined } {
  const name = withoutAlias(nameOf(variable));
  const [cell, key] = [cellOf(page, name), name.element];
  if (!key?.startsWith('#')) return { cell, key };
  const position = Math.max(0, toInteger(key.slice(1)));
  const table = (cell.table ??= new Table());
  checkElementCount(page, position + 1);
  if (position >= table.size) {
    reserveCopy(page, table);
    reserveElements(page, position + 1 - table.size);
  }
  while (table.size <= position) table.push('');
  return { cell, key: table.keyAt(position) };
}

export function mayChange(page: PageContext, name: Name): boolean {
  const { guarded, context } = stateOf(page);
  if (!isReadOnly(page, name) && !(guarded === context && SYSTEM_CLASSES.has(name.className))) return true;
  page.report(readOnly(`${name.className}%${name.name}`), page.place);
  return false;
}

function timed(page: PageContext, text = ''): string {
  checkTimeFor(page, text.length);
  return text;
}

/** Also the variables that have not been looked at yet. */
function clearClass(page: PageContext, className: string): void {
  const unseen =
    className === 'form' ? [...formOf(page).fields.keys()] : RESULT_CLASSES.has(className) ? ['function'] : [];
  for (const name of unseen) cellOf(page, ref(className, name)).table = undefined;
  emptyClass(classOf(page, className));
}
