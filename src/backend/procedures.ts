import { PAGE } from '../ir/locals.js';
import type { Block, Class, Parameter, Procedure } from '../ir/nodes.js';
import { type Type, named } from '../ir/types.js';
import { blocksOf } from '../ir/walk.js';
import { emitPattern, emitPositional } from './bindings.js';
import { type Code, joined } from './code.js';
import { emitComment } from './comments.js';
import { emitExpr } from './expressions.js';
import { emitKey } from './literals.js';
import type { Scope } from './scope.js';
import { emitBlock } from './statements.js';
import { CORE } from './text.js';
import { emitAnnotation } from './types.js';

export function emitFunction(procedure: Procedure, name: string, scope: Scope): Code {
  return [procedure.span, procedure.isAsync ? 'async ' : '', `function ${name}`, emitRest(procedure, scope, '')];
}

export function emitClass({ name, fields }: Class, scope: Scope): Code {
  const key = (member: string): string => emitKey(member, scope.module.isPlain);
  const slots = fields.map((field) => [
    emitComment(field.comment, '  '),
    `  ${key(field.name)}${field.isOptional ? '?' : ''}${emitAnnotation(field.type, scope)}`,
    field.value ? [' = ', emitExpr(field.value, scope)] : '',
    ';\n',
  ]);
  const methods = scope.module.procedures
    .filter(({ owner }) => owner === name)
    .map((each) => [
      emitComment(each.comment, '  '),
      `  ${each.isAsync ? 'async ' : ''}${key(each.name)}`,
      emitRest(each, scope, '  '),
    ]);
  return [`class ${scope.value(name)} {\n`, joined([...(slots.length > 0 ? [slots] : []), ...methods], '\n'), '}\n'];
}

/** What stands between a procedure's name and its body. */
export function emitHeading(procedure: Procedure, scope: Scope): Code {
  const context = scope.module.isPlain ? [] : [emitContext(scope)];
  const list = joined([...context, ...procedure.parameters.map((each) => emitParameter(each, scope))], ', ');
  return ['(', list, ')', scope.style.isTyped ? emitAnnotation(resultOf(procedure), scope, procedure.isAsync) : ''];
}

function emitRest(procedure: Procedure, scope: Scope, indent: string): Code {
  scope.enter(procedure);
  const code = [emitHeading(procedure, scope), ' ', emitBlock(procedure.body, scope, indent), '\n'];
  scope.enter(undefined);
  return code;
}

/** It keeps its name where it is not used, as whoever adds a line will need it. */
function emitContext(scope: Scope): string {
  return PAGE + emitAnnotation(named('PageContext', CORE), scope);
}

function emitParameter({ name, type, fields, isOptional, isRest, default: value }: Parameter, scope: Scope): Code {
  const annotation = emitAnnotation(type, scope);
  if (fields) return [emitPattern(fields, scope) ?? `_${name}`, annotation, isOptional ? ' = {}' : ''];
  const mark = isOptional && !value && scope.style.isTyped ? '?' : '';
  const start = value ? [' = ', emitExpr(value, scope)] : '';
  return [isRest ? '...' : '', emitPositional(name, scope), mark, annotation, start];
}

/** Nothing, where TypeScript is left to tell. */
function resultOf({ returns, body, owner, name }: Procedure): Type | undefined {
  if (owner !== undefined && name === 'constructor') return undefined;
  return returns ?? (givesValue(body) ? undefined : 'void');
}

function givesValue(block: Block): boolean {
  return block.some((node) =>
    node.kind === 'Return' ? node.value !== undefined : node.kind !== 'Routine' && blocksOf(node).some(givesValue),
  );
}
