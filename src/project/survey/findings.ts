import { toUnicode } from '../../text/bytes.js';
import type { Diagnostic } from '../../server/api.js';

/** Each once, in the order of files and lines. */
export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byKey = new Map<string, Diagnostic>();
  for (const each of diagnostics) {
    const key = `${each.file}:${each.line}:${each.column}:${each.message}`;
    if (!byKey.has(key)) byKey.set(key, each);
  }
  return [...byKey.values()].sort(
    (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column,
  );
}

/** A path as diagnostics and reports show it. */
export function shown(path: string): string {
  return toUnicode(path.slice(1));
}
