import { carry, hasMarks, mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import type { CompiledPattern } from '../../regex/compiled-pattern.js';
import { boundsOf, compilePcre, compileVisitorsPcre } from '../../regex/pattern.js';
import { checkTextSize } from '../limits.js';
import { badArgument } from '../problems.js';
import { Table } from '../values/table.js';

/** In PHP's `ereg`, `.` matches a line feed and `$` only the very end. */
export const POSIX_FLAGS = 'sD';
/** What the engine holds for each `+` of two strings, until their sum is read. */
const BYTES_OF_JOIN = 32;

/**
 * Whether the regular expression matches somewhere in the input.
 *
 * @builtin acts throws
 * @conversion
 * @basis documented
 * @example ${=order 66|foundre:[[:digit:]]+$} => 1
 */
export function foundre(page: PageContext, input: string, pattern: string = ''): boolean {
  return Boolean(compiled(page, pattern, POSIX_FLAGS)?.exec(plain(input), boundsOf(page, page.place)));
}

/**
 * Ten elements: what the regular expression matched, and then its groups. With no match, an empty array.
 *
 * @builtin acts throws
 * @conversion
 * @basis documented
 * @example <bee var=m value="on 4 May" conv="match:([0-9]+) (.*)">${m:2} ${m:1} of ${#m} => May 4 of 10
 */
export function match(page: PageContext, input: string, pattern: string = ''): Table {
  const captures = compiled(page, pattern, POSIX_FLAGS)?.exec(plain(input), boundsOf(page, page.place));
  return Table.list(captures ? Array.from({ length: 10 }, (_, number) => carry(captures[number] ?? '', input)) : []);
}

/**
 * A wildcard pattern, with `*` and `?`, as an anchored regular expression.
 *
 * @builtin pure
 * @conversion
 * @basis documented; `?` and the escaping of other characters are inferred
 * @example ${=img?.*|regexp} => ^img.\..*$
 */
export function regexp(input: string): string {
  const source = plain(input).replace(
    /[$()*+.?[\\\]^{|}]/g,
    (character) => ({ '*': '.*', '?': '.' })[character] ?? `\\${character}`,
  );
  return carry(`^${source}$`, input);
}

/**
 * Replaces each match of the regular expression. `$1` or `\1` in `replacement` stands for a group, and `$0` for the match.
 *
 * @builtin acts throws
 * @conversion
 * @basis documented; `$0` and `\1` are inferred from PHP
 * @example ${=2003-04|replacere:([0-9]+)-([0-9]+),$2/$1} => 04/2003
 */
export function replacere(page: PageContext, input: string, pattern: string = '', replacement: string = ''): string {
  // Texts, with the reference to a group between each two.
  const pieces = replacement.split(/([$\\]\d\d?|\$\{\d\d?\})/);
  const groups = pieces.map((piece, index) => (index % 2 === 0 ? undefined : Number(piece.replace(/\D/g, ''))));
  const isMarked = hasMarks(input);
  let [result, done] = ['', 0];
  for (const found of compiled(page, pattern, '')?.findAll(plain(input), boundsOf(page, page.place)) ?? []) {
    result += input.slice(done, found.index);
    for (const [index, group] of groups.entries()) {
      const text = (group === undefined ? pieces[index] : found[group]) ?? '';
      checkTextSize(page, result.length + text.length);
      page.allocate(BYTES_OF_JOIN + text.length);
      result += isMarked && group !== undefined ? mark(text) : text;
    }
    done = found.index + (found[0]?.length ?? 0);
  }
  return result + input.slice(done);
}

/** A pattern that is blank, not valid or refused matches nothing. */
function compiled(page: PageContext, source: string, flags: string): CompiledPattern | undefined {
  if (source === '') return undefined;
  const pattern = hasMarks(source) ? compileVisitorsPcre(page, plain(source), flags) : compilePcre(source, flags);
  if (!(pattern instanceof Error)) return pattern;
  page.report(badArgument(source, pattern.message), page.place);
  return undefined;
}
