import { type Builder, literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Expr } from '../../../ir/nodes.js';
import { someNode } from '../../../ir/walk.js';
import { PATTERN_FLAGS } from '../../../runtime/apache/conditions.js';
import { isRequestVariable } from '../../../runtime/apache/request-variables.js';
import { parseSubnet } from '../../../runtime/apache/subnets.js';
import { untilNul } from '../../../text/bytes.js';
import { Fault, quote } from '../../../runtime/core/problem.js';
import { badExpression } from '../../../runtime/ssi/problems.js';
import { apache } from '../../apache.generated.js';
import { byName } from '../by-name.js';
import { ssi } from '../../ssi.generated.js';
import { knownDifference } from '../diagnostics.js';
import { type Grammar, readExpression } from '../parse-expression.js';
import { lowerPattern } from '../patterns.js';
import type { Condition, Word, WordPart } from './ast.js';
import { type ApacheContext, CAPTURES, MAX_BRACKETS, negate, operatorOf } from './context.js';
import { parse } from '../../../runtime/apache/expression.generated.js';
import { syntaxOf } from './syntax.js';

const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ['base64', ssi.toBase64],
  ['escape', ssi.escapeUrl],
  ['http', apache.requestHeader],
  ['ldap', apache.escapeLdap],
  ['md5', apache.md5],
  ['req', apache.requestHeader],
  ['req_novary', apache.requestHeader],
  ['resp', apache.responseHeader],
  ['sha1', apache.sha1],
  ['tolower', apache.toLower],
  ['toupper', apache.toUpper],
  ['unbase64', ssi.fromBase64],
  ['unescape', apache.unescapePath],
]);
const READS_MATCH = /\b(v|env|reqenv)(\s*\(\s*['"]?|:)0/i;
const UNARY: ReadonlyMap<string, Builtin> = new Map([
  ['A', apache.isUrlAllowed],
  ['F', apache.fileExists],
  ['T', apache.meansTrue],
  ['U', apache.isUrlAllowed],
]);
const BINARY: ReadonlyMap<string, Builtin> = new Map([
  ['fnmatch', apache.fnmatch],
  ['strcmatch', apache.strcmatch],
  ['strmatch', apache.strmatch],
]);

/** A pattern of wildcards takes about its length in steps for each byte, so one this short needs no limit. */
const SHORT_WILDCARDS = 40;

/** An expression of Apache 2.4. Throws a `Fault` for a bad one, even if the bad part could never be reached. */
export function lowerModern(at: Builder, text: string, context: ApacheContext): Expr {
  const hint =
    syntaxOf(text) === 'legacy' ? 'This looks like the legacy syntax: use the dialect "apache22".' : undefined;
  const grammar: Grammar<Condition> = {
    parse: (input) => parse(input, { startRule: 'Expression' }),
    lower: (tree) => lowerCondition(at, tree, context),
    maxBrackets: MAX_BRACKETS,
    hint,
  };
  const test = readExpression(at, text, grammar, context);
  if (READS_MATCH.test(text) && someNode([test], ({ kind }) => kind === 'Assign')) {
    const theirs = "In an expression that captures, Apache's v('0') can be empty, or spoil the new captures.";
    context.note(at, knownDifference(theirs, 'Here it is the last match, as $0 is in both.'));
  }
  return test;
}

function lowerCondition(at: Builder, node: Condition, context: ApacheContext): Expr {
  const word = (parts: Word): Expr => lowerWord(at, parts, context);
  switch (node.kind) {
    case 'Constant':
      return at.literal(node.value);
    case 'Group':
      return lowerCondition(at, node.inner, context);
    case 'Not':
      return negate(at, lowerCondition(at, node.operand, context));
    case 'Logic':
      return at.binary(lowerCondition(at, node.left, context), node.operator, lowerCondition(at, node.right, context));
    case 'Compare': {
      const [left, operator, right] = [word(node.left), operatorOf(node.operator), word(node.right)];
      return node.as === 'text'
        ? at.binary(left, operator, right)
        : at.binary(at.call(apache.compareIntegers, left, right), operator, 0);
    }
    case 'In':
      return at.call(apache.isOneOf, word(node.left), ...node.list.map(word));
    case 'Unary': {
      const operand = word(node.operand);
      if (node.operator === 'z' || node.operator === 'n')
        return at.binary(operand, node.operator === 'z' ? '===' : '!==', '');
      if (node.operator === 'R') return inSubnet(at, byName(at, apache.requestVariable, 'REMOTE_ADDR'), operand);
      return at.call(UNARY.get(node.operator) ?? refuse('operator', `-${node.operator}`), operand);
    }
    case 'Binary': {
      const [left, operator, right] = [word(node.left), node.operator.toLowerCase(), word(node.right)];
      if (operator === 'ipmatch') return inSubnet(at, left, right);
      const wildcards = BINARY.get(operator) ?? refuse('operator', `-${node.operator}`);
      return (literalText(right)?.length ?? Infinity) <= SHORT_WILDCARDS
        ? at.call(wildcards, left, right)
        : at.call(apache.matchWildcards, left, operator, right, at.place());
    }
    case 'Match': {
      const { pattern, hasGroups } = lowerPattern(
        at,
        { source: node.source, flags: PATTERN_FLAGS + node.flags },
        context,
      );
      const subject = word(node.left);
      if (hasGroups)
        return at.binary(
          at.assign(CAPTURES, at.call(ssi.match, subject, pattern)),
          node.negated ? '===' : '!==',
          undefined,
        );
      const test = at.call(ssi.matches, subject, pattern);
      return node.negated ? at.not(test) : test;
    }
  }
}

function lowerWord(at: Builder, parts: Word, context: ApacheContext): Expr {
  if (parts.every((part) => typeof part === 'string')) return at.literal(untilNul(parts.join('')));
  return at.concat(parts.map((part) => (typeof part === 'string' ? part : lowerPart(at, part, context))));
}

function lowerPart(at: Builder, part: Exclude<WordPart, string>, context: ApacheContext): Expr {
  if (part.kind === 'Capture') return at.binary(at.call(ssi.group, at.local(CAPTURES), part.number), '??', '');
  if (part.kind === 'Request') {
    const name = part.name.toUpperCase();
    return isRequestVariable(name)
      ? byName(at, apache.requestVariable, name)
      : refuse('variable', `%{${part.name}}`, `Try v('${part.name}').`);
  }
  const [name, argument] = [part.name.toLowerCase(), lowerWord(at, part.argument, context)];
  if (['v', 'env', 'reqenv'].includes(name)) return context.readText(at, argument);
  // No other module leaves notes, and the environment of the process is not for pages to see.
  if (name === 'note' || name === 'osenv') return at.literal('');
  return at.call(FUNCTIONS.get(name) ?? refuse('function', `${part.name}()`), argument);
}

function inSubnet(at: Builder, address: Expr, subnet: Expr): Expr {
  if (!parseSubnet(literalText(subnet) ?? ''))
    throw new Fault(badExpression("A subnet must be a constant such as '192.0.2.0/24'."));
  return at.call(apache.inSubnet, address, subnet);
}

function refuse(kind: string, name: string, hint?: string): never {
  throw new Fault(badExpression(`The expressions of a page have no ${kind} ${quote(name)}.`, hint));
}
