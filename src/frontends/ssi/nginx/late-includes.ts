import { resolveUrl } from '../../../runtime/nginx/resolve.js';
import type { Directive } from '../ast.js';
import type { Context } from '../context.js';
import { knownDifference } from '../diagnostics.js';

const SETS = /<!--#\s*set\s[^>]*?var\s*=\s*["'](\w+)/g;
const READS = /<!--#\s*echo\s[^>]*?var\s*=\s*["'](\w+)|\$\{?(\w+)/g;

/**
 * nginx runs a plain `virtual` only when the including file ends. Warns where that shows: the rest of this file and the
 * included one share a variable that one of them sets.
 */
export function warnOfLateIncludes(directives: readonly Directive[], context: Context): void {
  const [lastSet, lastRead] = [lastOffsets(context.source.text, SETS), lastOffsets(context.source.text, READS)];
  for (const directive of directives) {
    const valueOf = (name: string): string | undefined =>
      directive.attributes.find((each) => each.name === name)?.value;
    const url = directive.name === 'include' ? valueOf('virtual') : undefined;
    if (url === undefined || valueOf('set') !== undefined || valueOf('wait')?.toLowerCase() === 'yes') continue;
    const at = context.at(directive);
    const [target] = context.resolve(resolveUrl, at.literal(url));
    const text = (target && 'path' in target && context.options.site?.textOf(target.path)) || '';
    const firstUsedLater = (pattern: RegExp, offsets: ReadonlyMap<string, number>): string | undefined =>
      [...lastOffsets(text, pattern).keys()].find((name) => (offsets.get(name) ?? 0) >= directive.end);
    const shared = firstUsedLater(READS, lastSet) ?? firstUsedLater(SETS, lastRead);
    if (shared) {
      context.note(
        at,
        knownDifference(
          `nginx runs this include after the rest of the file, which shares "${shared}" with it.`,
          'Here it runs in its place.',
        ),
      );
    }
  }
}

function lastOffsets(text: string, pattern: RegExp): Map<string, number> {
  return new Map(
    Array.from(text.matchAll(pattern), (match) => [(match[1] ?? match[2] ?? '').toLowerCase(), match.index]),
  );
}
