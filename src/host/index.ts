export { createBuiltSite } from './built-site.js';
export { createGate, createPlainGate } from './gate.js';
export { loadShards } from './shards.js';
