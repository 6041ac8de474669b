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

export function joined(items: readonly Code[], separator: string): Code {
  return items.map((item, index) => (index > 0 ? [separator, item] : item));
}

export function textOf(code: Code): string {
  let text = '';
  walk(code, (piece) => {
    if (typeof piece === 'string') text += piece;
  });
  return text;
}

/** `nameOf` gives the name under which the map lists a template. */
export function sourceMapOf(code: Code, file: string, nameOf: (source: Source) => string): EncodedSourceMap {
  const map = new GenMapping({ file });
  const names = new Map<Source, string>();
  let [line, column] = [1, 0];
  walk(code, (piece) => {
    if (typeof piece === 'string') {
      const lines = piece.split('\n');
      line += lines.length - 1;
      column = (lines.length > 1 ? 0 : column) + (lines.at(-1)?.length ?? 0);
      return;
    }
    const source = names.get(piece.source) ?? nameOf(piece.source);
    names.set(piece.source, source);
    const original = piece.source.position(piece.start);
    maybeAddMapping(map, {
      generated: { line, column },
      source,
      original: { line: original.line, column: original.column - 1 },
    });
  });
  for (const [source, name] of names) setSourceContent(map, name, asInEditor(source.text));
  return toEncodedMap(map);
}

function walk(code: Code, visit: (piece: string | Span) => void): void {
  if (typeof code === 'string' || 'source' in code) visit(code);
  else for (const item of code) walk(item, visit);
}
