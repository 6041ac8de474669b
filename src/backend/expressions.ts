import type { Builtin } from '../ir/builtin.js';
import { effectsOf } from '../ir/effects.js';
import { PAGE } from '../ir/locals.js';
import type { Assign, Constant, Expr, Fields, Lambda, Node, Operator, Store } from '../ir/nodes.js';
import { isText, joinParts } from '../ir/passes/fold-expression.js';
import type { Type } from '../ir/types.js';
import { plainNameOf } from '../ir/walk-dynamic.js';
import { someNode } from '../ir/walk.js';
import { type Code, joined, textOf } from './code.js';
import { emitKey, quoted, unicodeText } from './literals.js';
import { isIdentifier } from './names.js';
import { type Scope, TEXTS } from './scope.js';
import { CORE, emitString, emitText } from './text.js';
import { emitType } from './types.js';

const MAX_INLINE_FIELDS = 72;
const COMPOUND: readonly Operator[] = ['+', '-', '*', '/', '%'];

// oxfmt-ignore
const PRECEDENCE: Readonly<Record<Operator | 'assign' | 'choice' | 'unary' | 'primary', number>> = {
  assign: 1, choice: 2, '??': 3, '||': 4, '&&': 5, '===': 6, '!==': 6, '<': 7, '<=': 7, '>': 7, '>=': 7, in: 7, instanceof: 7,
  '+': 8, '-': 8, '*': 9, '/': 9, '%': 9, unary: 10, primary: 11,
};

/** In brackets, if it binds less tightly than `least`. */
export function emitExpr(node: Expr, scope: Scope, least = 0): Code {
  const code = [node.span, emitBare(node, scope)];
  return precedenceOf(node, scope) < least ? ['(', code, ')'] : code;
}

/** An expression whose value is not used. */
export function emitEffect(node: Expr, scope: Scope): Code {
  const isStore = node.kind === 'Assign' || node.kind === 'Store';
  const code = (scope.module.isPlain && isStore && emitUpdate(node, scope)) || emitExpr(node, scope);
  return node.kind === 'Fields' ? ['(', code, ')'] : code;
}

/** What a page writes or stores. A shape leaves out the text of that. */
export function emitOutput(node: Expr, scope: Scope): Code {
  const { texts } = scope.style;
  if (!texts) return emitExpr(node, scope);
  const emitPart = (part: Expr): Code =>
    isText(part) ? `${TEXTS}[${texts.push(part.value) - 1}]` : emitExpr(part, scope);
  return node.kind === 'Concat' ? ['`', node.parts.map((part) => ['${', emitPart(part), '}']), '`'] : emitPart(node);
}

export function emitCall(callee: Builtin, args: readonly Code[], scope: Scope): Code {
  const page = callee.module.startsWith(CORE) ? scope.context : PAGE;
  const call = [scope.builtin(callee), '(', joined(callee.takesPage ? [page, ...args] : args, ', '), ')'];
  return callee.effects.includes('async') ? ['await ', call] : call;
}

export function emitConstant(value: Constant, scope: Scope): string {
  if (typeof value === 'string') return emitString(value, scope);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value instanceof RegExp) return Object.is(value, -0) ? '-0' : String(value);
  return `[${value.map((item) => emitConstant(item, scope)).join(', ')}]`;
}

function emitBare(node: Expr, scope: Scope): Code {
  const emit = (operand: Expr): Code => emitExpr(operand, scope);
  const primary = (operand: Expr): Code => emitExpr(operand, scope, PRECEDENCE.primary);
  switch (node.kind) {
    case 'Literal':
      return isText(node) ? emitText([node], scope, emit) : emitConstant(node.value, scope);
    case 'Concat': {
      const flat = joinParts(node);
      return emitText(flat.kind === 'Concat' ? flat.parts : [flat], scope, emit);
    }
    case 'Template': {
      const rest = node.values.map((value, index) => [
        '${',
        emit(value),
        '}',
        unicodeText(node.texts[index + 1] ?? ''),
      ]);
      return [primary(node.tag), '`', unicodeText(node.texts[0] ?? ''), rest, '`'];
    }
    case 'Local':
      return scope.local(node.name);
    case 'Assign':
      return [scope.local(node.name), ' = ', emit(node.value)];
    case 'GetVariable':
      return `${scope.context}.get(${quoted(plainNameOf(node))})`;
    case 'Call': {
      const { callee, args } = node;
      const isNeeded = (arg: Expr, index: number): boolean =>
        arg.kind !== 'Literal' || arg.value !== undefined || callee.parameters[index]?.arity !== 'optional';
      return emitCall(callee, args.slice(0, args.findLastIndex(isNeeded) + 1).map(emit), scope);
    }
    case 'Invoke': {
      const args = joined([...(scope.module.isPlain ? [] : [PAGE]), ...node.args.map(emit)], ', ');
      return [waits(node, scope) ? 'await ' : '', scope.value(node.name), '(', args, ')'];
    }
    case 'Apply': {
      const keywords = `${waits(node, scope) ? 'await ' : ''}${node.constructs ? 'new ' : ''}`;
      return [keywords, primary(node.callee), '(', joined(node.args.map(emit), ', '), ')'];
    }
    case 'Reference':
      return scope.value(node.name, node.from);
    case 'RunRoutine':
      return `${waits(node, scope) ? 'await ' : ''}${scope.routine(node.name)}()`;
    case 'Lambda':
      return emitLambda(node, scope);
    case 'Globals':
      return emitCast(`${scope.context}.globals`, node.type, scope);
    case 'Cast':
      return emitCast(primary(node.value), node.type, scope);
    case 'This':
      return 'this';
    case 'Member':
      return isIdentifier(node.name)
        ? [primary(node.object), node.isOptional ? '?.' : '.', node.name]
        : [primary(node.object), node.isOptional ? '?.[' : '[', emitString(node.name, scope), ']'];
    case 'Element':
      return [primary(node.object), node.isOptional ? '?.[' : '[', emit(node.index), ']'];
    case 'Store':
      return [emit(node.target), ' = ', emit(node.value)];
    case 'Delete':
      return ['delete ', emit(node.target)];
    case 'Fields':
      return emitFields(node, scope);
    case 'List':
      return ['[', joined(node.items.map(emit), ', '), ']'];
    case 'Spread':
      return ['...', emit(node.value)];
    case 'Negate':
      return ['-', primary(node.operand)];
    case 'Not':
      return ['!', emitExpr(node.operand, scope, PRECEDENCE.unary)];
    case 'Binary': {
      // JavaScript refuses `??` beside `&&` or `||` without brackets.
      const level = node.operator === '??' ? PRECEDENCE['&&'] + 1 : PRECEDENCE[node.operator];
      return [emitExpr(node.left, scope, level), ` ${node.operator} `, emitExpr(node.right, scope, level + 1)];
    }
    case 'Choice': {
      const branch = (operand: Expr): Code => emitExpr(operand, scope, PRECEDENCE.choice);
      const test = emitExpr(node.test, scope, PRECEDENCE.choice + 1);
      return [test, ' ? ', branch(node.whenTrue), ' : ', branch(node.whenFalse)];
    }
    default:
      throw new Error(`${node.kind} has not been lowered.`);
  }
}

