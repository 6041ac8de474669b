// What the plain form must know of an operation, and an operator or a literal would not tell. No runtime has these.
import type { Builtin } from '../../../ir/builtin.js';

export function marker(name: string, implementation: Builtin['implementation']): Builtin {
  const parameters = [{ name: 'operands', type: 'unknown', arity: 'rest' }] as const;
  return {
    module: '',
    name,
    spellings: [],
    takesPage: false,
    parameters,
    returns: 'unknown',
    effects: [],
    implementation,
  };
}

const order = <Operand>(left: Operand, right: Operand): number => (left < right ? -1 : left > right ? 1 : 0);

/** Each gives -1, 0 or 1, and stands on the left of a comparison with 0. */
export const ORDERS = { String: marker('textOrder', order), Currency: marker('currencyOrder', order) };

export const DATE_LITERAL = marker('dateLiteral', (days: number) => days);
