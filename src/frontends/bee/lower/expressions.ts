import type { Builder } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import { countOperators, openQuoteAfter, parseCondition } from '../../../runtime/bee/macros/conditions.js';
import { badCondition } from '../../../runtime/bee/problems.js';
import { Overrun, quote } from '../../../runtime/core/problem.js';
import { bee } from '../../bee.generated.js';
import { Refusal } from '../../refusal.js';
import type { Context } from './context.js';
import { tooComplex } from '../diagnostics.js';
import { Gauge } from '../syntax/gauge.js';
import { Skeleton, mayBeReference, piecesOf } from '../syntax/skeleton.js';
import { type Hole, type Term, TermCompiler, asOperand, asString, asTruth, someTerm } from './terms.js';
import { type Typed, asText } from './typed.js';
import { lowerPassingText, lowerReference } from './values.js';

/** The tree of a longer expression is too deep for the passes. The evaluator takes a chain of any length. */
const MAX_COMPILED = 100;
const MAX_OPERATORS = 500_000;

export function lowerCondition(at: Builder, text: string, context: Context): Expr {
  return lowerExpression(at, text, context, (term) => asTruth(at, term));
}

/** The cast `(expr)`. */
export function lowerResult(at: Builder, text: string, context: Context): Expr {
  context.mayStore(new Skeleton(text).text.replaceAll('||', ''));
  return lowerExpression(at, text, context, (term) => asString(at, term));
}

/**
 * An expression is a macro: its values are expanded, and only then is it read. It is compiled on the assumption that each
 * value outside quotes is one operand. Where that is not certain, the code checks it, and falls back to the evaluator.
 */
function lowerExpression(at: Builder, text: string, context: Context, finish: (term: Term) => Expr): Expr {
  const skeleton = new Skeleton(text);
  const holes = findHoles(at, skeleton, context);
  const tree = parse(at, skeleton.text, context);
  const evaluate = (textOf: (hole: Hole) => Expr): Expr => {
    const parts = piecesOf(skeleton.text).map((piece) => {
      const hole = holes.get(piece);
      return hole?.isQuoted ? at.call(bee.protectQuotes, textOf(hole)) : hole ? textOf(hole) : piece;
    });
    return finish({ type: 'any', expr: at.call(bee.evaluate, at.concat(parts), at.place()) });
  };
  const all = [...holes.values()];
  if (tree === null) return finish({ type: 'boolean', expr: at.literal(false) });
  if (!tree && all.every(({ isQuoted }) => isQuoted)) context.note(at, badCondition(`${quote(text)} cannot be read`));
  const isLong = Math.max(countOperators(skeleton.text), all.length) > MAX_COMPILED;
  if (!tree || isLong || !standApart(skeleton.text, holes)) return evaluate(({ value }) => asText(at, value));

  const divides = someTerm(tree, (node) => node.kind === 'Binary' && (node.operator === '/' || node.operator === '%'));
  const compile = (valueOf: (hole: Hole) => Typed, isEager: boolean): Expr => {
    const term = new TermCompiler(at, holes, valueOf, isEager).term(tree);
    return finish(
      divides ? { type: 'any', expr: at.call(bee.unlessDividedByZero, asOperand(at, term), at.place()) } : term,
    );
  };
  // These skip a side, whose values must still be expanded.
  const skips = all.length > 0 && (divides || someTerm(tree, ({ kind }) => kind === 'Choice'));
  if (!skips && all.every(({ isQuoted, value }) => isQuoted || value.type !== 'text'))
    return compile(({ value }) => value, true);

  const names = new Map<Hole, string>();
  for (const hole of all) {
    const stem = `${/\b(\w+)\W*$/.exec(hole.inner.replace(/[|={].*/s, ''))?.[1] ?? 'value'} text`;
    names.set(hole, context.local([...names.values()].includes(stem) ? `${stem} ${names.size + 1}` : stem));
  }
  const stored = (hole: Hole): Expr => at.local(names.get(hole) ?? '');
  const stores = all.map((hole) => {
    const store = at.assign(names.get(hole) ?? '', asText(at, hole.value));
    return hole.isQuoted ? at.call(bee.inQuotes, store) : store;
  });
  return at.choice(
    at.call(bee.areOperands, ...stores),
    compile((hole) => ({ type: 'text', expr: stored(hole) }), false),
    evaluate(stored),
  );
}

function parse(at: Builder, text: string, { options }: Context): ReturnType<typeof parseCondition> {
  const gauge = new Gauge(options.limits);
  if (countOperators(text) > MAX_OPERATORS)
    throw new Refusal(tooComplex(MAX_OPERATORS, 'operators in one expression'), at.span.start);
  try {
    return parseCondition(text, gauge.nesting);
  } catch (error) {
    throw error instanceof Overrun ? gauge.tooDeep('brackets', at.span.start) : error;
  }
}

function findHoles(at: Builder, skeleton: Skeleton, context: Context): Map<string, Hole> {
  const holes = new Map<string, Hole>();
  let open = '';
  for (const piece of piecesOf(skeleton.text)) {
    const inner = skeleton.innerOf(piece);
    if (inner === undefined) open = openQuoteAfter(piece, open);
    else
      holes.set(piece, {
        inner,
        isQuoted: open !== '',
        value: mayBeReference(inner)
          ? lowerReference(at, inner, context)
          : { type: 'text', expr: lowerPassingText(at, `{${inner}}`, context) },
      });
  }
  return holes;
}

/** A value that touches a letter, a digit, a point or another value becomes a part of a longer word or number. */
function standApart(text: string, holes: ReadonlyMap<string, Hole>): boolean {
  return [...holes].every(([character, { isQuoted }]) => {
    const position = text.indexOf(character);
    return isQuoted || !/[\w.\x80-\uffff]/.test(text.charAt(position - 1) + text.charAt(position + 1));
  });
}
