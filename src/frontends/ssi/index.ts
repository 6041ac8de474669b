export { apacheFrontend, legacyFrontend } from './apache/lower.js';
export { syntaxOf } from './apache/syntax.js';
export { firstClassFrontend } from './firstclass/lower.js';
export { nginxFrontend } from './nginx/lower.js';
