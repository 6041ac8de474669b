// The entry `ssic/ssi`: Apache's directives for migrated pages, and what the other dialects share with it.
export { compareIntegers, meansTrue, toLower, toUpper } from '../../apache/conditions.js';
export { inSubnet } from '../../apache/subnets.js';
export { echo, escapeHtml } from '../../ssi/encodings.js';
export * from './dates.js';
export * from './files.js';
export * from './text.js';
export * from './variables.js';
