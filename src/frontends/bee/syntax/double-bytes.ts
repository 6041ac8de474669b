// In Shift_JIS, GBK and Big5, the second byte of a character can look like a backslash, a brace or a bar. Such a byte
// gets the mark of a visitor's text, so that no parser takes it for punctuation, now or when the page runs.

import { Builder } from '../../../ir/builder.js';
import type { Finding } from '../../../ir/finding.js';
import type { Block, Expr, Module } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { mapBodies, mapOperands, mapParts } from '../../../ir/walk.js';
import { hasMarks, mark, toRuns } from '../../../text/marks.js';
import { bee } from '../../bee.generated.js';
import type { SiteView } from '../../frontend.js';
import { readingOf } from './charset.js';
import { unclearEncoding } from '../diagnostics.js';

const SUSPECT = /[\x81-\xfe][\\{|}@]/;
const PUNCTUATION = '\\{|}@';

/** The text with those bytes marked. */
export function markTrailBytes(path: string, text: string, site: SiteView | undefined): string {
  const characters = SUSPECT.test(text) && readingOf(path, text, site).characters;
  if (!characters) return text;
  let [marked, done] = ['', 0];
  for (const offset of trailBytesIn(text, characters)) {
    marked += text.slice(done, offset) + mark(text.charAt(offset));
    done = offset + 1;
  }
  return marked + text.slice(done);
}

/** A warning at the first byte that may be punctuation or half of a character, if nothing settles which. */
export function doubtsIn(source: Source, site: SiteView | undefined): Finding[] {
  const { path, text } = source;
  const rivals = SUSPECT.test(text) ? readingOf(path, text, site).rivals : undefined;
  for (const characters of rivals ?? []) {
    for (const offset of trailBytesIn(text, characters))
      if (text[offset] !== '@')
        return [{ ...unclearEncoding(text.charAt(offset)), span: source.span(offset - 1, offset + 1) }];
  }
  return [];
}

/** Marks cannot stand in compiled code, so a text that has any gets them when the page runs. */
export function withoutMarks(module: Module): Module {
  const inExpr = (node: Expr): Expr =>
    node.kind === 'Literal' && typeof node.value === 'string' && hasMarks(node.value)
      ? new Builder(node.span).call(bee.withTrailBytes, new Builder(node.span).list(toRuns(node.value)))
      : mapOperands(node, inExpr);
  const inBlock = (block: Block): Block => block.map((node) => mapParts(node, inBlock, inExpr));
  return mapBodies(module, inBlock);
}

function* trailBytesIn(text: string, characters: RegExp): Generator<number> {
  for (const { 0: bytes, index } of text.matchAll(characters))
    if (PUNCTUATION.includes(bytes[1] ?? '-')) yield index + 1;
}
