import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { type Name, foldName, ref } from '../values/names.js';
import {
  type Cell,
  type Class,
  type Context,
  cellIn,
  classIn,
  classesOf,
  stateOf,
  systemClass,
  valuesOf,
} from './state.js';
import { startingValue } from '../system/classes.js';
import { Table, textOf } from '../values/table.js';

export const RESULT_CLASSES = new Set(['result', 'status', 'message']);
export const STORED_CLASSES = new Set(['scheme', 'session', 'text']);
export const SYSTEM_CLASSES = new Set([
  ...RESULT_CLASSES,
  'debug',
  'file',
  'form',
  'param',
  'scheme',
  'session',
  'sys',
  'text',
  'upload',
]);

/** A class as a context sees it. */
export function classOf(page: PageContext, className: string, context: Context = stateOf(page).context): Class {
  const linked = context.links?.get(`${className}%`);
  if (linked) return linked as Class;
  if (className === 'value') return valuesOf(context);
  if (className === 'arg') return context.args.variables;
  if (className === 'this' && context.self) return context.self.variables;
  return SYSTEM_CLASSES.has(className) ? systemClass(page, className) : classIn(classesOf(context), className);
}

export function cellOf(page: PageContext, { className, name }: Name, context: Context = stateOf(page).context): Cell {
  if (className === 'value' && !context.links) return cellIn(valuesOf(context), name);
  if (name === 'function' && context.caller) {
    if (className === 'arg') return { table: listArguments(context.args.variables) };
    if (RESULT_CLASSES.has(className)) return cellIn((context.results ??= new Map()), className);
  }
  const linked = context.links?.get(`${className}%${name}`);
  if (linked) return linked as Cell;
  const { stored } = stateOf(page);
  if (stored && STORED_CLASSES.has(className)) return stored.cellOf(className, name);
  const variables = classOf(page, className, context);
  const known = variables.get(name);
  if (known) return known;
  const cell = { table: startingValue(page, className, name) };
  variables.set(name, cell);
  return cell;
}

/** `arg%function:x` is another spelling of `arg%x`. */
export function withoutAlias(name: Name): Name {
  const { className, element } = name;
  if (className !== 'arg' || name.name !== 'function' || !element || element.startsWith('#')) return name;
  return ref('arg', foldName(plain(element)), '');
}

/** Its variables go, also for whoever has linked them. */
export function emptyClass(variables: Class): void {
  for (const cell of variables.values()) cell.table = undefined;
}

function listArguments(args: Class): Table {
  return Table.from([...args].flatMap(([name, { table }]) => (table ? [[name, textOf(table)] as const] : [])));
}
