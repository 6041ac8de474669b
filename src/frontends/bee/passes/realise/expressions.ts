import { Builder } from '../../../../ir/builder.js';
import type { Evaluate, Expr } from '../../../../ir/nodes.js';
import { someNode } from '../../../../ir/walk.js';
import { countOperators } from '../../../../runtime/bee/macros/conditions.js';
import { bee } from '../../../bee.generated.js';
import { isDivision, skeletonOf, someTerm, standApart, treeOf } from '../../syntax/trees.js';
import type { Realiser } from './realiser.js';
import { type Term, TermCompiler, asOperand, asString, asTruth, scalarIn } from './terms.js';

/** The tree of a longer expression is too deep for the passes. The evaluator takes a chain of any length. */
const MAX_COMPILED = 100;

/**
 * An expression is a macro: its values are expanded, and only then is it read. It is compiled on the assumption that each
 * value outside quotes is one operand. Where that is not certain, the code checks it, and falls back to the evaluator.
 */
export function realiseExpression(node: Evaluate, realiser: Realiser): Expr {
  const at = new Builder(node.span);
  const { parts, holes } = node;
  const tree = treeOf(parts);
  const values = holes.map(({ value }) => realiser.expr(value));
  const isQuoted = (index: number): boolean => holes[index]?.role === 'quoted';
  const finish = (term: Term): Expr => (node.syntax === 'condition' ? asTruth : asString)(at, term);

  function evaluate(texts: readonly Expr[]): Expr {
    const pieces = parts.map((part) =>
      typeof part === 'string' ? part : isQuoted(part) ? at.call(bee.protectQuotes, texts[part]) : texts[part],
    );
    return finish({ type: 'any', expr: at.call(bee.evaluate, at.concat(pieces), at.place()) });
  }

  if (!tree || Math.max(countOperators(skeletonOf(parts)), holes.length) > MAX_COMPILED || !standApart(node))
    return evaluate(values);
  const divides = someTerm(tree, isDivision);
  const compile = (texts: readonly Expr[], isEager: boolean): Expr => {
    const term = new TermCompiler(at, texts, isEager).term(tree);
    return finish(
      divides ? { type: 'any', expr: at.call(bee.unlessDividedByZero, asOperand(at, term), at.place()) } : term,
    );
  };
  // These skip a side, whose values must still be expanded.
  const skips = holes.length > 0 && (divides || someTerm(tree, ({ kind }) => kind === 'Choice'));
  if (!skips && values.every((value, index) => isQuoted(index) || scalarIn(value))) return compile(values, true);

  const assigns = someNode(values, ({ kind }) => kind === 'Assign');
  const names = localsFor(node);
  const kept = values.map((value, index) =>
    value.kind === 'Local' && !assigns ? value : at.local(realiser.local(names[index] ?? '')),
  );
  const stores = values.map((value, index) => {
    const store = kept[index] === value ? value : at.assign(names[index] ?? '', value);
    return isQuoted(index) ? at.call(bee.inQuotes, store) : store;
  });
  return at.choice(at.call(bee.areOperands, ...stores), compile(kept, false), evaluate(kept));
}

/** Each is named after the first variable that its value reads. */
function localsFor({ holes }: Evaluate): string[] {
  const names: string[] = [];
  for (const { value } of holes) {
    let stem = 'value';
    someNode([value], (node) => {
      const place = node.kind === 'GetVariable' ? node.variable : undefined;
      if (place?.kind === 'Variable') stem = place.key?.kind === 'Literal' ? String(place.key.value) : place.name;
      return place !== undefined;
    });
    const name = `${/\w+/.exec(stem)?.[0] ?? 'value'} text`;
    names.push(names.includes(name) ? `${name} ${names.length + 1}` : name);
  }
  return names;
}
