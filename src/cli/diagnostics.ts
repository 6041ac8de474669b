import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as CodeFrame from '@babel/code-frame';
import { toUnicode } from '../runtime/bytes.js';
import type { Diagnostic } from '../server/api.js';
import { colours, printable, say } from './terminal.js';

const WIDTH = 110;
/** Columns of a long line to keep ahead of the fault. */
const LEAD = 30;

/** With a `root`, each diagnostic gets a frame of its template. */
export function sayDiagnostics(diagnostics: readonly Diagnostic[], root: string | undefined): void {
  let shown: { file: string; lines: string[] } | undefined;
  for (const diagnostic of diagnostics) {
    const { severity, code, message, hint, file, line, column, length } = diagnostic;
    const paint = severity === 'error' ? colours.red : colours.yellow;
    say(
      `${colours.bold(`${printable(file)}:${line}:${column}`)}: ${paint(`${severity}[${code}]`)}: ${printable(message)}`,
    );
    // What was skipped may be a link that leads out of the site, and must not be read.
    if (root !== undefined && code !== 'skipped-file') {
      if (shown?.file !== file) shown = { file, lines: linesOf(join(root, file)) };
      const text = shown.lines[line - 1];
      if (text) say(frame(toUnicode(text), line, column, length ?? 1, paint));
    }
    if (hint) say(`  ${colours.cyan('hint')}: ${printable(hint)}`);
  }
}

/** The old servers lived with the faults of SSI, so those fail a command only when it is `strict`. */
export function exitCodeFor(diagnostics: readonly Diagnostic[], strict = false): number {
  return diagnostics.some(({ severity, code }) => severity === 'error' && (strict || !/^(ssi|nginx)-/.test(code)))
    ? 1
    : 0;
}

function frame(text: string, line: number, column: number, length: number, paint: (text: string) => string): string {
  const { codeFrameColumns } = createRequire(import.meta.url)('@babel/code-frame') as typeof CodeFrame;
  const start = column + length > WIDTH ? Math.max(0, column - 1 - LEAD) : 0;
  const clipped = `${start > 0 ? '…' : ''}${printable(text.slice(start, start + WIDTH))}${text.length > start + WIDTH ? '…' : ''}`;
  const first = column - start + (start > 0 ? 1 : 0);
  const location = {
    start: { line, column: first },
    end: { line, column: Math.min(first + length, clipped.length + 1) },
  };
  return codeFrameColumns('\n'.repeat(line - 1) + clipped, location, { linesAbove: 0, linesBelow: 0 }).replace(
    /\^+$/,
    paint,
  );
}

function linesOf(path: string): string[] {
  try {
    return readFileSync(path, 'latin1')
      .replace(/^\xef\xbb\xbf/, '')
      .split(/\r\n?|\n/);
  } catch {
    return [];
  }
}
