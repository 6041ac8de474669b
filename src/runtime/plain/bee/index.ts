// The entry `ssic/bee`.
export type { Text } from './bridge.js';
export * from './conversions.generated.js';
export type { Database, Names, Paging, Recoder } from './database.js';
export { type Dict, copy, dict, isSet, keyAtPadded, listOf, parseArray } from './dict.js';
export { type Grouped, type Matrix, group, newMatrix } from './matrix.js';
export { compare, equals, isTrue, numberOrText, toNumber, toText } from './operators.js';
export { BeePage, type Command } from './page.js';
export type { Stored } from './stored.js';
export { type Trusted, sql, trusted } from './trusted.js';
