import { resolveUrl } from '../../../runtime/nginx/resolve.js';
import type { Directive } from '../ast.js';
import type { Context } from '../context.js';
import { knownDifference } from '../diagnostics.js';

/** The variables that a file sets and reads, each with the offset of its last use. */
type Uses = Readonly<Record<'sets' | 'reads', ReadonlyMap<string, number>>>;

const SETS = /<!--#\s*set\s[^>]{0,600}?var\s*=\s*["'](\w+)/g;
const READS = /<!--#\s*echo\s[^>]{0,600}?var\s*=\s*["'](\w+)|\$\{?(\w+)/g;

/**
 * nginx runs a plain `virtual` only when the including file ends. Warns where that shows: the rest of this file and the
 * included one share a variable that one of them sets.
 */
export function warnOfLateIncludes(directives: readonly Directive[], context: Context): void {
  const uses = new Map<string, Uses>();
  const usesOf = (path: string, read: () => string): Uses => {
    const known = uses.get(path) ?? usesIn(read());
    uses.set(path, known);
    return known;
  };
  for (const directive of directives) {
    const valueOf = (name: string): string | undefined =>
      directive.attributes.find((each) => each.name === name)?.value;
    const url = directive.name === 'include' ? valueOf('virtual') : undefined;
    if (url === undefined || valueOf('set') !== undefined || valueOf('wait')?.toLowerCase() === 'yes') continue;
    const at = context.at(directive);
    const [target] = context.resolve(resolveUrl, at.literal(url));
    if (!target || !('path' in target)) continue;
    const own = usesOf(context.source.path, () => context.source.text);
    const included = usesOf(target.path, () => context.options.site?.textOf(target.path) ?? '');
    const firstUsedLater = (names: Uses['sets'], offsets: Uses['sets']): string | undefined =>
      [...names.keys()].find((name) => (offsets.get(name) ?? 0) >= directive.end);
    const shared = firstUsedLater(included.reads, own.sets) ?? firstUsedLater(included.sets, own.reads);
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

function usesIn(text: string): Uses {
  return { sets: lastOffsets(text, SETS), reads: lastOffsets(text, READS) };
}

function lastOffsets(text: string, pattern: RegExp): Map<string, number> {
  return new Map(
    Array.from(text.matchAll(pattern), (match) => [(match[1] ?? match[2] ?? '').toLowerCase(), match.index]),
  );
}
