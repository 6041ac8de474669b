import type { Annotation } from '../../../ir/annotation.js';
import type { Type } from './types.js';

const imported = (name: string, argument?: Annotation): Annotation => ({
  kind: 'imported',
  module: 'ssic/runtime/fcbasic',
  name,
  argument,
});

const CLASSES: Readonly<Record<string, string>> = {
  DBConnection: 'Connection',
  DBStatement: 'Statement',
  Email: 'Email',
  File: 'BasicFile',
};

/** The type that a value has in compiled code. One that is passed `isBoxed` comes in `{ value }`. */
export function annotationOf(type: Type, isBoxed = false): Annotation | undefined {
  if (isBoxed) return imported('Reference', annotationOf(type));
  switch (type.kind) {
    case 'Long':
    case 'Double':
    case 'Date':
      return 'number';
    case 'Currency':
      return 'bigint';
    case 'String':
      return 'string';
    case 'Value':
      return imported('Dynamic');
    case 'Array':
      return imported('BasicArray', annotationOf(type.item));
    case 'Record':
      return { kind: 'made', name: type.name, procedure: type.create };
    case 'Object': {
      const name = CLASSES[type.name];
      return name === undefined ? undefined : imported(name);
    }
    default:
      return undefined;
  }
}
