import type { Expr } from '../../../ir/nodes.js';
import { bee } from '../../bee.generated.js';
import type { Attribute } from '../syntax/ast.js';
import type { Context } from './context.js';
import { lowerResult } from './expressions.js';
import type { Input, Variable } from './typed.js';
import { lowerPassingText, lowerTarget, lowerText } from './values.js';

/** A cast counts only in the source, so that no data can turn into one. */
const CAST = /^\((var|array|expr|db|dbtree)\)/i;

/** An attribute's value, with its cast applied. */
export function lowerValue(attribute: Attribute, context: Context): Input {
  const at = context.at(attribute);
  const { value, isAbsolute } = attribute;
  if (isAbsolute) return { type: 'text', expr: lowerAbsolute(attribute, context) };
  const [cast = '', word = ''] = CAST.exec(value) ?? [];
  const rest = value.slice(cast.length);
  switch (word.toLowerCase()) {
    case '':
      return { type: 'text', expr: lowerText(at, value, context) };
    case 'var':
      return lowerTarget(at, rest, context);
    case 'array':
      return {
        type: 'value',
        expr: at.call(rest.includes('{') ? bee.array : bee.writtenArray, lowerText(at, rest, context)),
      };
    case 'expr':
      return { type: 'text', expr: lowerResult(at, rest, context) };
    case 'db':
      return { type: 'value', expr: at.call(bee.fetchRecord, lowerPassingText(at, rest, context)) };
    default:
      context.fail(attribute, 'only a "foreach" can read "(dbtree)"');
      return { type: 'text', expr: at.literal('') };
  }
}

export function lowerAbsolute(attribute: Attribute, context: Context): Expr {
  context.mayStore(attribute.value);
  return context.at(attribute).literal(attribute.value);
}

/** The source of `foreach` or `group`, which is a variable unless it has another cast. */
export function lowerSource(attribute: Attribute, context: Context): Input {
  return hasCast(attribute) ? lowerValue(attribute, context) : lowerName(attribute, context);
}

export function lowerName(attribute: Attribute, context: Context): Variable {
  return lowerTarget(context.at(attribute), attribute.value, context);
}

/** An attribute that takes no cast, and is not stored. */
export function lowerOption(attribute: Attribute, context: Context): Expr {
  const at = context.at(attribute);
  return attribute.isAbsolute ? at.literal(attribute.value) : lowerPassingText(at, attribute.value, context);
}

export function hasCast({ value, isAbsolute }: Attribute): boolean {
  return !isAbsolute && CAST.test(value);
}
