// BASIC compares bytes. JavaScript's operators give the same answer for most texts, and `strComp` is for the rest.
import type { Builtin } from '../../../ir/builtin.js';
import type { Concat, Expr, Procedure } from '../../../ir/nodes.js';
import { isText, joinParts } from '../../../ir/passes/fold-expression.js';
import type { Codec } from '../../../text/codec.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { ORDERS } from '../lower/markers.js';
import { type Site, mapExpressions } from './site.js';
import { flowsOf, slotOf, solve } from './slots.js';

/** In `SPLIT` text, the bytes of one character may have been joined from two texts, and so stand apart. */
const [ASCII, WHOLE, SPLIT] = [0, 1, 2];

const NUMERALS = new Set<Builtin>([f.longText, f.doubleText, f.currencyText, f.dateText, f.hex, f.oct, f.space]);
/** What these give is never worse than what they were given. */
const KEEPING = new Set<Builtin>([f.trim, f.lTrim, f.rTrim, f.str]);
/** These decode their result, which is ASCII if their arguments are. */
const DECODING = new Set<Builtin>([f.left, f.right, f.mid, f.cut, f.uCase, f.lCase, f.replaceWithin, f.strReverse]);
const MULTI_BYTE = /^(utf-8|shift_jis|euc-|gb|big5)/;

export function lowerTextComparisons(site: Site, codec: Codec): Site {
  function kindOf(node: Expr, procedure: Procedure | undefined, levelOf: (slot: string) => number): number {
    const kind = (operand: Expr): number => kindOf(operand, procedure, levelOf);
    const slot = slotOf(node, procedure);
    if (slot !== undefined) return levelOf(slot);
    if (node.kind === 'Literal') return isText(node) && /[^\0-\x7f]/.test(node.value) ? WHOLE : ASCII;
    if (node.kind === 'Concat') return kindOfJoined(node, kind, codec);
    if (node.kind === 'Choice') return Math.max(kind(node.whenTrue), kind(node.whenFalse));
    if (node.kind !== 'Call') return node.kind === 'RunRoutine' ? SPLIT : ASCII;
    const { callee, args } = node;
    const worst = (): number => Math.max(...args.map(kind));
    if (KEEPING.has(callee)) return worst();
    if (DECODING.has(callee)) return Math.min(worst(), WHOLE);
    const isSum = callee === f.valueText && args[0]?.kind === 'Call' && args[0].callee !== f.columnData;
    if (isSum || callee === f.emailPart || callee === f.inTurn) return SPLIT;
    return callee.returns === 'string' && !NUMERALS.has(callee) ? WHOLE : ASCII;
  }

  const levelOf = solve(flowsOf(site), SPLIT, ({ value, procedure }, known) => kindOf(value, procedure, known));
  return mapExpressions(site, (node, at, procedure) => {
    if (node.kind !== 'Binary' || node.left.kind !== 'Call' || node.left.callee !== ORDERS.String) return node;
    const [left, right] = node.left.args as readonly [Expr, Expr];
    const kinds = [left, right].map((side) => kindOf(side, procedure, levelOf));
    const isEquality = node.operator === '===' || node.operator === '!==';
    const canSplit = MULTI_BYTE.test(codec.charset) && kinds.includes(SPLIT);
    if (kinds.includes(ASCII) || (isEquality && !canSplit)) return { ...node, left, right };
    return { ...node, left: at.call({ ...f.strComp, effects: [] }, left, right) };
  });
}

function kindOfJoined(node: Concat, kindOf: (part: Expr) => number, codec: Codec): number {
  const flat = joinParts(node);
  let [worst, isOpen] = [ASCII, false];
  for (const part of flat.kind === 'Concat' ? flat.parts : [flat]) {
    const kind = kindOf(part);
    // In UTF-8, whole characters end whatever came before them. Elsewhere, a letter can be a second byte.
    const closes = isText(part) && codec.charset === 'utf-8' && !/\p{Cs}/u.test(codec.decode(part.value));
    const joins = isOpen && !closes && (kind > ASCII || codec.charset !== 'utf-8');
    worst = Math.max(worst, joins ? SPLIT : kind);
    isOpen = !closes && (isOpen || kind > ASCII);
  }
  return worst;
}
