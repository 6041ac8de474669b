import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';
import { decodeUtf8, toUnicode } from '../../text/bytes.js';
import { UsageError } from '../usage-error.js';
import { pastedInLine } from './saved-text.js';

const NOT_UTF8 = 'This line is not UTF-8, so its letters could be misread. Save the file as UTF-8.';
const NOT_A_VALUE = 'a value must be a text in double quotes, a number, true, false, a list or an object';

/** A site is often opened several times in one run. */
const warned = new Set<string>();

/** `offset` is its place in the text, for a caller that reports it in its own way. */
export class JsonFault extends UsageError {
  readonly offset: number;
  readonly reason: string;

  constructor(where: string, offset: number, reason: string) {
    super(`${where}: ${reason}`);
    this.offset = offset;
    this.reason = reason;
  }
}

/** JSON that a person wrote, so it may have comments and trailing commas. A fault is a `UsageError` with its line. */
export class JsonFile {
  readonly value: unknown;
  readonly #name: string;
  readonly #text: string;
  readonly #tree: Jsonc.Node;

  /** `text` is byte text. */
  constructor(name: string, text: string) {
    this.#name = name;
    this.#text = text;
    this.#tree = this.#parse();
    this.value = this.#valueOf(this.#tree);
  }

  /** Throws for the entry to which these keys lead. */
  refuse(path: readonly string[], message: string): never {
    return this.#refuseAt(this.offsetOf(path), message);
  }

  /** Where that entry is, or else the nearest that would hold it. */
  offsetOf(path: readonly string[]): number {
    let node = this.#tree;
    let { offset } = node;
    for (const key of path) {
      const entry =
        node.type === 'array'
          ? node.children?.[Number(key)]
          : node.children?.findLast((each) => toUnicode(String(each.children?.[0]?.value)) === key);
      if (!entry) break;
      ({ offset } = entry);
      node = (entry.type === 'property' && entry.children?.[1]) || entry;
    }
    return offset;
  }

  #parse(): Jsonc.Node {
    const { parseTree } = createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc;
    const errors: Jsonc.ParseError[] = [];
    let tree: Jsonc.Node | undefined;
    try {
      tree = parseTree(this.#text, errors, { allowTrailingComma: true });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return this.#refuseSyntax(0, 'it has too many brackets within each other');
    }
    const [first] = errors;
    return first || !tree ? this.#refuseSyntax(first?.offset ?? 0) : tree;
  }

  #valueOf({ type, children = [], offset, length }: Jsonc.Node): unknown {
    if (type === 'array') return children.map((item) => this.#valueOf(item));
    if (type !== 'object')
      return JSON.parse(decodeUtf8(this.#text.slice(offset, offset + length)) ?? this.#refuseAt(offset, NOT_UTF8));
    const offsets = new Map<unknown, number>();
    return Object.fromEntries(
      children.map((entry) => {
        const [key, value] = (entry.children ?? []).map((part) => this.#valueOf(part));
        const earlier = offsets.get(key);
        if (earlier !== undefined) this.#warnOfRepeat(String(key), earlier, entry.offset);
        offsets.set(key, entry.offset);
        return [key, value];
      }),
    );
  }

  /** Not an error, since earlier releases took such a file. */
  #warnOfRepeat(key: string, earlier: number, offset: number): void {
    const message = `${this.#name}:${this.#lineAt(offset)}: "${key}" is given twice, so the one on line ${this.#lineAt(earlier)} has no effect. Remove one, or merge them.`;
    if (!warned.has(message)) process.emitWarning(message, 'SsicWarning');
    warned.add(message);
  }

  #lineAt(offset: number): number {
    return this.#text.slice(0, offset).split(/\r\n?|\n/).length;
  }

  #refuseSyntax(at: number, reason?: string): never {
    const text = this.#text;
    const offset = Math.min(at, text.trimEnd().length);
    const start = Math.max(text.lastIndexOf('\n', offset - 1), text.lastIndexOf('\r', offset - 1)) + 1;
    const [line = ''] = text.slice(start).split(/[\r\n]/, 1);
    const pasted = pastedInLine(line);
    if (pasted) return this.#refuseAt(offset, pasted);
    if (decodeUtf8(line) === undefined) return this.#refuseAt(offset, NOT_UTF8);
    return this.#refuseAt(
      offset,
      `This is not valid JSON: ${reason ?? likelyReason(text.slice(0, offset).trimEnd(), text.slice(offset), line)}.`,
    );
  }

  #refuseAt(offset: number, message: string): never {
    throw new JsonFault(`${this.#name}:${this.#lineAt(offset)}`, offset, message);
  }
}

function likelyReason(before: string, rest: string, line: string): string {
  if (rest.trim() === '') return 'the text ends too soon';
  if (line.trimStart().startsWith('#')) return 'a comment must start with //';
  if (/\\(?![/bfnrt]|u[\da-f]{4})/i.test(line.replaceAll('\\\\', '')) && !line.includes('\\"'))
    return 'a backslash must be written twice';
  if (/^"(\\.|[^"\\\r\n])*([\r\n]|$)/.test(rest)) return 'a text has no closing quote';
  if (/^"[^"\r\n]*\t/.test(rest)) return 'a tab in a text must be written \\t';
  if (/^(\w+|'[^'\r\n]*')\s*:/.test(rest) && !before.endsWith(':')) return 'a key must be in double quotes';
  if (/^[\w'.+-]/.test(rest) && /[:[,]$/.test(before)) return NOT_A_VALUE;
  if (rest.startsWith(',') && /[[{,]$/.test(before)) return 'there is a comma too many';
  return rest.startsWith('"') ? 'a comma or a colon is missing' : `${JSON.stringify(rest[0])} is not expected here`;
}
