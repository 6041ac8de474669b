// Cuts a dump into statements, and an `insert` into its rows, so that only one of those is ever in memory.

import { bytesOfHex } from '../../runtime/mysql/statements/expressions.js';
import { unescapeString } from '../../runtime/mysql/syntax/strings.js';

/** The bytes of a string, or the digits of a number. */
export type DumpValue = string | { readonly number: string } | null;

export type DumpPart =
  | { readonly kind: 'statement'; readonly text: string; readonly line: number }
  /** `head` is the `insert`, up to its rows. */
  | { readonly kind: 'rows'; readonly head: string; readonly rows: DumpValue[][]; readonly line: number };

export class DumpFault extends Error {
  readonly line: number;

  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

/** MySQL's own greatest `max_allowed_packet` is larger, but no string of Node's is. */
const MAX_BYTES = 256 * 1024 * 1024;
/** Enough to see how a statement starts, with the longest list of columns. */
const HEAD_BYTES = 128 * 1024;

// MySQL 4.0 drew a line of dashes, which is no comment to later ones. MariaDB starts with a note to its own client.
const GAP = /\s+|(?:--|#)[^\r\n]*[\r\n]|\/\*(?:(?!M?!)|M!999999)[^]*?\*\/|;/y;
const DELIMITER = /delimiter[ \t]+(\S+)/iy;
const HEAD = /(?:insert|replace)\s(?:[\w$\s,()\x80-\xff]|`[^`]*`)*?(?<![\w$])values?\s*(?=\()/iy;
const VALUE =
  /\s*(?:(null)\b|0x([\da-f]+)|x'([\da-f]*)'|b'([01]+)'|([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)|(?:_\w+\s*)?(['"]))/iy;
const SIGN = /\s*([^\s])/y;

/** A step that has run into the end of what has been read so far. */
const MORE = Symbol('more');

export async function* readDump(chunks: AsyncIterable<string>): AsyncGenerator<DumpPart> {
  const reader = new Reader();
  let wanted = 0;
  for await (const chunk of chunks) {
    // A long row is tried again only when the text has doubled.
    if (reader.add(chunk) < wanted) continue;
    yield* reader.parts(false);
    wanted = 2 * reader.add('');
    if (wanted > 2 * MAX_BYTES)
      throw new DumpFault(reader.line, 'This statement or row has no end within 256 MB. A quote may be missing.');
  }
  reader.add('\n');
  yield* reader.parts(true);
}

class Reader {
  /** Of the text that has not been handed on. */
  line = 1;
  #text = '';
  #at = 0;
  #counted = 0;
  #delimiter = ';';
  /** The `insert` whose rows come next. */
  #head: string | undefined;

  /** Gives the length of what is waiting. */
  add(chunk: string): number {
    this.#countLines();
    this.#text = this.#text.slice(this.#at) + chunk;
    this.#at = this.#counted = 0;
    return this.#text.length;
  }

  *parts(isLast: boolean): Generator<DumpPart> {
    for (;;) {
      if (this.#head === undefined) {
        while (this.#take(GAP));
        if (this.#text.length - this.#at <= (isLast ? 0 : HEAD_BYTES)) return;
        const delimiter = this.#take(DELIMITER)?.[1];
        this.#delimiter = delimiter ?? this.#delimiter;
        if (delimiter) continue;
        this.#head = this.#take(HEAD)?.[0];
      }
      this.#countLines();
      const part = this.#head === undefined ? this.#statement() : this.#rows(this.#head);
      if (part === MORE && isLast)
        throw new DumpFault(this.line, 'The dump ends in the middle of this statement. The file may be cut short.');
      if (part === MORE) return;
      yield part;
    }
  }

  #statement(): DumpPart | typeof MORE {
    const text = this.#text;
    const token = new RegExp(
      String.raw`${this.#delimiter.replace(/\W/g, '\\$&')}|(['"\`])|(--\s|#)|(\/\*(?!M?!))`,
      'g',
    );
    token.lastIndex = this.#at;
    for (let match; (match = token.exec(text));) {
      const [, mark, lineComment, comment] = match;
      if (!mark && !lineComment && !comment) {
        const part = { kind: 'statement', text: text.slice(this.#at, match.index), line: this.line } as const;
        this.#at = token.lastIndex;
        return part;
      }
      const end = mark
        ? endOfString(text, token.lastIndex, mark)
        : text.indexOf(comment ? '*/' : '\n', token.lastIndex - 1);
      if (end < 0) break;
      token.lastIndex = end + 1;
    }
    return MORE;
  }

  /** As many as are whole, and start on this line. */
  #rows(head: string): DumpPart | typeof MORE {
    const rows: DumpValue[][] = [];
    const { line } = this;
    while (this.#head !== undefined && this.line === line) {
      const start = this.#at;
      const row = this.#row();
      const sign = row === MORE ? undefined : this.#take(SIGN)?.[1];
      if (row === MORE || sign === undefined) {
        this.#at = start;
        break;
      }
      if (sign !== ',' && sign !== ';') throw this.#unreadable(this.#at - 1);
      rows.push(row);
      if (sign === ';') this.#head = undefined;
      while (this.#take(GAP));
      this.#countLines();
    }
    return rows.length > 0 ? { kind: 'rows', head, rows, line } : MORE;
  }

  #row(): DumpValue[] | typeof MORE {
    const row: DumpValue[] = [];
    for (let wanted = '('; ; wanted = ',') {
      const sign = this.#take(SIGN)?.[1];
      if (sign === ')' && row.length > 0) return row;
      const match = sign === wanted ? this.#take(VALUE) : undefined;
      // What is cut off may look like anything.
      if (
        !match &&
        (sign === undefined ||
          (/^[^\n]{0,64}\n?$/.test(this.#text.slice(this.#at, this.#at + 66)) && !this.#text.includes(';', this.#at)))
      )
        return MORE;
      if (!match) throw this.#unreadable(sign === wanted ? this.#at : this.#at - 1);
      const [, nothing, hex, quotedHex, bits, number, mark] = match;
      if (mark) {
        const end = endOfString(this.#text, this.#at, mark);
        if (end < 0) return MORE;
        row.push(unescapeString(this.#text.slice(this.#at, end), mark));
        this.#at = end + 1;
      } else if (nothing) row.push(null);
      else
        row.push(
          number || bits ? { number: number ?? String(BigInt(`0b${bits}`)) } : bytesOfHex(hex ?? quotedHex ?? ''),
        );
    }
  }

  #unreadable(at: number): DumpFault {
    this.#at = at;
    this.#countLines();
    const near = this.#text
      .slice(at, at + 30)
      .replace(/[\r\n][^]*/, '')
      .replace(/[^ -~]/g, '?');
    return new DumpFault(
      this.line,
      `A row can hold only strings, numbers and NULL, and this one cannot be read at "${near}".`,
    );
  }

  #take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match ?? undefined;
  }

  #countLines(): void {
    if (this.#at <= this.#counted) return;
    const passed = this.#text.slice(this.#counted, this.#at);
    for (let index = 0; (index = passed.indexOf('\n', index) + 1) > 0;) this.line++;
    this.#counted = this.#at;
  }
}

/** The place of the mark that closes a string or a name, or -1. */
function endOfString(text: string, start: number, mark: string): number {
  for (let at = start; (at = text.indexOf(mark, at)) >= 0 && at + 1 < text.length; at++) {
    let backslashes = 0;
    while (mark !== '`' && text[at - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 1) continue;
    if (text[at + 1] !== mark) return at;
    at++;
  }
  return -1;
}
