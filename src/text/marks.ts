// Text that a visitor sent is data, and must never be read as syntax. Each of its bytes is held 256 higher. So the mark
// goes wherever the text is copied or cut, no parser sees a quote or a brace in it, and other text pays nothing.
// Writing a page keeps the low byte of each code unit, which drops the marks.

const MARK = 0x100;
const MARKED = /[^\0-\xff]/;
const CHUNK = 8192;

export function mark(text: string): string {
  return mapCodes(text, MARK);
}

/** The same bytes without marks, for comparing and searching. Positions in it are those of the marked text. */
export function plain(text: string): string {
  return MARKED.test(text) ? mapCodes(text, 0) : text;
}

export function hasMarks(text: string): boolean {
  return MARKED.test(text);
}

export function isAllMarked(text: string): boolean {
  return /^[^\0-\xff]+$/.test(text);
}

/** Marks all of a result whose bytes cannot be traced one by one, if any of its sources has a mark. */
export function carry(result: string, ...sources: readonly string[]): string {
  return sources.some(hasMarks) ? mark(result) : result;
}

/** For a change that works byte by byte, after which only what came of a visitor's bytes is marked. */
export function onPlain(text: string, change: (bytes: string) => string): string {
  return inPieces(text, (piece) =>
    hasMarks(piece)
      ? piece.replace(/[\0-\xff]+|([^\0-\xff]+)/g, (run, marked?: string) =>
          marked ? mark(change(plain(run))) : change(run),
        )
      : change(piece),
  );
}

/** Makes a change that works byte by byte. Its many small parts would take far more memory than a long text itself. */
export function inPieces(text: string, change: (piece: string) => string): string {
  if (text.length <= CHUNK) return change(text);
  let result = '';
  for (let start = 0; start < text.length; start += CHUNK) {
    const piece = change(text.slice(start, start + CHUNK));
    // The engine joins a text's parts when it is first read.
    piece.charCodeAt(0);
    result += piece;
  }
  return result;
}

/** Runs of the author's text and of a visitor's, in turn and without marks. In this form a text can be stored. */
export function toRuns(text: string): string[] {
  return text.split(/([^\0-\xff]+)/).map(plain);
}

export function fromRuns(runs: readonly string[]): string {
  return runs.map((run, index) => (index % 2 === 0 ? run : mark(run))).join('');
}

function mapCodes(text: string, high: number): string {
  let result = '';
  for (let start = 0; start < text.length; start += CHUNK) {
    const codes: number[] = [];
    const end = Math.min(start + CHUNK, text.length);
    for (let index = start; index < end; index++) codes.push((text.charCodeAt(index) & 0xff) | high);
    result += String.fromCharCode(...codes);
  }
  return result;
}
