// `a + b + c + ...` is flat to its author, and as deep as it is long to everything that walks a tree.
import { Builder } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import type { Expression } from '../syntax/ast.js';
import type { Context } from './context.js';
import { plain } from './convert.js';
import { checkNesting } from '../checks/limits.js';
import { lowerBinary, lowerJoin } from './operators.js';
import { STRING, type Value } from './types.js';

type Binary = Extract<Expression, { kind: 'Binary' }>;

/** After this many operations, the value so far goes into a local. */
const LONGEST_RUN = 24;

export function lowerChain(last: Binary, context: Context): Value {
  const links: Binary[] = [];
  let first: Expression = last;
  for (; first.kind === 'Binary'; first = first.left) links.push(first);
  links.reverse();
  const depth = Math.min(links.filter(({ operator }) => operator !== '&').length, LONGEST_RUN);
  // A bracket often holds two operations. Only many more are deeper than the brackets show.
  checkNesting(
    (context.operations += depth) / 2 - LONGEST_RUN,
    'brackets and operations inside each other',
    last.span,
    context.program.limits,
  );

  const at = new Builder(last.span);
  const stores: Expr[] = [];
  const locals = new Map<string, string>();
  function putAside({ type, isBoolean, expr }: Value): Value {
    const known = context.constantOf(expr);
    if (known !== undefined) return { type, isBoolean, expr: at.literal(known) };
    const kind = isBoolean ? 'truth' : type.kind;
    const name = locals.get(kind) ?? context.temporary(at, `${kind.toLowerCase()} so far`);
    locals.set(kind, name);
    stores.push(at.assign(name, expr));
    return { type, isBoolean, expr: at.local(name) };
  }

  let value = plain(context.lowerExpression(first), context);
  let [joined, run]: [Value[], number] = [[], 0];
  for (const [index, link] of links.entries()) {
    const right = plain(context.lowerExpression(link.right), context);
    const isText = joined.length > 0 || value.type.kind === STRING.kind;
    const joins = link.operator === '&' || (link.operator === '+' && isText && right.type.kind === STRING.kind);
    if (joins) joined.push(right);
    if (joined.length > 0 && (!joins || link === last)) {
      value = lowerJoin([value, ...joined], (joins ? link : (links[index - 1] ?? link)).span, context);
      joined = [];
    }
    if (joins) continue;
    if (++run > LONGEST_RUN) [value, run] = [putAside(value), 1];
    value = lowerBinary(link.operator, value, right, link.span, context);
  }
  context.operations -= depth;
  return stores.length > 0 ? { ...value, expr: at.call(f.inTurn, at.list(stores), value.expr) } : value;
}
