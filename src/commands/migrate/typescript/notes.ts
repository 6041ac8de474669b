export { emitComment as lineComments } from '../../../backend/comments.js';

/** What starts each comment that asks for hand work. */
export const MARKER = 'TODO(ssic):';
