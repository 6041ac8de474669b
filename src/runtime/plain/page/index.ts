// The entry `ssic/page`.
export { type Codec, type CodecOptions, codecFor } from '../../../text/codec.js';
export { escapeHtml } from './escape.js';
export { type Fields, Page } from './page.js';
