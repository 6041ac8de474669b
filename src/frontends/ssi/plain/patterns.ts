// The old servers matched bytes. Most patterns cannot tell those from characters, and so become a plain `RegExp`.
import { Builder } from '../../../ir/builder.js';
import type { Expr, Literal } from '../../../ir/nodes.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { withEffects } from './callees.js';

/** An atom that also fits what is not ASCII. */
const WIDE = /\[\^(?:\\[^]|[^\]])*\]([*+]?)/g;

/** Whether the text matches. */
export function testOf(at: Builder, text: Expr, pattern: Expr): Expr {
  return isBlind(pattern)
    ? at.method(withDots(pattern), 'test', [text], [])
    : asBoolean(at, matchOf(at, text, pattern));
}

/** The groups, or nothing. */
export function matchOf(at: Builder, text: Expr, pattern: Expr): Expr {
  return isBlind(pattern)
    ? at.method(withDots(pattern), 'exec', [text], [])
    : at.call(withEffects(plainSsi.match), text, pattern);
}

export function asBoolean(at: Builder, value: Expr): Expr {
  return at.not(at.not(value));
}

/** `.` under the flag `s` is the usual way to write `[^]`. */
function withDots(pattern: Expr): Expr {
  const { source, flags } = (pattern as Literal).value as RegExp;
  const dotted = source.replace(/\\[^]|\[(?:\\[^]|[^\]])*\]/g, (atom) => (atom === '[^]' ? '.' : atom));
  return dotted === source ? pattern : new Builder(pattern.span).literal(new RegExp(dotted, `${flags}s`));
}

/** Whether a pattern gives the same for a text as for its bytes, whatever the character set and the line ends are. */
function isBlind(pattern: Expr): boolean {
  if (pattern.kind !== 'Literal' || !(pattern.value instanceof RegExp)) return false;
  const source = pattern.value.source.replace(/\\[^\w]/g, '_');
  const counts = Array.from(source.matchAll(WIDE), ([, count]) => count);
  const isCounting = counts.includes('') || (counts.length > 1 && counts.includes('+'));
  // nginx's `.` and `$` mind a line feed, which no query or path has.
  const rest = source.replaceAll('[^\\n]', '').replaceAll('(?=\\n?$)', '');
  return !isCounting && !/[^ -~]|\\[^dwb]|\(\?<?!/.test(rest);
}
