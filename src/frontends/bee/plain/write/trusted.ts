// Text for a command to which it matters who wrote each part.
import { Builder, literalText } from '../../../../ir/builder.js';
import type { Expr } from '../../../../ir/nodes.js';
import { openQuoteAfter } from '../../../../runtime/bee/macros/conditions.js';
import { DATA as ANY } from '../../../../runtime/plain/bee/harmless.js';
import { partsOf } from '../model/conversions.js';
import { BLANK, DATA, INTEGER, QUOTE, VISITORS, isOnly, joinedKind } from '../model/kinds.js';
import { Obstacle } from '../obstacles.js';
import { asPart, asText } from './coercions.js';
import { ENTRY, type Value, type Writer, helper } from './writer.js';

export function trustedText(node: Expr, tag: 'sql' | 'trusted', writer: Writer): Value {
  return trustedParts(new Builder(node.span), partsOf(node).map(writer.value), tag, writer);
}

/** A tagged template, in which a value is data unless it is itself trusted. */
export function trustedParts(at: Builder, parts: readonly Value[], tag: 'sql' | 'trusted', writer: Writer): Value {
  const [only] = parts;
  if (parts.length === 1 && only?.holding === 'trusted') return only;
  const [texts, values] = [[''], new Array<Expr>()];
  let [quote, kind] = ['', BLANK];
  for (const part of parts) {
    const written = literalText(part.expr);
    kind = joinedKind(kind, part.kind);
    if (written === undefined) {
      values.push(
        holeOf(part, tag === 'sql' && quote !== '', tag === 'sql' && /[\s=(,<>]$/.test(texts.at(-1) ?? ''), writer),
      );
      texts.push('');
    } else {
      quote = openQuoteAfter(written, quote);
      texts[texts.length - 1] += written;
    }
  }
  return {
    expr: { kind: 'Template', tag: at.reference(tag, ENTRY), texts, values, span: at.span },
    holding: 'trusted',
    kind,
  };
}

/** For an attribute that takes a string for data unless it fits `harmless`. */
export function attributeText(node: Expr, harmless: RegExp | undefined, tag: 'sql' | 'trusted', writer: Writer): Expr {
  const value = writer.value(node);
  const written = literalText(value.expr);
  const isAlike =
    harmless === ANY ||
    (written === undefined ? !harmless && isOnly(value.kind, BLANK | DATA) : written === '' || harmless?.test(written));
  return (isAlike ? asText(value) : trustedText(node, tag, writer)).expr;
}

function holeOf(value: Value, isQuoted: boolean, standsApart: boolean, { model }: Writer): Expr {
  const { kind, slot, holding, expr } = value;
  if (holding === 'trusted') return expr;
  const isValue = isQuoted ? (kind & QUOTE) === 0 : standsApart && isOnly(kind, BLANK | DATA | INTEGER);
  if (isValue || isOnly(kind, BLANK | DATA)) return asPart(value);
  if ((kind & VISITORS) === 0) return helper(new Builder(expr.span), 'trusted', [asText(value).expr]);
  if (slot?.shape !== 'text' || slot.isTested) throw new Obstacle('mixedText', expr);
  model.mark(slot, 'isTrusted');
  return expr;
}
