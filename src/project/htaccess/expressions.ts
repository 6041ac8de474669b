import type { Condition as Parsed, Word } from '../../runtime/apache/expression-ast.js';
import { parse } from '../../runtime/apache/expression.generated.js';
import { parseSubnet } from '../../runtime/apache/subnets.js';
import { isBinary, isFunction, isUnary, isVariable } from '../../server/gate/expressions.js';
import type { Condition } from '../../server/gate/rules.js';
import type { Line } from './parse.js';
import { type Reading, regexOf } from './reading.js';

/** Nothing, if the expression is not valid, or uses a variable, a function or an operator that ssic lacks. */
export function readCondition(text: string, line: Line, reading: Reading): Condition | undefined {
  const lower = (node: Parsed): Condition => {
    switch (node.kind) {
      case 'Constant':
        return node;
      case 'Group':
        return lower(node.inner);
      case 'Not':
        return { ...node, operand: lower(node.operand) };
      case 'Logic':
        return { ...node, left: lower(node.left), right: lower(node.right) };
      case 'Compare':
        return { ...node, left: wordOf(node.left), right: wordOf(node.right) };
      case 'In':
        return { ...node, left: wordOf(node.left), list: node.list.map(wordOf) };
      case 'Unary':
        demand(isUnary(node.operator) && (node.operator !== 'R' || isSubnet(node.operand)));
        return { ...node, operand: wordOf(node.operand) };
      case 'Binary': {
        const operator = node.operator.toLowerCase();
        // Wildcards that a visitor chose could take very long.
        demand(isBinary(operator) && (operator === 'ipmatch' ? isSubnet(node.right) : isConstant(node.right)));
        return { ...node, operator, left: wordOf(node.left), right: wordOf(node.right) };
      }
      case 'Match': {
        const pattern = regexOf(node.source, line, reading, node.flags === 'i');
        demand(pattern !== undefined);
        const match = { kind: 'Match', left: wordOf(node.left), pattern } as const;
        return node.negated ? { kind: 'Not', operand: match } : match;
      }
    }
  };
  return attempt(() => lower(parse(text, { startRule: 'Expression' })));
}

/** The same for a text with `%{...}` in it. */
export function readWord(text: string): Word | undefined {
  return attempt(() => {
    const node = parse(`-n "${text.replaceAll('"', '\\"')}"`, { startRule: 'Expression' });
    demand(node.kind === 'Unary');
    return wordOf(node.operand);
  });
}

/** Whether the text of an expression reads the visitor's address. */
export function testsAddress(text: string): boolean {
  return /remote_addr|-R\s/i.test(text);
}

function wordOf(word: Word): Word {
  return word.map((part) => {
    if (typeof part === 'string' || part.kind === 'Capture') return part;
    const name = part.kind === 'Request' ? part.name.toUpperCase() : part.name.toLowerCase();
    demand(part.kind === 'Request' ? isVariable(name) : isFunction(name));
    return part.kind === 'Request' ? { ...part, name } : { ...part, name, argument: wordOf(part.argument) };
  });
}

function isConstant(word: Word): word is readonly string[] {
  return word.every((part) => typeof part === 'string');
}

function isSubnet(word: Word): boolean {
  return isConstant(word) && !!parseSubnet(word.join(''));
}

function demand(holds: boolean): asserts holds {
  if (!holds) throw new SyntaxError('ssic lacks a part of this expression.');
}

/** A `RangeError` is that of an expression too deep for the stack. */
function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}
