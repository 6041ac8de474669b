import { GLOBAL, type Type as IrType, named } from '../../../ir/types.js';
import type { RecordType, Type } from './types.js';

const imported = (name: string, ...args: readonly IrType[]): IrType => named(name, 'ssic/runtime/fcbasic', ...args);

const CLASSES: Readonly<Record<string, string>> = {
  DBConnection: 'Connection',
  DBStatement: 'Statement',
  Email: 'Email',
  File: 'BasicFile',
};

/** The type of the object that holds the module-level variables. */
export const GLOBALS = named('$Globals');

/** A number, which the plain form can tell from others. */
export const DAYS = named('number', GLOBAL);

/** The type that a value has in compiled code. One that is passed `isBoxed` comes in `{ value }`. */
export function annotationOf(type: Type, isBoxed = false): IrType {
  if (isBoxed) return imported('Reference', annotationOf(type));
  switch (type.kind) {
    case 'Long':
    case 'Double':
      return 'number';
    case 'Date':
      return DAYS;
    case 'Currency':
      return 'bigint';
    case 'String':
      return 'string';
    case 'Value':
      return imported('Dynamic');
    case 'Array':
      return imported('BasicArray', annotationOf(type.item));
    case 'Record':
      return named(interfaceOf(type));
    case 'Object': {
      const name = CLASSES[type.name];
      return name === undefined ? 'unknown' : imported(name);
    }
    default:
      return type.kind === 'Nothing' ? 'void' : 'unknown';
  }
}

/** A type of a procedure's own has that procedure's name in its own. */
export function interfaceOf({ create }: Pick<RecordType, 'create'>): string {
  return create.slice('new '.length);
}
