import type { Builtin } from '../ir/builtin.js';
import type { Constant, Expr, Fields, Operator } from '../ir/nodes.js';
import { isText, joinParts } from '../ir/passes/fold-expression.js';
import type { Span } from '../ir/source.js';
import { plainNameOf } from '../ir/walk-dynamic.js';
import { type Code, joined, textOf } from './code.js';
import { type Spelling, quoted, spellingOf, templateText } from './literals.js';
import { type Scope, TEXTS } from './scope.js';

const UTF8_TAG = { module: 'ssic/runtime', name: 'utf8' };
/** Of one run of text. A mapping takes far more memory than a short line. */
const MAX_MAPPED_LINES = 10_000;
const MAX_INLINE_FIELDS = 72;

// oxfmt-ignore
const PRECEDENCE: Readonly<Record<Operator | 'assign' | 'choice' | 'unary' | 'primary', number>> = {
  assign: 1, choice: 2, '??': 3, '||': 4, '&&': 5, '===': 6, '!==': 6, '<': 7, '<=': 7, '>': 7, '>=': 7,
  '+': 8, '-': 8, '*': 9, '/': 9, unary: 10, primary: 11,
};

/** In brackets, if it binds less tightly than `least`. */
export function emitExpr(node: Expr, scope: Scope, least = 0): Code {
  const code = [node.span, emitBare(node, scope)];
  return precedenceOf(node, scope) < least ? ['(', code, ')'] : code;
}

/** What a page writes or stores. A shape leaves out the text of that. */
export function emitOutput(node: Expr, scope: Scope): Code {
  const { texts } = scope;
  if (!texts) return emitExpr(node, scope);
  const emitPart = (part: Expr): Code =>
    isText(part) ? `${TEXTS}[${texts.push(part.value) - 1}]` : emitExpr(part, scope);
  return node.kind === 'Concat' ? ['`', node.parts.map((part) => ['${', emitPart(part), '}']), '`'] : emitPart(node);
}

export function emitCall(callee: Builtin, args: readonly Code[], scope: Scope): Code {
  const call = [scope.builtin(callee), '(', joined(callee.takesPage ? ['page', ...args] : args, ', '), ')'];
  return callee.effects.includes('async') ? ['await ', call] : call;
}

