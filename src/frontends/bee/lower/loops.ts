import type { Block, Expr } from '../../../ir/nodes.js';
import { someNode } from '../../../ir/walk.js';
import { bee } from '../../bee.generated.js';
import type { Attribute, Body } from '../syntax/ast.js';
import { lowerName, lowerOption, lowerSource } from './attributes.js';
import type { LowerBlock } from './branches.js';
import type { Context } from './context.js';
import { lowerCondition } from './expressions.js';
import { parseClause } from '../syntax/parse.js';
import { asValue } from './typed.js';

/** What one kind of loop does round its body. */
interface Plan {
  readonly before?: Block;
  readonly test: Expr;
  readonly step?: Block;
  readonly after?: Block;
  readonly maxiter: Attribute | undefined;
}

export function lowerLoop({ head, body: statements }: Body, lowerBlock: LowerBlock, context: Context): Block {
  const at = context.at(head);
  const suffix = context.enclosing.length > 0 ? ` ${context.enclosing.length + 1}` : '';
  const plan =
    head.name === 'foreach' ? planForeach(head, `loop${suffix}`, context) : planWhile(head, lowerBlock, context);
  const { before = [], step = [], after = [], maxiter } = plan;

  // JavaScript's own `continue` would skip a step that is not an expression.
  const label = step.length > 0 ? `pass${suffix}` : '';
  context.enclosing.push({ breakLabel: '', continueLabel: label, after });
  const inner = lowerBlock(statements);
  context.enclosing.pop();
  const continues = label !== '' && someNode(inner, (node) => node.kind === 'Jump' && node.label === label);
  const body: Block = [
    ...(continues ? [{ kind: 'Labelled', label, body: inner, span: at.span } as const] : inner),
    ...step,
  ];
  if (!maxiter) return [...before, { kind: 'Loop', test: plan.test, body, span: at.span }, ...after];

  const left = context.local(`passes left${suffix}`);
  const test = at.binary(at.binary(at.local(left), '>', 0), '&&', plan.test);
  const count = at.assign(left, at.binary(at.local(left), '-', 1));
  return [
    ...before,
    at.store(left, at.call(bee.passLimit, lowerOption(maxiter, context))),
    { kind: 'Loop', test, step: count, body, span: at.span },
    ...after,
  ];
}

function planWhile(head: Body['head'], lowerBlock: LowerBlock, context: Context): Plan {
  const isFor = head.name === 'for';
  const {
    [head.name]: condition,
    init,
    step,
    maxiter,
  } = context.attributesOf(head, 'maxiter', ...(isFor ? ['init', 'step'] : []));
  if (!condition && !isFor) context.fail(head, '"while" needs a condition');
  const clause = (attribute: Attribute | undefined): Block => {
    const statement = attribute && parseClause(attribute.value, attribute.start);
    return statement ? lowerBlock([statement]) : [];
  };
  // As in PHP, a `for` with no condition goes on.
  const isEndless = !condition || (isFor && condition.value.trim() === '');
  const before = clause(init);
  const test = isEndless
    ? context.at(head).literal(true)
    : lowerCondition(context.at(condition), condition.value, context);
  return { before, test, step: clause(step), maxiter };
}

function planForeach(head: Body['head'], name: string, context: Context): Plan {
  const at = context.at(head);
  const { foreach, source = foreach, var: variable, maxiter } = context.attributesOf(head, 'source', 'var', 'maxiter');
  if (!source || source.value === '')
    return { before: context.fail(head, '"foreach" needs a source'), test: at.literal(false), maxiter };
  const [, value = source.value, alias] = /^(.*\S)\s+as\s+([^\s,]+)$/is.exec(source.value) ?? [];
  const named = alias === undefined ? variable : { ...source, value: alias };
  const loop = at.local(context.local(name));
  const target = named && lowerName(named, context).expr;
  const [, cast, object] = (!source.isAbsolute && /^\((db|dbtree)\)([^]*)$/i.exec(value)) || [];
  const after = [at.run(bee.endWalk, loop)];
  if (cast) {
    const before = [
      at.store(name, at.call(bee.walkRecords, lowerOption({ ...source, value: object ?? '' }, context), target)),
    ];
    return { before, test: at.call(cast.length === 2 ? bee.nextRecord : bee.nextNode, loop), after, maxiter };
  }
  const input = lowerSource({ ...source, value }, context);
  const isElement = input.type === 'variable' && (!input.name || input.name.element !== undefined);
  const start = at.call(bee.walk, isElement ? at.call(bee.sourceOf, input.expr) : asValue(at, input), target);
  return { before: [at.store(name, start)], test: at.call(bee.next, loop), after, maxiter };
}
