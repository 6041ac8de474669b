// From the exact runtime's built-ins and bytes to `ssic/basic` and Unicode. No pass after this looks at effects.
import { Builder } from '../../../ir/builder.js';
import { isRemovable } from '../../../ir/effects.js';
import type { Binary, Block, Call, Expr, Operator, Stmt } from '../../../ir/nodes.js';
import { isText, joinParts } from '../../../ir/passes/fold-expression.js';
import { type Type, named } from '../../../ir/types.js';
import { mapBlock, mapOperands, mapParts } from '../../../ir/walk.js';
import { currencyText } from '../../../runtime/fcbasic/values/currency.js';
import type { Codec } from '../../../text/codec.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { DAYS } from '../lower/annotations.js';
import { ORDERS } from '../lower/markers.js';
import { SPELLINGS, amount, currencyOfNumber, exported } from './library.js';
import { ENTRY, type Site, mapCode, unqualified } from './site.js';

const RELATIONS: Readonly<Partial<Record<Operator, string>>> = { '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte' };
const CLASSES: Readonly<Record<string, string>> = {
  Connection: 'DBConnection',
  Statement: 'DBStatement',
  BasicFile: 'File',
  Dynamic: 'Value',
};

export function translate(site: Site, codec: Codec): Site {
  function inExpr(node: Expr): Expr {
    const at = new Builder(node.span);
    switch (node.kind) {
      case 'Literal':
        if (typeof node.value === 'bigint') return amountOf(at, currencyText(node.value));
        return isText(node) ? { ...node, value: codec.decode(node.value) } : node;
      case 'Concat': {
        // The halves of a character can be in two literals.
        const flat = joinParts(node);
        return flat.kind === 'Concat'
          ? { ...flat, parts: flat.parts.map((part) => inExpr(interpolated(part))) }
          : inExpr(flat);
      }
      case 'Binary':
        return node.left.kind === 'Call' && node.left.callee === ORDERS.Currency
          ? compared(node, node.left.args.map(inExpr))
          : mapOperands(node, inExpr);
      case 'Call':
        return spelt(node, argumentsOf(node).map(inExpr));
      default:
        return mapOperands(node, inExpr);
    }
  }

  const inBlock = (block: Block): Block =>
    mapBlock(block, (original) => {
      const node = mapParts(withoutDebugTest(original), inBlock, inExpr);
      if (node.kind === 'Declare' && node.name === '#returns')
        return { ...node, value: { kind: 'Cast', value: node.value, type: named('Returns', ENTRY), span: node.span } };
      if (node.kind !== 'Declare' || !node.type) return node;
      const isUnset = node.value.kind === 'Literal' && node.value.value === undefined;
      return { ...node, type: isUnset || node.isConstant ? plainType(node.type) : undefined };
    });
  const { procedures, constants, types } = mapCode(site, inBlock);
  return {
    constants,
    types: types.map((each) => ({ ...each, type: plainType(each.type) })),
    procedures: procedures.map((each) => ({
      ...each,
      parameters: each.parameters.map((parameter) => ({ ...parameter, type: plainType(parameter.type) })),
      returns: each.returns && plainType(each.returns),
    })),
  };
}

function spelt({ callee, span }: Call, args: readonly Expr[]): Expr {
  const spell = SPELLINGS[callee.name];
  if (!spell) throw new Error(`${callee.name} has no plain form.`);
  const result = spell(new Builder(span), ...args);
  return result.kind === 'Apply' && callee.effects.includes('async') ? { ...result, effects: ['async'] } : result;
}

function argumentsOf({ args }: Call): readonly Expr[] {
  const given = args.filter(({ kind }) => kind !== 'Position');
  return given.slice(0, given.findLastIndex((arg) => arg.kind !== 'Literal' || arg.value !== undefined) + 1);
}

/** An amount shows its own digits in a template. */
function interpolated(part: Expr): Expr {
  return (part.kind === 'Call' && part.callee === f.currencyText && part.args[0]) || part;
}

function amountOf(at: Builder, digits: string): Expr {
  return /^-?\d{1,15}$/.test(digits)
    ? currencyOfNumber(at, at.literal(Number(digits)))
    : exported(at, 'currency', at.literal(digits));
}

function compared({ operator, span }: Binary, [left, right]: readonly Expr[]): Expr {
  const at = new Builder(span);
  const test = at.method(left as Expr, RELATIONS[operator] ?? 'eq', [amount(right as Expr)], []);
  return operator === '!==' ? at.not(test) : test;
}

/** `app.debug` makes the same test itself. It is only needed to keep the items from being evaluated. */
function withoutDebugTest(node: Stmt): Stmt {
  const [branch] = node.kind === 'If' ? node.branches : [];
  const [only] = branch?.test.kind === 'Call' && branch.test.callee === f.isDebugging ? branch.body : [];
  const isIdle = only?.kind === 'Do' && only.value.kind === 'Call' && only.value.args.every(isRemovable);
  return isIdle ? { ...only, isApart: node.isApart } : node;
}

function plainType(type: Type): Type {
  if (type === 'bigint') return named('Currency', ENTRY);
  if (type === DAYS) return named('BasicDate', ENTRY);
  if (typeof type === 'string') return type;
  if (type.kind === 'object')
    return {
      ...type,
      fields: type.fields.map((each) => ({ ...each, name: unqualified(each.name), type: plainType(each.type) })),
    };
  if (type.kind !== 'named' || !type.from?.startsWith('ssic/')) return type;
  return named(CLASSES[type.name] ?? type.name, ENTRY, ...(type.args ?? []).map(plainType));
}
