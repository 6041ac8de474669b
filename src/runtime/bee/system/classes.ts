import { plain } from '../../marks.js';
import type { PageContext } from '../../page.js';
import type { Name } from '../names.js';
import { Table } from '../table.js';
import { fileProperty } from './file.js';
import { formOf } from './form.js';
import { sysVariable } from './sys.js';

/** The parts of `sys%auth` that say who is logged in. */
const IDENTITY = ['username', 'user', 'realm', 'accesslevel', 'loginname', 'accesslevelname'];
const DEBUG_DEFAULTS: ReadonlyMap<string, () => Table> = new Map([
  ['active', () => Table.of('1')],
  ['trace', () => Table.of('0')],
  ['function', () => Table.from([['time', '0']])],
]);

/** What a variable holds when it is first used. Computing it only then keeps pages from depending on the request. */
export function startingValue(page: PageContext, className: string, name: string): Table | undefined {
  switch (className) {
    case 'sys':
      return sysVariable(page, name);
    case 'form':
      return formOf(page).fields.get(name)?.copy();
    case 'file':
      return fileProperty(page, name);
    case 'debug':
      return DEBUG_DEFAULTS.get(name)?.();
    default:
      return undefined;
  }
}

export function isReadOnly({ className, name, element }: Name): boolean {
  if (className === 'sys')
    return name !== 'auth' || !element || element.startsWith('#') || IDENTITY.includes(plain(element).toLowerCase());
  return className === 'file' || (className === 'debug' && (name === 'file' || name === 'line'));
}
