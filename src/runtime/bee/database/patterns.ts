import { isOneByte } from '../../regex/byte-set.js';
import { readPattern } from '../../regex/read.js';
import { type Node, childrenOf, writtenCopies } from '../../regex/tree.js';
import { Failure } from '../platform/command.js';

const MAX_LENGTH = 200;
/** SQLite's time for each byte of each row is the square of the breadth, and nothing else runs meanwhile. */
const MAX_BREADTH = 40;

const CLASSES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    alnum: 'a-z0-9',
    alpha: 'a-z',
    blank: ' \\t',
    cntrl: '\\x01-\\x1f\\x7f',
    digit: '0-9',
    graph: '!-~',
    lower: 'a-z',
    print: ' -~',
    punct: '!-/:-@\\x5b-`{-~',
    space: ' \\t\\n\\r\\f\\v',
    upper: 'a-z',
    xdigit: '0-9a-f',
  }),
);
const TOKEN = /\[\[:[<>]:\]\]|\\[^]|\[(\^?)(\]?(?:\[:\w+:\]|[^\]]){0,1000})\]|[a-z]/gi;
const MEMBER = /\\x..|\\[^]|([a-z])-([a-z])|[^]-[^]|([a-z])/gi;

/** The database runs a search, out of reach of our engines. So a visitor's pattern must be cheap for any of them. */
export function checkVisitorsPattern(pattern: string): void {
  if (pattern.length > MAX_LENGTH)
    throw new Failure(`The pattern is too long: a visitor's may have ${MAX_LENGTH} bytes.`);
  if (/\\[1-9gk]|\(\?/.test(pattern) || breadthOf(treeOf(pattern)) > MAX_BREADTH)
    throw new Failure('The pattern could take too long.');
}

/** A MySQL pattern for SQLite's `regexp`, which knows no classes and always minds case. */
export function forSqlite(pattern: string): string {
  return pattern.replace(TOKEN, (token, negation: string | undefined, members: string | undefined) => {
    if (/^\[\[:[<>]/.test(token)) return '\\b';
    if (members === undefined) return token.length === 1 ? `[${token}${otherCase(token)}]` : token;
    const set = members
      .replace(/^\]/, '\\]')
      .replace(/\[:(\w+):\]/g, (all, name: string) => CLASSES.get(name) ?? all)
      .replace(MEMBER, (member, from?: string, to?: string, letter?: string) => {
        const isRange = from !== undefined && to !== undefined && from < 'a' === to < 'a';
        return isRange || letter ? member + member.replace(/[a-z]/gi, otherCase) : member;
      })
      .replace(/(?<!\\)-$|^-/g, '\\x2d');
    return `[${negation}${set}]`;
  });
}

function otherCase(letter: string): string {
  return String.fromCharCode(letter.charCodeAt(0) ^ 0x20);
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
