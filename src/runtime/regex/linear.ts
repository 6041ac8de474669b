// Runs a pattern on re2js, whose time is the length of the text times the size of the pattern at worst.
import type { RE2JS } from 're2js';
import { overlap, range, rangesOf } from './byte-set.js';
import { loadRe2js } from './load-re2js.cjs';
import type { Match } from './match.js';
import { type Syntax, sourceOf } from './translate.js';
import { type Assertion, type Node, type Tree, childrenOf, mayPassEmpty, someNode, writtenCopies } from './tree.js';

/** `isExact` is false where PCRE agrees that no match starts earlier, and may differ in the rest. */
export type LinearSearch = (from: number) => { readonly match: Match; readonly isExact: boolean } | null;

/** re2js refuses counts, and products of nested counts, above this. */
const MAX_COPIES = 1000;
/** Each can come to hold 8 MB of states. */
const MAX_COMPILED = 8;
/** re2js has a `$` for every line and none for the last. So for that, the other line feeds are disguised as this. */
const INNER_LINE_FEED = '\u010a';

const SYNTAX: Syntax = {
  bytes({ set }) {
    const ranges = rangesOf(set).map(([from, to]) => `\\x{${from.toString(16)}}-\\x{${to.toString(16)}}`);
    // With an empty class it would drop the groups around it. This character is in no text.
    return `[${ranges.join('') || '\u0100'}${overlap(set, range(10, 10)) ? INNER_LINE_FEED : ''}]`;
  },
  assertions: {
    start: '\\A',
    end: '\\z',
    lineStart: '(?m:^)',
    lineEnd: '(?m:$)',
    lastLineEnd: '(?m:$)',
    boundary: '\\b',
    noBoundary: '\\B',
  },
};

const compiled = new Map<Tree, RE2JS>();

/** What a pattern has that re2js cannot take, if anything. */
export function obstacleIn({ root }: Tree): string | undefined {
  const has = (kind: Node['kind']): boolean => someNode(root, (node) => node.kind === kind);
  if (has('Backreference')) return 'a backreference';
  if (has('Look')) return 'a lookahead or a lookbehind';
  if (has('Atomic')) return 'an atomic group or a possessive repeat';
  if (copiesIn(root) > MAX_COPIES) return `counts that come to more than ${MAX_COPIES}`;
  const mixesModes = asserts(root, 'lastLineEnd') && (asserts(root, 'lineStart') || asserts(root, 'lineEnd'));
  return mixesModes ? 'anchors for both each line and the last' : undefined;
}

/** For a pattern with no obstacle. */
export function linearSearch(tree: Tree, subject: string): LinearSearch {
  const { root, groupCount } = tree;
  const regex = compile(tree);
  const text = asserts(root, 'lastLineEnd') ? withLastLineFeedOnly(subject) : subject;
  // Whether there is a match at all is found many times faster than where it is.
  if (!regex.test(text)) return () => null;
  const matcher = regex.matcher(text);
  const passesEmpty = someNode(root, mayPassEmpty);
  // For PCRE, no line starts after the last line feed.
  const seesExtraLine = subject.endsWith('\n') && asserts(root, 'lineStart');
  return (from) => {
    if (!matcher.find(from)) return null;
    const captures = Array.from({ length: groupCount + 1 }, (_, group) =>
      matcher.start(group) < 0 ? undefined : subject.slice(matcher.start(group), matcher.end(group)),
    );
    const isExact = !passesEmpty && !(seesExtraLine && matcher.end() === subject.length);
    return { match: Object.assign(captures, { index: matcher.start() }), isExact };
  };
}

function compile(tree: Tree): RE2JS {
  const regex = compiled.get(tree) ?? loadRe2js().RE2JS.compile(sourceOf(tree.root, SYNTAX));
  if (!compiled.has(tree) && compiled.size >= MAX_COMPILED) compiled.clear();
  compiled.set(tree, regex);
  return regex;
}

function withLastLineFeedOnly(subject: string): string {
  const pieces: string[] = [];
  const end = subject.length - 1;
  // In pieces, since a replacement holds a record of every match until it is done.
  for (let start = 0; start < end; start += 65_536)
    pieces.push(
      subject
        .slice(start, Math.min(start + 65_536, end))
        .split('\n')
        .join(INNER_LINE_FEED),
    );
  return pieces.join('') + subject.slice(-1);
}

function asserts(root: Node, at: Assertion['at']): boolean {
  return someNode(root, (node) => node.kind === 'Assertion' && node.at === at);
}

function copiesIn(node: Node): number {
  const inner = childrenOf(node).reduce((most, child) => Math.max(most, copiesIn(child)), 1);
  return node.kind === 'Repeat' ? inner * writtenCopies(node) : inner;
}
