// In Shift_JIS, GBK and Big5, the second byte of a character can look like a backslash, a brace or a bar. Such a byte
// gets the mark of a visitor's text, so that no parser takes it for punctuation, now or when the page runs.

import { Builder } from '../../ir/builder.js';
import { encodingOf } from '../../ir/encoding.js';
import type { Block, Expr, Module } from '../../ir/nodes.js';
import { mapBodies, mapOperands, mapParts } from '../../ir/walk.js';
import { decodeUtf8 } from '../../runtime/bytes.js';
import { hasMarks, mark, toRuns } from '../../runtime/marks.js';
import { bee } from '../bee.generated.js';

const SHIFT_JIS = /[\x81-\x9f\xe0-\xfc]([\x40-\x7e\x80-\xfc])?/g;
const CHINESE = /[\x81-\xfe]([\x40-\x7e\x80-\xfe])?/g;
const DECLARED = /<meta\b[^>]{0,200}?charset\s*=\s*["']?([\w-]+)/i;
const PUNCTUATION = '\\{|}@';

/** The text with those bytes marked. `charset` is the one that the file is served in, if that is set. */
export function markTrailBytes(text: string, charset: string | undefined): string {
  if (!/[\x81-\xfe][\\{|}@]/.test(text) || decodeUtf8(text) !== undefined) return text;
  const pattern = charactersOf(text, DECLARED.exec(text)?.[1] ?? charset);
  if (!pattern) return text;
  let [marked, done] = ['', 0];
  for (const { 1: trail = '-', index } of text.matchAll(pattern)) {
    if (!PUNCTUATION.includes(trail)) continue;
    marked += text.slice(done, index + 1) + mark(trail);
    done = index + 2;
  }
  return marked + text.slice(done);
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

/** With no name to go by, it takes Japanese words, and no character that lacks its second byte. */
function charactersOf(text: string, charset: string | undefined): RegExp | undefined {
  if (/^(x-|cs)?(s(hift)?[-_]?jis|ms_kanji|(cp|ms|windows-)(932|31j))$/i.test(charset ?? '')) return SHIFT_JIS;
  if (/^(x-)?(gbk|gb2312|gb18030|big5(-hkscs)?|cp9(36|50))$/i.test(charset ?? '')) return CHINESE;
  if (encodingOf(text) !== 'shift_jis') return undefined;
  for (const [, trail] of text.matchAll(SHIFT_JIS)) if (trail === undefined) return undefined;
  return SHIFT_JIS;
}
