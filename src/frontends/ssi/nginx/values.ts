import { type Builder, literalText } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import { isServerVariable } from '../../../runtime/nginx/variables.js';
import { nginx } from '../../nginx.generated.js';
import { byName } from '../by-name.js';
import { ssi } from '../../ssi.generated.js';
import type { Context } from '../context.js';
import { parseText } from '../parse-expression.js';
import { lowerPattern } from '../patterns.js';
import { parse } from './grammar.generated.js';

/** A variable's text, or `undefined`. */
export function read(at: Builder, name: string): Expr {
  return isServerVariable(name) ? byName(at, nginx.variable, name) : at.get(name);
}

/** A value with its variables replaced. Throws a `Fault` for a `$` with no name. */
export function substitute(at: Builder, value: string, context: Context): Expr {
  context.budget.countPieces(at.span, value, /\$/g);
  const parts = parseText(value, (input) => parse(input, { startRule: 'Value' }));
  if (parts.every((part) => typeof part === 'string')) return at.literal(parts.join(''));
  return at.concat(parts.map((part) => (typeof part === 'string' ? part : at.binary(read(at, part.name), '??', ''))));
}

/** Throws a `Fault` for a bad condition. */
export function lowerCondition(at: Builder, text: string, context: Context): Expr {
  const hint = 'nginx knows "$a", "$a = text", "$a != text" and "$a = /pattern/", and nothing else.';
  const condition = parseText(text, (input) => parse(input, { startRule: 'Condition' }), hint);
  const left = substitute(at, condition.left, context);
  if (!condition.operator) return at.binary(left, '!==', '');
  const right = substitute(at, condition.right, context);
  if (!condition.isPattern) return at.binary(left, condition.operator === '=' ? '===' : '!==', right);
  const source = literalText(right);
  const { pattern, names } =
    source === undefined
      ? { pattern: at.call(ssi.computedPcre, right, '', at.place()), names: undefined }
      : lowerPattern(at, { source, flags: '', needsNames: true }, context);
  const call = at.call(names?.length === 0 ? nginx.captureMatch : nginx.captureNames, left, pattern);
  const test = { ...call, reach: names?.map((name) => at.variable(name)) };
  return condition.operator === '=' ? test : at.not(test);
}
