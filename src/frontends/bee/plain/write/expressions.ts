// Conditions, and the cast `(expr)`. BEE put the values into the text and read it then, so a blank one changes its form.
import { Builder } from '../../../../ir/builder.js';
import type { Evaluate, Expr } from '../../../../ir/nodes.js';
import { foldExpression } from '../../../../ir/passes/fold-expression.js';
import { Facts, unknownKnowledge } from '../../../../ir/passes/knowledge.js';
import { countOperators } from '../../../../runtime/bee/macros/conditions.js';
import { TermCompiler, asString, asTruth } from '../../passes/realise/terms.js';
import { isDivision, skeletonOf, someTerm, standApart, treeOf } from '../../syntax/trees.js';
import { BLANK, OTHER } from '../model/kinds.js';
import { isQuiet } from '../model/places.js';
import { Obstacle } from '../obstacles.js';
import { asText } from './coercions.js';
import { Terms } from './terms.js';
import type { Value, Writer } from './writer.js';

/** Each doubles the number of forms. */
const MAX_BLANKS = 5;
const MAX_OPERATORS = 100;

export function expressionOf(node: Evaluate, writer: Writer): Value {
  const at = new Builder(node.span);
  const { holes, syntax } = node;
  const values = holes.map(({ value }) => writer.value(value));
  const bare = values.flatMap((value, index) => (holes[index]?.role === 'operand' ? [{ ...value, index }] : []));
  const blanks = bare.filter(({ kind }) => kind & BLANK).map(({ index }) => index);
  const odd = bare.find(({ kind }) => kind & OTHER);
  if (odd) throw new Obstacle('operand', odd.expr);
  if (!standApart(node) || blanks.length > MAX_BLANKS || countOperators(skeletonOf(node.parts)) > MAX_OPERATORS)
    throw new Obstacle('expression', node);
  const isCondition = syntax === 'condition';
  const failed: Value = {
    expr: at.literal(isCondition ? false : ''),
    holding: isCondition ? 'flag' : 'text',
    kind: BLANK,
  };
  const areQuiet = holes.every(({ value }) => isQuiet(value));

  function unless(test: Expr, whenNot: Value, value: Value): Value {
    if (whenNot.expr.kind === 'Literal' && whenNot.expr.value === false)
      return { ...value, expr: both(at, test, value.expr) };
    if (isCondition) return { ...value, expr: at.choice(test, value.expr, whenNot.expr) };
    const [yes, no] = [asText(value), asText(whenNot)];
    const inner = yes.expr.kind === 'Choice' && isSame(yes.expr.whenFalse, no.expr) ? yes.expr : undefined;
    const expr = inner
      ? at.choice(both(at, test, inner.test), inner.whenTrue, no.expr)
      : at.choice(test, yes.expr, no.expr);
    return { expr, holding: 'text', kind: yes.kind | no.kind };
  }

  function whole(parts: Evaluate['parts']): Value {
    const tree = treeOf(parts);
    if (!tree && !areQuiet) throw new Obstacle('order', node);
    if (!tree) return failed;
    const terms = new Terms(at, values, writer.decode);
    const term = terms.of(tree);
    const skips = someTerm(
      tree,
      (each) => each.kind === 'Choice' || (each.kind === 'Binary' && /^(and|or)$/.test(each.operator)),
    );
    if (skips && terms.divisors.length > 0) throw new Obstacle('expression', node);
    if (!areQuiet && (skips || terms.divisors.length > 0)) throw new Obstacle('order', node);
    const value: Value = isCondition ? { expr: terms.truth(term), holding: 'flag', kind: 0 } : terms.text(term);
    return terms.divisors.reduceRight(
      (result, divisor) =>
        unless(divisor.kind === 'Literal' ? at.literal(false) : at.binary(divisor, '!==', 0), failed, result),
      value,
    );
  }

  /** `rest` are the values that may still be blank. */
  function build(parts: Evaluate['parts'], [index, ...rest]: readonly number[]): Value {
    if (index === undefined) return whole(parts);
    const without = parts.filter((part) => part !== index);
    if (readsAsBlank(parts, without, index, isCondition, at)) return build(parts, rest);
    if (!areQuiet) throw new Obstacle('order', node);
    const [whenBlank, otherwise] = [build(without, rest), build(parts, rest)];
    if (isSame(whenBlank.expr, otherwise.expr)) return otherwise;
    return unless(at.binary(asText(values[index] as Value).expr, '!==', ''), whenBlank, otherwise);
  }

  return build(node.parts, blanks);
}

/** Whether leaving a value out gives the same as taking it for a blank text. */
function readsAsBlank(
  parts: Evaluate['parts'],
  without: Evaluate['parts'],
  index: number,
  isCondition: boolean,
  at: Builder,
): boolean {
  const [before, after] = [parts.slice(0, parts.indexOf(index)), parts[parts.indexOf(index) + 1]];
  // At the start, `- 1` is the same as `0 - 1`.
  if (skeletonOf(before).trim() === '' && typeof after === 'string' && /^\s*[-+]\s*[^\s!]|^\s*[-+]\s*$/.test(after))
    return true;
  if (without.some((part) => typeof part === 'number')) return false;
  const [left, blank] = [without, parts].map((own) => {
    const tree = treeOf(own);
    if (!tree) return at.literal(isCondition ? false : '');
    if (someTerm(tree, isDivision)) return undefined;
    const term = new TermCompiler(
      at,
      Array.from({ length: index + 1 }, () => at.literal('')),
      false,
    ).term(tree);
    return foldExpression((isCondition ? asTruth : asString)(at, term), new Facts(unknownKnowledge()));
  });
  return left !== undefined && blank !== undefined && isSame(left, blank);
}

function both(at: Builder, left: Expr, right: Expr): Expr {
  return right.kind === 'Binary' && right.operator === '&&'
    ? at.binary(both(at, left, right.left), '&&', right.right)
    : at.binary(left, '&&', right);
}

function isSame(left: Expr, right: Expr): boolean {
  return left.kind === 'Literal' && right.kind === 'Literal' && left.value === right.value;
}
