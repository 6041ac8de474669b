export { createBuiltSite } from './built-site.js';
