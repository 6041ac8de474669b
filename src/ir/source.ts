import { wideCharactersIn } from './encoding.js';
import { Offsets } from './offsets.js';

/** A stretch of a template. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

const BYTE_ORDER_MARK = '\xef\xbb\xbf';

/** A template's path from the site's root, with a leading slash, and its text. Both hold one code unit per byte. */
export class Source {
  readonly path: string;
  readonly text: string;
  #lineStarts: Offsets | undefined;
  #trailBytes: Offsets | undefined;

  constructor(path: string, text: string) {
    this.path = path;
    this.text = text;
  }

  span(start = 0, end = this.text.length): Span {
    return { source: this, start, end };
  }

  /** Columns count as an editor does: a character of several bytes is one, and a byte order mark is none. */
  position(offset: number): Position {
    const starts = (this.#lineStarts ??= findLineStarts(this.text));
    const trailBytes = (this.#trailBytes ??= findTrailBytes(this.text));
    const line = starts.countBelow(offset + 1);
    const start = starts.at(line - 1);
    return { line, column: offset - start - (trailBytes.countBelow(offset) - trailBytes.countBelow(start)) + 1 };
  }
}

/** `line:column`, the form in which compiled code names a place in its template. */
export function placeOf({ source, start }: Span): string {
  const { line, column } = source.position(start);
  return `${line}:${column}`;
}

/** The same for a module that was made from several files: a place outside `home` starts with its path. */
export function placeIn(home: Source, span: Span): string {
  return span.source.path === home.path ? placeOf(span) : `${span.source.path}:${placeOf(span)}`;
}

function findLineStarts(text: string): Offsets {
  const starts = new Offsets();
  starts.push(0);
  if (text.includes('\r')) for (const match of text.matchAll(/\r\n?|\n/g)) starts.push(match.index + match[0].length);
  else for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}

function findTrailBytes(text: string): Offsets {
  const offsets = new Offsets();
  if (text.startsWith(BYTE_ORDER_MARK)) offsets.push(0);
  for (const match of wideCharactersIn(text)) {
    for (let byte = 1; byte < match[0].length; byte++) offsets.push(match.index + byte);
  }
  return offsets;
}
