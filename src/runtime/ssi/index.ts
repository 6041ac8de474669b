export * from './encodings.js';
export { setVariable } from './environment.js';
export * from './faults.js';
export { bounded, refuse } from './limits.js';
export * from './patterns.js';
export * from './sizes.js';
