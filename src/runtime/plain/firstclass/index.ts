// The entry `ssic/firstclass`: FirstClass's own commands for migrated pages. The rest are in `ssic/ssi`.
export { list } from '../../firstclass/functions.js';
export { divide, divisor, isTrue, multiply, plus, remainder, subtract, toInteger } from '../../firstclass/operators.js';
export * from './commands.js';
export * from './functions.js';
