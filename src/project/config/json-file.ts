import { createRequire } from 'node:module';
import type * as Acorn from 'acorn';
import { decodeUtf8 } from '../../text/bytes.js';
import { pastedInLine } from './saved-text.js';
import { UsageError } from '../usage-error.js';

const NOT_UTF8 = 'This line is not UTF-8, so its letters could be misread. Save the file as UTF-8.';

/** JSON that a person wrote, so it may have comments and trailing commas. A fault is a `UsageError` with its line. */
export class JsonFile {
  readonly value: unknown;
  readonly #name: string;
  readonly #text: string;

  /** `text` is byte text. */
  constructor(name: string, text: string) {
    this.#name = name;
    this.#text = text;
    try {
      this.value = JSON.parse(decodeUtf8(text) ?? '');
    } catch {
      this.value = this.#valueOf(this.#parse());
    }
  }

  /** Throws for the entry to which these keys lead. */
  refuse(path: readonly string[], message: string): never {
    let node: Acorn.AnyNode = this.#parse();
    let offset = node.start;
    for (const key of path) {
      const entry: Acorn.AnyNode | null | undefined =
        node.type === 'ArrayExpression'
          ? node.elements[Number(key)]
          : node.type === 'ObjectExpression'
            ? node.properties.findLast((each) => each.type === 'Property' && this.#valueOf(each.key) === key)
            : undefined;
      if (!entry) break;
      offset = entry.start;
      node = entry.type === 'Property' ? entry.value : entry;
    }
    return this.#refuseAt(offset, message);
  }

  /** JSON is a part of JavaScript, whose parser knows comments, trailing commas and the place of each fault. */
  #parse(): Acorn.Expression {
    const { parseExpressionAt, tokenizer } = createRequire(import.meta.url)('acorn') as typeof Acorn;
    const options = { ecmaVersion: 2022, preserveParens: true } as const;
    const text = this.#text;
    let offset = 0;
    try {
      if (tokenizer(text, options).getToken().start < text.length) {
        const tree = parseExpressionAt(text, 0, options);
        offset = tree.end;
        offset += tokenizer(text.slice(offset), options).getToken().start;
        if (offset === text.length) return tree;
      }
    } catch (error) {
      offset += (error as SyntaxError & { pos: number }).pos;
    }
    return this.#refuseSyntax(offset);
  }

  #valueOf(node: Acorn.AnyNode): unknown {
    if (node.type === 'ArrayExpression')
      return node.elements.map((item) =>
        item ? this.#valueOf(item) : this.#refuseSyntax(node.start, 'a list has a comma too many'),
      );
    if (node.type === 'ObjectExpression')
      return Object.fromEntries(
        node.properties.map((entry) =>
          entry.type === 'Property' && !entry.computed && this.#text[entry.start] === '"'
            ? [this.#valueOf(entry.key), this.#valueOf(entry.value)]
            : this.#refuseSyntax(entry.start, 'a key must be in double quotes'),
        ),
      );
    const written = decodeUtf8(this.#text.slice(node.start, node.end));
    try {
      return JSON.parse(written ?? '');
    } catch {
      const isString = node.type === 'Literal' && this.#text[node.start] === '"';
      if (isString && written === undefined) return this.#refuseAt(node.start, NOT_UTF8);
      return this.#refuseSyntax(
        node.start,
        isString ? undefined : 'a value must be a text in double quotes, a number, true, false, a list or an object',
      );
    }
  }

  #refuseSyntax(at: number, reason?: string): never {
    const text = this.#text;
    const offset = Math.min(at, text.trimEnd().length);
    const start = Math.max(text.lastIndexOf('\n', offset - 1), text.lastIndexOf('\r', offset - 1)) + 1;
    const [line = ''] = text.slice(start).split(/[\r\n]/, 1);
    const pasted = pastedInLine(line);
    if (pasted) return this.#refuseAt(offset, pasted);
    if (decodeUtf8(line) === undefined) return this.#refuseAt(offset, NOT_UTF8);
    return this.#refuseAt(offset, `This is not valid JSON: ${reason ?? likelyReason(text.slice(offset), line)}.`);
  }

  #refuseAt(offset: number, message: string): never {
    throw new UsageError(`${this.#name}:${this.#text.slice(0, offset).split(/\r\n?|\n/).length}: ${message}`);
  }
}

function likelyReason(rest: string, line: string): string {
  if (rest.trim() === '') return 'the text ends too soon';
  if (line.trimStart().startsWith('#')) return 'a comment must start with //';
  if (/\\(?![/bfnrt]|u[\da-f]{4})/i.test(line.replaceAll('\\\\', '')) && !line.includes('\\"'))
    return 'a backslash must be written twice';
  if (/^"(\\.|[^"\\\r\n])*([\r\n]|$)/.test(rest)) return 'a text has no closing quote';
  if (/^"[^"\r\n]*\t/.test(rest)) return 'a tab in a text must be written \\t';
  return rest.startsWith('"') ? 'a comma or a colon is missing' : `${JSON.stringify(rest[0])} is not expected here`;
}
