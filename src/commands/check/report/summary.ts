import type { CheckReport } from '../check.js';
import { describeNeed } from '../../../project/survey/needs.js';

export type Finding = CheckReport['diagnostics'][number];

/** Errors first, and then the most frequent. */
export function findingsByCode({ diagnostics }: CheckReport): [code: string, findings: Finding[]][] {
  const isError = (findings: readonly Finding[]): number =>
    Number(findings.some(({ severity }) => severity === 'error'));
  return grouped(diagnostics.map((each) => [each.code, each])).sort(([, a], [, b]) => isError(b) - isError(a));
}

/** The dynamic pages under each thing that makes them so, in words. */
export function pagesByNeed({ pages }: CheckReport): [need: string, files: string[]][] {
  return grouped(pages.flatMap(({ file, needs }) => needs.map((need): [string, string] => [describeNeed(need), file])));
}

/** What to do next, in a sentence or two. */
export function adviceFor({ pages, repairs }: CheckReport): string[] {
  const dynamic = pages.filter(({ needs }) => needs.length > 0).length;
  const waiting = pages.filter(({ needs }) => needs.join() === 'site-url').length;
  const guarded = pages.filter(({ isProtected }) => isProtected).length;
  return [
    repairs.count > 0 && !repairs.isApplied && `ssic check --fix can repair ${repairs.count} of the broken directives.`,
    waiting > 0 && `Set "url" in the config, and ${waiting} more of the pages will be static.`,
    guarded > 0 && `Access rules protect ${guarded} of the pages, which an export leaves out.`,
    pages.length > 0 &&
      (dynamic === 0
        ? 'Every page is static: ssic export can write the site for any host.'
        : 'ssic export freezes the dynamic pages; ssic build keeps them as they are.'),
  ].filter((line) => line !== false);
}

/** The largest group first. */
export function grouped<Value>(pairs: readonly (readonly [string, Value])[]): [string, Value[]][] {
  const groups = new Map<string, Value[]>();
  for (const [key, value] of pairs) {
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(value);
  }
  return [...groups].sort(([, a], [, b]) => b.length - a.length);
}
