import type { Block, Constant, Expr, Module, Procedure, Stmt } from './nodes.js';
import { placeOf } from './source.js';

/** The module as text for people: a statement to a line, with its place in the template. Bytes stay bytes. */
export function print(module: Module): string {
  const procedures = [
    printProcedure('main', module.main),
    ...module.procedures.map((each) => printProcedure('procedure', each)),
  ];
  return `module ${module.source.path}\n\n${procedures.join('\n\n')}\n`;
}

function printProcedure(keyword: string, { name, parameters, body, isAsync }: Procedure): string {
  const list = parameters.map((parameter) => `${parameter.name}: ${parameter.type}`).join(', ');
  return [`${isAsync ? 'async ' : ''}${keyword} ${name}(${list})`, ...printBlock(body)].join('\n');
}

function printBlock(block: Block): string[] {
  return block.flatMap((statement) => {
    const [head, ...rest] = printStatement(statement);
    return [`${head}  @${placeOf(statement.span)}`, ...rest].map((line) => `  ${line}`);
  });
}

function printStatement(node: Stmt): string[] {
  const section = (title: string, block: Block): string[] => (block.length > 0 ? [title, ...printBlock(block)] : []);
  switch (node.kind) {
    case 'Write':
      return [`write ${printExpr(node.value)}`];
    case 'Do':
      return [printExpr(node.value)];
    case 'Declare':
      return [`local ${node.name} = ${printExpr(node.value)}`];
    case 'SetVariable':
      return [`set $${node.name} = ${printExpr(node.value)}`];
    case 'If':
      return [
        ...node.branches.flatMap(({ test, body }, index) => [
          `${index ? 'elif' : 'if'} ${printExpr(test)}`,
          ...printBlock(body),
        ]),
        ...section('else', node.otherwise),
      ];
    case 'Loop': {
      const step = node.step ? ` step ${printExpr(node.step)}` : '';
      return [`${node.label ? `${node.label}: ` : ''}while ${printExpr(node.test)}${step}`, ...printBlock(node.body)];
    }
    case 'Labelled':
      return [`${node.label}:`, ...printBlock(node.body)];
    case 'Jump':
      return [node.label ? `${node.how} ${node.label}` : node.how];
    case 'Return':
      return [node.value ? `return ${printExpr(node.value)}` : 'return'];
    case 'Try':
      return ['try', ...printBlock(node.body), ...section(`catch ${node.error}`, node.handler)];
    case 'Include': {
      const link = node.link ? ` -> ${node.link.target.path}` : '';
      return [
        `${node.rule.lookUp.name} ${printList([node.path, ...node.args])}${link}`,
        ...section('on failure', node.onFailure),
      ];
    }
  }
}

function printExpr(node: Expr): string {
  switch (node.kind) {
    case 'Literal':
      return printConstant(node.value);
    case 'Concat':
      return `concat(${printList(node.parts)})`;
    case 'Local':
      return node.name;
    case 'Assign':
      return `(${node.name} = ${printExpr(node.value)})`;
    case 'GetVariable':
      return `$${node.name}`;
    case 'Call':
      return `${node.callee.name}(${printList(node.args)})`;
    case 'Invoke':
      return `invoke ${node.name}(${printList(node.args)})`;
    case 'Reference':
      return `&${node.name}`;
    case 'Not':
      return `!${printExpr(node.operand)}`;
    case 'Binary':
      return `(${printExpr(node.left)} ${node.operator} ${printExpr(node.right)})`;
    case 'Choice':
      return `(${printExpr(node.test)} ? ${printExpr(node.whenTrue)} : ${printExpr(node.whenFalse)})`;
  }
}

function printList(nodes: readonly Expr[]): string {
  return nodes.map(printExpr).join(', ');
}

function printConstant(value: Constant): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return typeof value !== 'object' || value instanceof RegExp
    ? String(value)
    : `[${value.map(printConstant).join(', ')}]`;
}
