// The entry `ssic/basic`.
export { App } from './app.js';
export { type BasicArray, type Reference, assign, copy, dim, reference } from './arrays.js';
export { fc } from './constants.js';
export { Currency } from './currency.js';
export { Column, DBConnection, DBStatement } from './database.js';
export * from './dates.js';
export { Email } from './email.js';
export { endOfProgram, failure, unsupported } from './errors.js';
export { File } from './file.js';
export { type Returns, checkDepth, checkTime } from './limits.js';
export * from './numbers.js';
export { program } from './program.js';
export * from './text.js';
export { type TextFunctions, textFunctions } from './text-functions.js';
export { type Value, add, currency, double, long, multiply, subtract, toDate, toText, valueText } from './values.js';
