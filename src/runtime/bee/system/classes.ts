import { hasMarks, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import type { Name } from '../values/names.js';
import { Table } from '../values/table.js';
import { fileProperty } from './file.js';
import { formOf } from './form.js';
import { IDENTITY, sysVariable } from './sys.js';
import { uploadProperty } from './upload.js';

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
    case 'upload':
      return uploadProperty(page, name);
    case 'debug':
      return DEBUG_DEFAULTS.get(name)?.();
    default:
      return undefined;
  }
}

export function isReadOnly({ world }: PageContext, { className, name, element }: Name): boolean {
  if (className !== 'sys')
    return (
      className === 'file' || className === 'upload' || (className === 'debug' && (name === 'file' || name === 'line'))
    );
  if (name !== 'auth' || !element || element.startsWith('#')) return true;
  const key = plain(element).toLowerCase();
  // With AllowSetAuth a page may say who is logged in, but a visitor's key may not.
  return (
    IDENTITY.includes(key) &&
    ((key.endsWith('name') && key !== 'username') || hasMarks(element) || !world.settings.platform?.allowSetAuth)
  );
}
