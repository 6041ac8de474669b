import { toUnicode } from '../../text/bytes.js';
import type { Diagnostic } from '../../server/api.js';

/** Each once, in the order of files and lines. */
export function distinct<Each extends Diagnostic>(diagnostics: readonly Each[]): Each[] {
  const byKey = new Map<string, Each>();
  for (const each of diagnostics) {
    const key = keyOf(each);
    if (!byKey.has(key)) byKey.set(key, each);
  }
  return [...byKey.values()].sort(
    (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column,
  );
}

export function keyOf({ file, line, column, message }: Diagnostic): string {
  return `${file}:${line}:${column}:${message}`;
}

/** A path as diagnostics and reports show it. */
export function shown(path: string): string {
  return toUnicode(path.slice(1));
}
