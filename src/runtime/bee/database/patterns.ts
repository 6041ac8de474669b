import { isOneByte } from '../../regex/byte-set.js';
import { readPattern } from '../../regex/read.js';
import { type Node, childrenOf, writtenCopies } from '../../regex/tree.js';
import { Failure } from '../platform/command.js';

const MAX_LENGTH = 200;
/** SQLite's time for each byte of each row is the square of the breadth, and nothing else runs meanwhile. */
const MAX_BREADTH = 40;

/** The database runs a search, out of reach of our engines. So a visitor's pattern must be cheap for any of them. */
export function checkVisitorsPattern(pattern: string): void {
  if (pattern.length > MAX_LENGTH)
    throw new Failure(`The pattern is too long: a visitor's may have ${MAX_LENGTH} bytes.`);
  if (/\\[1-9gk]|\(\?/.test(pattern) || breadthOf(treeOf(pattern)) > MAX_BREADTH)
    throw new Failure('The pattern could take too long.');
}

function treeOf(pattern: string): Node {
  try {
    // To SQLite, unlike PCRE, this is a count.
    return readPattern(pattern.replaceAll('{,', '{0,'), 's').root;
  } catch (error) {
    throw new Failure(`The pattern cannot be used: ${(error as Error).message}.`);
  }
}

/** In about how many places of the pattern a search can be at once. Plain text counts for nothing, as it soon fails. */
function breadthOf(node: Node): number {
  const inner = childrenOf(node).reduce((sum, child) => sum + breadthOf(child), 0);
  if (node.kind === 'Bytes') return Number(!isOneByte(node.set));
  if (node.kind === 'Repeat') return Math.max(inner, 1) * writtenCopies(node);
  return node.kind === 'Choice' ? inner + node.parts.length : inner;
}
