import { Builder } from '../../../ir/builder.js';
import { readDate } from '../../../runtime/fcbasic/dates/dates.js';
import { quote } from '../../../runtime/core/problem.js';
import type { Expression } from '../syntax/ast.js';
import { lowerChain } from './chains.js';
import type { Context } from './context.js';
import { plain } from './convert.js';
import { badSyntax } from '../diagnostics.js';
import { DATE_LITERAL } from './markers.js';
import { lowerUnary, truth } from './operators.js';
import { lowerReference } from './references.js';
import { DATE, DOUBLE, LONG, STRING, type Value } from './types.js';

export function lowerExpression(node: Expression, context: Context): Value {
  const { span } = node;
  const at = new Builder(span);
  switch (node.kind) {
    case 'Number': {
      const number = Number(node.text);
      const isLong = /^-?\d+$/.test(node.text) && number === (number | 0);
      return { type: isLong ? LONG : DOUBLE, expr: at.literal(number), numeral: node.text };
    }
    case 'String':
      return { type: STRING, expr: at.literal(node.text) };
    case 'Date': {
      const date = readDate(node.text);
      if (date !== undefined)
        return { type: DATE, expr: context.program.isPlain ? at.call(DATE_LITERAL, date) : at.literal(date) };
      return context.fail(
        span,
        badSyntax(`${quote(node.text)} is not a date.`, 'Write one as #1/31/2000# or #January 31, 2000 1:05 PM#.'),
      );
    }
    case 'Truth':
      return truth(at.literal(node.isTrue));
    case 'Brackets':
      // Brackets make a copy of a variable, so that a callee cannot change it.
      return { ...lowerExpression(node.inner, context), store: undefined, address: undefined };
    case 'Unary':
      return lowerUnary(node.operator, lowerExpression(node.operand, context), span, context);
    case 'Binary':
      return lowerChain(node, context);
    case 'Reference':
      return lowerReference(node, context);
    case 'Missing':
      return context.fail(span);
  }
}

export function lowerPlain(node: Expression, context: Context): Value {
  return plain(lowerExpression(node, context), context);
}
