import { carry, plain } from '../../marks.js';
import type { PageContext } from '../../page.js';
import { type CompiledPattern, compilePcre } from '../../regex/pattern.js';
import { checkTextSize } from '../limits.js';
import { badArgument } from '../problems.js';
import { Table } from '../table.js';

/** In PHP's `ereg`, `.` matches a line feed and `$` only the very end. */
const POSIX_FLAGS = 'sD';

/**
 * Whether the regular expression matches somewhere in the input.
 *
 * @builtin acts throws
 * @conversion
 * @basis documented
 * @example ${=order 66|foundre:[[:digit:]]+$} => 1
 */
export function foundre(page: PageContext, input: string, pattern: string = ''): boolean {
  return Boolean(compiled(page, pattern, POSIX_FLAGS)?.exec(plain(input)));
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
  const captures = compiled(page, pattern, POSIX_FLAGS)?.exec(plain(input));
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
  let [result, done] = ['', 0];
  for (const { index, captures } of compiled(page, pattern, '')?.findAll(plain(input)) ?? []) {
    result +=
      input.slice(done, index) +
      replacement.replace(/[$\\](\d\d?)|\$\{(\d\d?)\}/g, (_, bare?: string, braced?: string) =>
        carry(captures[Number(bare ?? braced)] ?? '', input),
      );
    done = index + (captures[0]?.length ?? 0);
    checkTextSize(page, result.length);
  }
  return result + input.slice(done);
}

/** A pattern that is blank or not valid matches nothing. */
function compiled(page: PageContext, source: string, flags: string): CompiledPattern | undefined {
  const pattern = source === '' ? undefined : compilePcre(plain(source), flags);
  if (!(pattern instanceof Error)) return pattern;
  page.report(badArgument(source, pattern.message), page.place);
  return undefined;
}
