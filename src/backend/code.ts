import {
  GenMapping,
  type EncodedSourceMap,
  maybeAddMapping,
  setSourceContent,
  toEncodedMap,
} from '@jridgewell/gen-mapping';
import { asInEditor } from '../ir/encoding.js';
import type { Source, Span } from '../ir/source.js';

/** Generated text. A span in it marks where the text after it comes from. */
export type Code = string | Span | readonly Code[];

/** A map takes memory for every line up to its last mapping. */
const MAX_MAPPED_LINE = 1_000_000;
/** A larger template is not copied into its source map. */
const MAX_CONTENT_BYTES = 4 * 1024 * 1024;

export function joined(items: readonly Code[], separator: string): Code {
  return items.map((item, index) => (index > 0 ? [separator, item] : item));
}

export function textOf(code: Code, map?: (piece: string) => string): string {
  if (typeof code === 'string') return map ? map(code) : code;
  let text = '';
  if (!isSpan(code)) for (const item of code) text += textOf(item, map);
  return text;
}

/** `nameOf` gives the name under which the map lists a template. */
export function sourceMapOf(
  code: Code,
  file: string,
  nameOf: (source: Source) => string,
  hasContent = true,
): EncodedSourceMap {
  const map = new GenMapping({ file });
  const names = new Map<Source, string>();
  let [line, column] = [1, 0];
  walk(code, (piece) => {
    if (typeof piece === 'string') {
      column += piece.length;
      for (let end = piece.indexOf('\n'); end >= 0; end = piece.indexOf('\n', end + 1)) {
        line++;
        column = piece.length - end - 1;
      }
      return;
    }
    if (line > MAX_MAPPED_LINE) return;
    const source = names.get(piece.source) ?? nameOf(piece.source);
    names.set(piece.source, source);
    const original = piece.source.position(piece.start);
    maybeAddMapping(map, {
      generated: { line, column },
      source,
      original: { line: original.line, column: original.column - 1 },
    });
  });
  for (const [source, name] of names)
    if (hasContent && source.text.length <= MAX_CONTENT_BYTES) setSourceContent(map, name, asInEditor(source.text));
  return toEncodedMap(map);
}

function walk(code: Code, visit: (piece: string | Span) => void): void {
  if (typeof code === 'string' || isSpan(code)) visit(code);
  else for (const item of code) walk(item, visit);
}

function isSpan(code: Span | readonly Code[]): code is Span {
  return !Array.isArray(code);
}
