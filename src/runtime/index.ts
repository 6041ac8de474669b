export { utf8 } from '../text/bytes.js';
export { type Encoding, type TextTag, encoded } from '../text/encoded.js';
export type { Template } from './core/files.js';
export type { PageContext } from './core/page.js';
