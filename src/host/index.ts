export { createBuiltSite } from './built-site.js';
export { createGate } from './gate.js';
