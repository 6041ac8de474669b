export * from './includes.js';
export * from './output.js';
export * from './variables.js';
