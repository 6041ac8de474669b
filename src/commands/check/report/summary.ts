import { describeNeed } from '../../../project/survey/needs.js';
import { counted, someOf } from '../../../text/words.js';
import type { CheckReport } from '../check.js';
import type { Finding } from '../finding.js';
import { groupBy } from '../group-by.js';
import { MEANINGS } from './meanings.generated.js';

/** The findings of one code and severity. */
export interface Kind {
  readonly code: string;
  readonly severity: Finding['severity'];
  /** What holds for all of them, in a sentence. */
  readonly title: string;
  readonly count: number;
  /** Findings with the same message have one cause. The cause that reaches most pages comes first. */
  readonly causes: readonly Cause[];
}

export interface Cause {
  readonly findings: readonly [Finding, ...Finding[]];
  /** The pages that have it, or that include a file which has. */
  readonly pages: readonly string[];
}

/** A note on our own knowledge of the old server, which the owner cannot act on. The config can make it an error. */
export function isGuess({ code, severity }: Finding): boolean {
  return code === 'inferred-rule' && severity === 'warning';
}

export function titleOf(code: string): string {
  return MEANINGS[code]?.split(/(?<=\.) /)[0] ?? code;
}

/** Errors first, and then the most frequent. */
export function kindsOf(findings: readonly Finding[]): Kind[] {
  const kinds = [...groupBy(findings, ({ code, severity }) => `${severity} ${code}`).values()].map((all): Kind => {
    const { code, severity } = all[0] as Finding;
    const causes = Array.from(groupBy(all, ({ message }) => message).values(), (same) => ({
      findings: same as [Finding, ...Finding[]],
      pages: pagesOf(same),
    }));
    causes.sort((a, b) => b.pages.length - a.pages.length);
    return { code, severity, title: titleOf(code), count: all.length, causes };
  });
  return kinds.sort((a, b) => a.severity.localeCompare(b.severity) || b.count - a.count);
}

export function pagesOf(findings: readonly Finding[]): string[] {
  return [...new Set(findings.flatMap(({ file, pages }) => pages ?? file))];
}

/** The dynamic pages under each thing that makes them so, in words. The largest group comes first. */
export function pagesByNeed({ pages }: CheckReport): [need: string, files: string[]][] {
  const pairs = pages.flatMap(({ file, needs }) => needs.map((need) => ({ file, need: describeNeed(need) })));
  return Array.from(
    groupBy(pairs, ({ need }) => need),
    ([need, all]): [string, string[]] => [need, all.map(({ file }) => file)],
  ).sort(([, a], [, b]) => b.length - a.length);
}

export function totalsOf({ diagnostics }: CheckReport): { errors: number; warnings: number } {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  return { errors, warnings: diagnostics.length - errors - diagnostics.filter(isGuess).length };
}

/** All the guesses in one sentence. Nothing, if there are none. */
export function guessesOf({ diagnostics }: CheckReport): string | undefined {
  const names = diagnostics.filter(isGuess).map(({ message }) => /"(.+?)"/.exec(message)?.[1] ?? '');
  if (names.length === 0) return undefined;
  return `The manuals leave details open for ${counted(names.length, 'function')} that the site uses (${someOf(names)}), so ssic follows its best guess.`;
}
