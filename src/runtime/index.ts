export { utf8 } from './bytes.js';
export { type Encoding, type TextTag, encoded } from './encoded.js';
export type { Template } from './files.js';
export type { PageContext } from './page.js';