function emitBare(node: Expr, scope: Scope): Code {
  switch (node.kind) {
    case 'Literal':
      return isText(node) ? emitText([node], scope) : emitConstant(node.value);
    case 'Concat': {
      const flat = joinParts(node);
      return emitText(flat.kind === 'Concat' ? flat.parts : [flat], scope);
    }
    case 'Local':
      return scope.local(node.name);
    case 'Assign':
      return [scope.local(node.name), ' = ', emitExpr(node.value, scope)];
    case 'GetVariable':
      return `page.get(${quoted(plainNameOf(node))})`;
    case 'Call': {
      const { callee, args } = node;
      const isNeeded = (arg: Expr, index: number): boolean =>
        arg.kind !== 'Literal' || arg.value !== undefined || callee.parameters[index]?.arity !== 'optional';
      return emitCall(
        callee,
        args.slice(0, args.findLastIndex(isNeeded) + 1).map((arg) => emitExpr(arg, scope)),
        scope,
      );
    }
    case 'Invoke': {
      const args = joined(['page', ...node.args.map((arg) => emitExpr(arg, scope))], ', ');
      return [scope.findProcedure(node.name)?.isAsync ? 'await ' : '', scope.procedure(node.name), '(', args, ')'];
    }
    case 'Reference':
      return scope.procedure(node.name);
    case 'RunRoutine':
      return `${scope.canWait ? 'await ' : ''}${scope.routine(node.name)}()`;
    case 'Globals':
      return 'page.globals';
    case 'Member':
      return [emitExpr(node.object, scope, PRECEDENCE.primary), `.${node.name}`];
    case 'Element':
      return [emitExpr(node.object, scope, PRECEDENCE.primary), '[', emitExpr(node.index, scope), ']'];
    case 'Store':
      return [emitExpr(node.target, scope), ' = ', emitExpr(node.value, scope)];
    case 'Fields':
      return emitFields(node, scope);
    case 'List':
      return [
        '[',
        joined(
          node.items.map((item) => emitExpr(item, scope)),
          ', ',
        ),
        ']',
      ];
    case 'Negate':
      return ['-', emitExpr(node.operand, scope, PRECEDENCE.primary)];
    case 'Not':
      return ['!', emitExpr(node.operand, scope, PRECEDENCE.unary)];
    case 'Binary': {
      // JavaScript refuses `??` beside `&&` or `||` without brackets.
      const level = node.operator === '??' ? PRECEDENCE['&&'] + 1 : PRECEDENCE[node.operator];
      return [emitExpr(node.left, scope, level), ` ${node.operator} `, emitExpr(node.right, scope, level + 1)];
    }
    case 'Choice': {
      const test = emitExpr(node.test, scope, PRECEDENCE.choice + 1);
      return [
        test,
        ' ? ',
        emitExpr(node.whenTrue, scope, PRECEDENCE.choice),
        ' : ',
        emitExpr(node.whenFalse, scope, PRECEDENCE.choice),
      ];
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
      return PRECEDENCE.assign;
    case 'Choice':
      return PRECEDENCE.choice;
    case 'Call':
      return node.callee.effects.includes('async') ? PRECEDENCE.unary : PRECEDENCE.primary;
    case 'Invoke':
      return scope.findProcedure(node.name)?.isAsync ? PRECEDENCE.unary : PRECEDENCE.primary;
    case 'Local':
    case 'Globals':
    case 'Member':
    case 'Element':
      return PRECEDENCE.primary;
    default:
      return PRECEDENCE.unary;
  }
}

/** On one line if that is short, and otherwise a field to a line. */
function emitFields({ fields }: Fields, scope: Scope): Code {
  if (fields.length === 0) return '{}';
  const { indent } = scope;
  scope.indent += '  ';
  const items = fields.map(([name, value]) => [`${name}: `, emitExpr(value, scope)]);
  scope.indent = indent;
  if (textOf(items).length <= MAX_INLINE_FIELDS) return ['{ ', joined(items, ', '), ' }'];
  return ['{\n', items.map((item) => [indent, '  ', item, ',\n']), indent, '}'];
}

function emitText(parts: readonly Expr[], scope: Scope): Code {
  const spelling = spellingOf(parts.filter(isText).map(({ value }) => value));
  const [only] = parts;
  if (only && parts.length === 1 && isText(only) && spelling !== 'utf8' && !/\n[^]|'/.test(only.value))
    return quoted(only.value);
  const inner = parts.map((part) =>
    isText(part) ? emitLines(part.value, part.span, spelling) : ['${', emitExpr(part, scope), '}'],
  );
  return [spelling === 'utf8' ? scope.builtin(UTF8_TAG) : '', '`', inner, '`'];
}

/** Maps each line of a text to its own line of the template, for as long as the two agree. */
function emitLines(text: string, { source, start }: Span, spelling: Spelling): Code {
  const code: Code[] = [];
  for (let offset = 0; offset < text.length;) {
    const line = text.slice(offset, text.indexOf('\n', offset) + 1 || text.length);
    const piece =
      code.length < 2 * MAX_MAPPED_LINES && source.text.startsWith(line, start + offset) ? line : text.slice(offset);
    code.push(source.span(start + offset, start + offset), templateText(piece, spelling));
    offset += piece.length;
  }
  return code;
}

function emitConstant(value: Constant): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value instanceof RegExp) return Object.is(value, -0) ? '-0' : String(value);
  return `[${value.map(emitConstant).join(', ')}]`;
}