function precedenceOf(node: Expr, scope: Scope): number {
  switch (node.kind) {
    case 'Binary':
      return PRECEDENCE[node.operator];
    case 'Assign':
    case 'Store':
    case 'Lambda':
      return PRECEDENCE.assign;
    case 'Choice':
      return PRECEDENCE.choice;
    case 'Literal':
      return isText(node) ? PRECEDENCE.primary : PRECEDENCE.unary;
    case 'Negate':
    case 'Not':
    case 'Delete':
    case 'Fields':
      return PRECEDENCE.unary;
    default:
      return waits(node, scope) ? PRECEDENCE.unary : PRECEDENCE.primary;
  }
}

function waits(node: Node, scope: Scope): boolean {
  if (node.kind === 'Invoke') return scope.findProcedure(node.name)?.isAsync ?? false;
  return node.kind === 'RunRoutine' ? scope.canWait && !node.isSync : effectsOf(node).includes('async');
}

function emitCast(value: Code, type: Type | undefined, scope: Scope): Code {
  return type && scope.style.isTyped ? ['(', value, ` as ${emitType(type, scope)})`] : value;
}

function emitLambda({ parameters, value }: Lambda, scope: Scope): Code {
  const used = parameters.slice(0, parameters.findLastIndex((name) => scope.mentions(name)) + 1);
  const keyword = someNode([value], (node) => waits(node, scope)) ? 'async ' : '';
  const result = emitExpr(value, scope, value.kind === 'Fields' ? PRECEDENCE.primary : 0);
  return [`${keyword}(${used.map((name) => scope.local(name)).join(', ')}) => `, result];
}

/** `a += b` and `a++`, where the store has such a form. */
function emitUpdate(node: Assign | Store, scope: Scope): Code | undefined {
  const target: Expr = node.kind === 'Store' ? node.target : { kind: 'Local', name: node.name, span: node.span };
  const value = node.value.kind === 'Concat' ? joinParts(node.value) : node.value;
  const [first, ...rest] =
    value.kind === 'Concat' ? value.parts : value.kind === 'Binary' ? [value.left, value.right] : [];
  const operator = value.kind === 'Binary' ? value.operator : '+';
  if (!first || !rest[0] || !COMPOUND.includes(operator) || !isSamePlace(first, target)) return undefined;
  const right: Expr = rest.length > 1 ? { kind: 'Concat', parts: rest, span: value.span } : rest[0];
  const isStep = right.kind === 'Literal' && right.value === 1 && (operator === '+' || operator === '-');
  return [emitExpr(target, scope), isStep ? operator + operator : [` ${operator}= `, emitExpr(right, scope)]];
}

function isSamePlace(a: Expr, b: Expr): boolean {
  if (a.kind === 'Member' && b.kind === 'Member') return a.name === b.name && isSamePlace(a.object, b.object);
  return a.kind === 'Local' ? b.kind === 'Local' && a.name === b.name : a.kind === 'This' && b.kind === 'This';
}

/** On one line if that is short or a formatter will follow, and otherwise a field to a line. */
function emitFields({ fields }: Fields, scope: Scope): Code {
  if (fields.length === 0) return '{}';
  const { indent } = scope;
  scope.indent += '  ';
  const items = fields.map(([name, value]) => emitField(name, value, scope));
  scope.indent = indent;
  if (scope.style.isTyped || textOf(items).length <= MAX_INLINE_FIELDS) return ['{ ', joined(items, ', '), ' }'];
  return ['{\n', items.map((item) => [indent, '  ', item, ',\n']), indent, '}'];
}

function emitField(name: string, value: Expr, scope: Scope): Code {
  const code = emitExpr(value, scope);
  const isName = value.kind === 'Local' || value.kind === 'Reference';
  if (value.kind === 'Spread' || (isName && textOf(code) === name)) return code;
  // As a plain key, this would set the object's prototype.
  return [name === '__proto__' ? `['${name}']` : emitKey(name, scope.module.isPlain), ': ', code];
}
