import { toUnicode } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';

const ZONE = 14;
/** How much output waits before it goes to a terminal that nobody watches, or to the log without its line end. */
const BUFFER = 16_384;

interface Stream {
  column: number;
  /** The start of a line that the log has yet to get. */
  pending: string;
}

type LogName = 'Console' | 'Report' | 'Debug';

const newStream = (): Stream => ({ column: 0, pending: '' });
const newLogs = (): Record<LogName, Stream> => ({ Console: newStream(), Report: newStream(), Debug: newStream() });

/**
 * Each text after the first starts in the next zone.
 * @builtin writes acts
 */
export function printAt(page: PageContext, place: string, ...texts: readonly string[]): void {
  page.place = place;
  print(page, ...texts);
}

/** @builtin writes acts */
export function printLineAt(page: PageContext, place: string, ...texts: readonly string[]): void {
  page.place = place;
  printLine(page, ...texts);
}

/** @builtin writes acts */
export function print(page: PageContext, ...texts: readonly string[]): void {
  emit(page, layOut(page.state(newStream), texts, ''));
}

/** @builtin writes acts */
export function printLine(page: PageContext, ...texts: readonly string[]): void {
  emit(page, layOut(page.state(newStream), texts, '\n'));
}

/** @builtin acts */
export function log(page: PageContext, name: LogName, ...texts: readonly string[]): void {
  const stream = page.state(newLogs)[name];
  record(page, stream, layOut(stream, texts, ''));
}

/** @builtin acts */
export function logLine(page: PageContext, name: LogName, ...texts: readonly string[]): void {
  const stream = page.state(newLogs)[name];
  record(page, stream, layOut(stream, texts, '\n'));
}

/**
 * Any of those, with more texts than a call can have arguments.
 * @builtin writes acts
 */
export function printList(
  page: PageContext,
  name: 'Print' | LogName,
  texts: readonly string[],
  end: string,
  place: string,
): void {
  page.place = place;
  if (name === 'Print') return emit(page, layOut(page.state(newStream), texts, end));
  const stream = page.state(newLogs)[name];
  record(page, stream, layOut(stream, texts, end));
}

/** @builtin state */
export function isDebugging(page: PageContext): boolean {
  return page.world.settings.basic?.debug === true;
}

/** Sends what has been printed to the terminal, if there is one. */
export function flush(page: PageContext): void {
  const terminal = page.world.ports?.terminal;
  if (!terminal || page.output === '') return;
  const text = page.output;
  page.output = '';
  terminal.write(text);
}

/** One whole line, for the log or the terminal's error stream. */
export function announce(page: PageContext, line: string): void {
  record(page, newStream(), `${line}\n`);
}

/** Gives the log the lines that were left unfinished. */
export function finishLogs(page: PageContext): void {
  for (const stream of Object.values(page.state(newLogs))) if (stream.pending !== '') record(page, stream, '\n');
}

function emit(page: PageContext, text: string): void {
  page.write(text);
  const terminal = page.world.ports?.terminal;
  if (terminal && (terminal.isLive || page.output.length > BUFFER)) flush(page);
}

function record(page: PageContext, stream: Stream, text: string): void {
  const terminal = page.world.ports?.terminal;
  page.isRepeatable = false;
  flush(page);
  if (terminal) return terminal.writeError(text);
  const lines = (stream.pending + text).split(/\r\n?|\n/);
  const rest = lines.pop() ?? '';
  if (rest.length > BUFFER) lines.push(rest);
  stream.pending = rest.length > BUFFER ? '' : rest;
  for (const line of lines) page.world.log(toUnicode(line));
}

function layOut(stream: Stream, texts: readonly string[], end: string): string {
  let line = '';
  texts.forEach((text, index) => {
    const gap = index > 0 ? ZONE - (stream.column % ZONE) : 0;
    line += ' '.repeat(gap) + text;
    if (end !== '' && index === texts.length - 1) return;
    const lastBreak = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'));
    stream.column = lastBreak < 0 ? stream.column + gap + text.length : text.length - lastBreak - 1;
  });
  if (end !== '') stream.column = 0;
  return line + end;
}
