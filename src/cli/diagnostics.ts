import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_LIMITS } from '../runtime/core/limits.js';
import type { Diagnostic } from '../server/api.js';
import { linesForDisplay } from '../project/files/source-text.js';
import { colours, printable, say } from './terminal.js';

const WIDTH = 110;
/** Columns of a long line to keep ahead of the fault. */
const LEAD = 30;
/** What takes two cells of a terminal: East Asian scripts, full-width forms and emoji. */
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\p{Emoji_Presentation}]/gu;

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
      if (text) say(frame(text, line, column, length ?? 1, paint));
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
  const start = column + length > WIDTH ? Math.max(0, column - 1 - LEAD) : 0;
  const characters = charactersOf(text, start, WIDTH + 1);
  const part = (from: number, to: number): string => printable(characters.slice(from, Math.min(to, WIDTH)).join(''));
  const first = column - 1 - start;
  const before = `${start > 0 ? '…' : ''}${part(0, first)}`;
  const marker = paint('^'.repeat(Math.max(widthOf(part(first, first + length)), 1)));
  return [
    `> ${line} | ${before}${part(first, WIDTH)}${characters.length > WIDTH ? '…' : ''}`,
    `  ${' '.repeat(String(line).length)} | ${' '.repeat(widthOf(before))}${marker}`,
  ].join('\n');
}

/** A column is a code point. A line can be megabytes long, so it is not split as a whole. */
function charactersOf(text: string, start: number, count: number): string[] {
  const offset = /[\u{10000}-\u{10ffff}]/u.test(text)
    ? (new RegExp(`^.{0,${start}}`, 'su').exec(text)?.[0].length ?? 0)
    : start;
  return Array.from(text.slice(offset, offset + 2 * count)).slice(0, count);
}

function widthOf(text: string): number {
  return text
    .replace(/[\p{Mn}\p{Cf}]/gu, '')
    .replace(WIDE, '--')
    .replace(/./gsu, '-').length;
}

function linesOf(path: string): string[] {
  try {
    return statSync(path).size > DEFAULT_LIMITS.fileBytes ? [] : linesForDisplay(readFileSync(path, 'latin1'));
  } catch {
    return [];
  }
}
