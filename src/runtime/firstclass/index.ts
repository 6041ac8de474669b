export * from './files.js';
export * from './functions.js';
export * from './operators.js';
export { computedKey, computedPattern, pattern, searchKey } from './pattern.js';
export * from './settings.js';
export * from './tags.js';
export * from './variables.js';
export { templateSet } from './template-set.js';
