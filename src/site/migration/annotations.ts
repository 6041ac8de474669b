import type { FunctionDeclaration, Program } from 'acorn';
import { simple } from 'acorn-walk';
import type MagicString from 'magic-string';
import type { ValueType } from '../../ir/builtin.js';
import type { Module } from '../../ir/nodes.js';
import { proceduresOf } from '../../ir/walk.js';

const TYPES: Readonly<Record<ValueType, string | undefined>> = {
  text: 'string',
  number: 'number',
  boolean: 'boolean',
  nothing: 'void',
  other: undefined,
};

/** Gives each function the types of its parameters and its result. `pageType` is the local name of `PageContext`. */
export function annotate(module: Module, program: Program, code: MagicString, pageType: string): void {
  const functions = program.body
    .map((node) => (node.type === 'ExportDefaultDeclaration' ? node.declaration : node))
    .filter((node): node is FunctionDeclaration => node.type === 'FunctionDeclaration');
  for (const [index, { parameters, returns, isAsync }] of proceduresOf(module).entries()) {
    const declaration = functions[index] as FunctionDeclaration;
    for (const [position, parameter] of declaration.params.entries()) {
      const type = position === 0 ? pageType : TYPES[parameters[position - 1]?.type ?? 'other'];
      const name = code.original.slice(parameter.start, parameter.end);
      code.appendLeft(parameter.end, `: ${type ?? typeFromUse(name, declaration)}`);
    }
    const result = TYPES[returns];
    if (result) code.appendLeft(declaration.body.start - 1, `: ${isAsync ? `Promise<${result}>` : result}`);
  }
}

/** That of the first parameter to which it is passed. */
function typeFromUse(name: string, { body }: FunctionDeclaration): string {
  let type: string | undefined;
  simple(body, {
    CallExpression({ callee, arguments: args }) {
      const index = args.findIndex((arg) => arg.type === 'Identifier' && arg.name === name);
      if (index >= 0 && callee.type === 'Identifier') type ??= `Parameters<typeof ${callee.name}>[${index}]`;
    },
  });
  return type ?? 'unknown';
}
