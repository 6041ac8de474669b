import type { TypeDeclaration } from '../ir/nodes.js';
import type { FunctionType, ObjectType, Slot, Type } from '../ir/types.js';
import { emitComment } from './comments.js';
import { emitKey } from './literals.js';
import { Names } from './names.js';
import type { Scope } from './scope.js';

export function emitType(type: Type, scope: Scope): string {
  if (typeof type === 'string') return type;
  switch (type.kind) {
    case 'named': {
      const args = type.args?.map((arg) => emitType(arg, scope)).join(', ');
      return `${scope.type(type.name, type.from)}${args ? `<${args}>` : ''}`;
    }
    case 'list':
      return `${emitOperand(type.item, scope)}[]`;
    case 'union':
      return type.members.map((member) => emitOperand(member, scope)).join(' | ');
    case 'object':
      return emitObject(
        type,
        scope,
        type.fields.some(({ comment }) => comment !== undefined),
      );
    case 'function':
      return emitSignature(type, ' => ', scope);
  }
}

/** `: type`, if the code has types and this has one. */
export function emitAnnotation(type: Type | undefined, scope: Scope, isPromised = false): string {
  if (!type || !scope.style.isTyped) return '';
  return `: ${promised(emitType(type, scope), isPromised)}`;
}

export function emitSignature({ parameters, returns, procedure }: FunctionType, arrow: string, scope: Scope): string {
  const names = new Names();
  const list = parameters.map((each) => emitSlot(names.of(each.name, each.name, `${each.name} value`), each, scope));
  const waits = procedure !== undefined && scope.findProcedure(procedure)?.isAsync === true;
  return `(${list.join(', ')})${arrow}${promised(emitType(returns, scope), waits)}`;
}

export function emitTypeDeclaration({ name, type }: TypeDeclaration, scope: Scope): string {
  return typeof type === 'object' && type.kind === 'object' && type.fields.length > 0
    ? `interface ${scope.type(name)} ${emitObject(type, scope, true)}\n`
    : `type ${scope.type(name)} = ${emitType(type, scope)};\n`;
}

function emitObject({ fields }: ObjectType, scope: Scope, isTall: boolean): string {
  if (fields.length === 0) return 'Record<never, never>';
  const slot = (field: Slot): string => emitSlot(emitKey(field.name, scope.module.isPlain), field, scope);
  if (!isTall) return `{ ${fields.map(slot).join('; ')} }`;
  return `{\n${fields.map((field) => `${emitComment(field.comment, '  ')}  ${slot(field)};\n`).join('')}}`;
}

function emitSlot(name: string, { type, isOptional }: Slot, scope: Scope): string {
  return `${name}${isOptional ? '?' : ''}: ${emitType(type, scope)}`;
}

function emitOperand(type: Type, scope: Scope): string {
  const isLoose = typeof type === 'object' && (type.kind === 'union' || type.kind === 'function');
  return isLoose ? `(${emitType(type, scope)})` : emitType(type, scope);
}

function promised(type: string, isPromised: boolean): string {
  return isPromised ? `Promise<${type}>` : type;
}
