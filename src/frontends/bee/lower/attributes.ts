import type { Expr, Place } from '../../../ir/nodes.js';
import { bee } from '../../bee.generated.js';
import type { Attribute } from '../syntax/ast.js';
import type { Context } from './context.js';
import { lowerResult } from './expressions.js';
import { onObject } from './reach.js';
import type { Input } from './typed.js';
import { lowerTarget, lowerText } from './values.js';

/** A cast counts only in the source, so that no data can turn into one. */
const CAST = /^\((var|array|expr|db|dbtree)\)/i;

/** An attribute's value, with its cast applied. */
export function lowerValue(attribute: Attribute, context: Context): Input {
  const at = context.at(attribute);
  const { value, isAbsolute } = attribute;
  if (isAbsolute) return at.literal(value);
  const [cast = '', word = ''] = CAST.exec(value) ?? [];
  const rest = value.slice(cast.length);
  switch (word.toLowerCase()) {
    case '':
      return lowerText(at, value, context);
    case 'var':
      return lowerTarget(at, rest, context);
    case 'array':
      return at.call(rest.includes('{') ? bee.array : bee.writtenArray, lowerText(at, rest, context));
    case 'expr':
      return lowerResult(at, rest, context);
    case 'db':
      return onObject(at, bee.fetchRecord, lowerText(at, rest, context));
    default:
      context.fail(attribute, 'only a "foreach" can read "(dbtree)"');
      return at.literal('');
  }
}

/** The source of `foreach` or `group`, which is a variable unless it has another cast. */
export function lowerSource(attribute: Attribute, context: Context): Input {
  return hasCast(attribute) ? lowerValue(attribute, context) : lowerName(attribute, context);
}

export function lowerName(attribute: Attribute, context: Context): Place {
  return lowerTarget(context.at(attribute), attribute.value, context);
}

/** An attribute that takes no cast. */
export function lowerOption(attribute: Attribute, context: Context): Expr {
  const at = context.at(attribute);
  return attribute.isAbsolute ? at.literal(attribute.value) : lowerText(at, attribute.value, context);
}

export function hasCast({ value, isAbsolute }: Attribute): boolean {
  return !isAbsolute && CAST.test(value);
}
