import { declaredBy, localsOfParameter } from './locals.js';
import type { Block, Constant, Expr, Module, Procedure, Stmt } from './nodes.js';
import { placeOf } from './source.js';

/** The module as text for people: a statement to a line, with its place in the template. Bytes stay bytes. */
export function print(module: Module): string {
  const procedures = [
    ...(module.constants?.length ? [['constants', ...printBlock(module.constants)].join('\n')] : []),
    printProcedure('main', module.main),
    ...module.procedures.map((each) => printProcedure('procedure', each)),
  ];
  return `module ${module.source.path}\n\n${procedures.join('\n\n')}\n`;
}

function printProcedure(keyword: string, { name, parameters, body, isAsync }: Procedure): string {
  const list = parameters.map((parameter) => localsOfParameter(parameter).join(' ')).join(', ');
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
      return [`set ${printExpr(node.variable)} = ${printExpr(node.value)}`];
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
      const start = node.init ? `from ${printExpr(node.init)} ` : node.testsLast ? 'once, then ' : '';
      return [
        `${node.label ? `${node.label}: ` : ''}${start}while ${printExpr(node.test)}${step}`,
        ...printBlock(node.body),
      ];
    }
    case 'Switch':
      return [
        `switch ${printExpr(node.subject)}`,
        ...node.cases.flatMap(({ value, body }) => [`case ${printConstant(value)}`, ...printBlock(body)]),
        ...section('default', node.otherwise ?? []),
      ];
    case 'Destructure':
      return [`${node.how} {${node.fields.map(({ name }) => name).join(', ')}} = ${printExpr(node.value)}`];
    case 'ForOf':
      return [`for ${declaredBy(node).join(', ')} of ${printExpr(node.items)}`, ...printBlock(node.body)];
    case 'Throw':
      return [`throw ${printExpr(node.value)}`];
    case 'Routine':
      return [`routine ${node.name}`, ...printBlock(node.body)];
    case 'Own':
      return [`${node.verb} ${node.label}`, ...printBlock(node.body), ...section('otherwise', node.otherwise)];
    case 'Labelled':
      return [`${node.label}:`, ...printBlock(node.body)];
    case 'Jump':
      return [node.label ? `${node.how} ${node.label}` : node.how];
    case 'Return':
      return [node.value ? `return ${printExpr(node.value)}` : 'return'];
    case 'Try':
      return [
        'try',
        ...printBlock(node.body),
        ...section(`catch ${node.error}`, node.handler),
        ...section('finally', node.cleanup ?? []),
      ];
    case 'Include': {
      const link = node.link ? ` -> ${node.link.target.path}` : '';
      return [
        `${node.rule.lookUp.name} ${printList([node.path, ...node.args])}${link}`,
        ...section('on failure', node.onFailure),
      ];
    }
    case 'ClearVariable':
      return [`clear ${printExpr(node.variable)}`];
    case 'Alias':
      return [
        `alias ${printList([node.alias, node.original].filter((place) => place !== undefined))} in ${node.scope}`,
      ];
    case 'Define':
      return [`define ${node.name}(${printNamed(node.defaults)}) as ${node.procedure}`];
    case 'Each':
      return [
        `each ${printExpr(node.variable)} of ${printExpr(node.source)}${node.limit ? ` up to ${printExpr(node.limit)}` : ''}`,
        ...printBlock(node.body),
      ];
  }
}

export function printExpr(node: Expr): string {
  switch (node.kind) {
    case 'Literal':
      return printConstant(node.value);
    case 'Position':
      return `@${placeOf(node.span)}`;
    case 'Concat':
      return `concat(${printList(node.parts)})`;
    case 'Local':
      return node.name;
    case 'Assign':
      return `(${node.name} = ${printExpr(node.value)})`;
    case 'GetVariable':
      return node.as === 'text' ? printExpr(node.variable) : `${node.as}(${printExpr(node.variable)})`;
    case 'Call':
      return `${node.callee.name}(${printList(node.args)})`;
    case 'Invoke':
      return `invoke ${node.name}(${printList(node.args)})`;
    case 'Reference':
      return `&${node.from === undefined ? '' : `${node.from}:`}${node.name}`;
    case 'Apply':
      return `${node.constructs ? 'new ' : ''}${printExpr(node.callee)}(${printList(node.args)})`;
    case 'This':
      return 'this';
    case 'Template':
      return `${printExpr(node.tag)}(${printConstant(node.texts)}, ${printList(node.values)})`;
    case 'Delete':
      return `delete ${printExpr(node.target)}`;
    case 'Spread':
      return `...${printExpr(node.value)}`;
    case 'Lambda':
      return `((${node.parameters.join(', ')}) => ${printExpr(node.value)})`;
    case 'Cast':
      return printExpr(node.value);
    case 'RunRoutine':
      return `run ${node.name}`;
    case 'Globals':
      return 'globals';
    case 'Member':
      return `${printExpr(node.object)}.${node.name}`;
    case 'Element':
      return `${printExpr(node.object)}[${printExpr(node.index)}]`;
    case 'Store':
      return `(${printExpr(node.target)} = ${printExpr(node.value)})`;
    case 'Fields':
      return `{${printNamed(node.fields)}}`;
    case 'List':
      return `[${printList(node.items)}]`;
    case 'Negate':
      return `-${printExpr(node.operand)}`;
    case 'Not':
      return `!${printExpr(node.operand)}`;
    case 'Binary':
      return `(${printExpr(node.left)} ${node.operator} ${printExpr(node.right)})`;
    case 'Choice':
      return `(${printExpr(node.test)} ? ${printExpr(node.whenTrue)} : ${printExpr(node.whenFalse)})`;
    case 'Variable':
    case 'ComputedName': {
      const name = node.kind === 'Variable' ? node.name : `(${printExpr(node.name)})`;
      return `$${node.group && `${node.group}.`}${name}${node.key ? `[${printExpr(node.key)}]` : ''}`;
    }
    case 'Expand':
      return `expand ${printExpr(node.text)}`;
    case 'Evaluate': {
      const parts = node.parts.map((part) => (typeof part === 'string' ? printConstant(part) : `#${part}`));
      const holes = node.holes.map(({ value }, index) => `; #${index} = ${printExpr(value)}`);
      return `evaluate ${node.syntax}(${parts.join(' ')}${holes.join('')})`;
    }
    case 'Hole':
      return `#${node.index}`;
    case 'After':
      return `(${[...node.body.flatMap(printStatement), printExpr(node.value)].join('; ')})`;
    case 'Dispatch':
      return `dispatch ${node.object ? `${printExpr(node.object)}.` : ''}${printExpr(node.name)}(${printNamed(node.args)})`;
  }
}

function printNamed(items: readonly (readonly [string, Expr])[]): string {
  return items.map(([name, value]) => `${name}: ${printExpr(value)}`).join(', ');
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
