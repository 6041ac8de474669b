import type { Block, Expr } from '../../../ir/nodes.js';
import { someNode } from '../../../ir/walk.js';
import { bee } from '../../bee.generated.js';
import type { Attribute, Body } from '../syntax/ast.js';
import { parseClause } from '../syntax/parse.js';
import { lowerName, lowerOption, lowerSource } from './attributes.js';
import type { LowerBlock } from './branches.js';
import type { Context } from './context.js';
import { lowerCondition } from './expressions.js';
import { onObject } from './reach.js';
import { asValue } from './typed.js';

export function lowerLoop(node: Body, lowerBlock: LowerBlock, context: Context): Block {
  const lowerBody = (continueLabel = ''): Block => {
    context.enclosing.push({ breakLabel: '', continueLabel });
    const body = lowerBlock(node.body);
    context.enclosing.pop();
    return body;
  };
  return node.head.name === 'foreach'
    ? lowerForeach(node.head, lowerBody, context)
    : lowerWhile(node.head, lowerBody, lowerBlock, context);
}

function lowerWhile(
  head: Body['head'],
  lowerBody: (continueLabel: string) => Block,
  lowerBlock: LowerBlock,
  context: Context,
): Block {
  const at = context.at(head);
  const isFor = head.name === 'for';
  const given = context.attributesOf(head, 'maxiter', ...(isFor ? ['init', 'step'] : []));
  const { [head.name]: condition, maxiter } = given;
  if (!condition && !isFor) context.fail(head, '"while" needs a condition');
  const clause = (attribute: Attribute | undefined): Block => {
    const statement = attribute && parseClause(attribute.value, attribute.start);
    return statement ? lowerBlock([statement]) : [];
  };
  // As in PHP, a `for` with no condition goes on.
  const isEndless = !condition || (isFor && condition.value.trim() === '');
  const before = clause(given['init']);
  const test = isEndless ? at.literal(true) : lowerCondition(context.at(condition), condition.value, context);
  const steps = clause(given['step']);
  if (!maxiter && steps.length === 1 && steps[0]?.kind === 'SetVariable') {
    const step: Expr = { kind: 'After', body: steps, value: at.literal(undefined), span: at.span };
    return [...before, { kind: 'Loop', test, step, body: lowerBody(''), span: at.span }];
  }

  // JavaScript's own `continue` would skip a step that is not an expression.
  const suffix = context.enclosing.length > 0 ? ` ${context.enclosing.length + 1}` : '';
  const label = steps.length > 0 ? `pass${suffix}` : '';
  const inner = lowerBody(label);
  const continues = label !== '' && someNode(inner, (node) => node.kind === 'Jump' && node.label === label);
  const body: Block = [...(continues ? [at.labelled(label, inner)] : inner), ...steps];
  if (!maxiter) return [...before, { kind: 'Loop', test, body, span: at.span }];

  const left = context.local(`passes left${suffix}`);
  return [
    ...before,
    at.store(left, lowerLimit(maxiter, context)),
    {
      kind: 'Loop',
      test: at.binary(at.binary(at.local(left), '>', 0), '&&', test),
      step: at.assign(left, at.binary(at.local(left), '-', 1)),
      body,
      span: at.span,
    },
  ];
}

/** The source of a loop over `(db)` is a call of `fetchRecord`, and of one over `(dbtree)` a call of `walkRecords`. */
function lowerForeach(head: Body['head'], lowerBody: () => Block, context: Context): Block {
  const at = context.at(head);
  const { foreach, source = foreach, var: given, maxiter } = context.attributesOf(head, 'source', 'var', 'maxiter');
  if (!source || source.value === '') return [...context.fail(head, '"foreach" needs a source'), ...lowerBody()];
  const [, value = source.value, alias] = /^(.*\S)\s+as\s+([^\s,]+)$/is.exec(source.value) ?? [];
  const named = alias === undefined ? given : { ...source, value: alias };
  const variable = named ? lowerName(named, context) : at.variable('foreach');
  const [, cast, object = ''] = (!source.isAbsolute && /^\((db|dbtree)\)([^]*)$/i.exec(value)) || [];
  const items = cast
    ? onObject(
        at,
        cast.length === 2 ? bee.fetchRecord : bee.walkRecords,
        lowerOption({ ...source, value: object }, context),
      )
    : asValue(at, lowerSource({ ...source, value }, context));
  const limit = maxiter && lowerLimit(maxiter, context);
  return [{ kind: 'Each', variable, source: items, limit, body: lowerBody(), span: at.span }];
}

function lowerLimit(maxiter: Attribute, context: Context): Expr {
  return context.at(maxiter).call(bee.passLimit, lowerOption(maxiter, context));
}
