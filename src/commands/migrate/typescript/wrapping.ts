import type { AnyNode, Program } from 'acorn';
import { full } from 'acorn-walk';
import type MagicString from 'magic-string';

export const WIDTH = 120;

/** Breaks up the statements that are too long for a line. It changes only white space, and none in a page's text. */
export function wrapLongLines(program: Program, code: MagicString): void {
  const text = code.original;

  function wrap(node: AnyNode, column: number, indent: string): void {
    const own = text.slice(node.start, node.end);
    if (column + own.length < WIDTH || own.includes('\n')) return;
    const inner = `${indent}  `;
    /** Starts a line in the gap between two operands, which may also hold brackets. */
    const breakAt = (left: AnyNode, right: AnyNode, old: string, replacement: string): void => {
      const at = text.indexOf(old, left.end);
      code.update(at, at + old.length, replacement);
      wrap(right, inner.length + 2, inner);
    };
    if (node.type === 'CallExpression') {
      const [first] = node.arguments;
      if (!first || (node.arguments.length === 1 && /Literal$|^Tagged/.test(first.type))) return;
      code.update(node.callee.end, node.callee.end + 1, `(\n${inner}`);
      wrap(first, inner.length, inner);
      for (const [index, right] of node.arguments.slice(1).entries())
        breakAt(node.arguments[index] ?? first, right, ', ', `,\n${inner}`);
      code.update(node.end - 1, node.end, `,\n${indent})`);
    } else if (node.type === 'ConditionalExpression') {
      wrap(node.test, column, indent);
      breakAt(node.test, node.consequent, ' ? ', `\n${inner}? `);
      breakAt(node.consequent, node.alternate, ' : ', `\n${inner}: `);
    } else if (node.type === 'LogicalExpression') {
      wrap(node.left, column, indent);
      breakAt(node.left, node.right, ` ${node.operator} `, ` ${node.operator}\n${inner}`);
    } else if (node.type === 'AwaitExpression' || node.type === 'UnaryExpression') {
      wrap(node.argument, column + node.argument.start - node.start, indent);
    } else if (node.type === 'AssignmentExpression') {
      wrap(node.right, column + node.right.start - node.start, indent);
    }
  }

  full(program, (node) => {
    const isTest = node.type === 'IfStatement' || node.type === 'WhileStatement';
    const value = isTest ? node.test : node.type === 'ExpressionStatement' ? node.expression : undefined;
    if (!value) return;
    const before = text.slice(text.lastIndexOf('\n', value.start) + 1, value.start);
    const indent = /^ */.exec(before)?.[0] ?? '';
    wrap(value, before.length, isTest ? `${indent}  ` : indent);
  });
}
