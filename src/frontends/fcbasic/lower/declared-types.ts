import { Builder } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import { named, objectOf } from '../../../ir/types.js';
import { type Bounds, MAX_DIMENSIONS, countOf, sizeOf } from '../../../runtime/fcbasic/arrays/storage.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import type * as ast from '../syntax/ast.js';
import { annotationOf, interfaceOf } from './annotations.js';
import { type Context, foldLiterals } from './context.js';
import { convert } from './convert.js';
import { arrayTooLarge, badSyntax, missingType, notConstant, unknownType } from '../diagnostics.js';
import { lowerExpression } from './expression.js';
import { BUILTIN_TYPES, findSignatures } from './library.js';
import { checkLimit, checkNesting } from '../checks/limits.js';
import { Table } from './symbols.js';
import { LONG, type RecordType, type Type, UNKNOWN, isScalar } from './types.js';

export interface Declared {
  readonly type: Type;
  /** The bounds of an array, if they can only be worked out by running. */
  readonly lateBounds?: Expr;
}

export function resolveVariable({ name, bounds, type }: ast.Variable, context: Context): Declared {
  const item = resolveType(name, type, context);
  if (!bounds) return { type: item };
  if (bounds.length === 0) return { type: { kind: 'Array', item, rank: undefined } };
  const ranges = lowerRanges(bounds, context);
  const known = ranges.map((range) => range.map((end) => context.constantOf(end)));
  const constant = known.flat().every((end) => typeof end === 'number') ? (known as unknown as Bounds) : undefined;
  const isFixed = constant?.every((range) => sizeOf(range) >= 0);
  const { arrayElements } = context.program.limits;
  if (bounds.length > MAX_DIMENSIONS || (constant && isFixed && countOf(constant) > arrayElements))
    context.fail(name.span, arrayTooLarge(name.text, arrayElements));
  const array = { kind: 'Array', item, rank: bounds.length } as const;
  return isFixed
    ? {
        type: {
          ...array,
          bounds: constant,
          written: context.program.isPlain ? boundsList(ranges, name.span) : undefined,
        },
      }
    : { type: array, lateBounds: boundsList(ranges, name.span) };
}

export function resolveType(owner: ast.Name, written: ast.TypeName | undefined, context: Context): Type {
  if (!written) return context.fail(owner.span, missingType(owner.text)).type;
  const { name, length } = written;
  const { program } = context;
  const type =
    context.types.find(name) ??
    program.types.find(name) ??
    [...BUILTIN_TYPES].find(([spelling]) => spelling.toLowerCase() === name.key)?.[1];
  if (!type)
    return context.fail(
      name.span,
      unknownType(
        name.text,
        program.isWorthAdvice ? [...context.types.names(), ...program.types.names(), ...BUILTIN_TYPES.keys()] : [],
      ),
    ).type;
  if (!length) return type;
  if (type.kind !== 'String')
    return context.fail(length.span, badSyntax('Only a String can have a length.', 'Remove the "*" and the length.'))
      .type;
  const count = context.constantOf(convert(lowerExpression(length, context), LONG, context));
  return typeof count === 'number' && count >= 0
    ? { kind: 'String', length: count }
    : context.fail(length.span, notConstant('The length of a string')).type;
}

export function defineRecord({ name, members: written }: ast.TypeDefinition, context: Context): RecordType {
  const table = new Table<Type>(context.program, UNKNOWN);
  const members = new Map<string, { name: string; type: Type; span: Span }>();
  for (const member of written) {
    const { type: found, lateBounds } = resolveVariable(member, context);
    // The procedure that makes the record cannot see the constants of the one that declares it.
    const type = context.procedure && found.kind === 'Array' ? { ...found, written: undefined } : found;
    if (lateBounds) context.fail(member.name.span, notConstant('The size of an array in a type'));
    if (table.declare(member.name, () => type))
      members.set(member.name.key, { name: member.name.text, type, span: member.name.span });
  }
  const at = new Builder(name.span);
  const create = `new ${context.procedure ? `${context.procedure.name} ` : ''}${name.text}`;
  const blank = at.fields(
    Array.from(members.values(), (member) => [member.name, startValue(member.type, name.span, context)]),
  );
  const fields = Array.from(members.values(), (member) => ({
    name: member.name,
    type: annotationOf(member.type),
    span: member.span,
  }));
  context.program.records.push({ name: interfaceOf({ create }), type: objectOf(fields), span: name.span });
  context.program.makers.set(create, {
    ...at.procedure(create, [at.return(blank)]),
    returns: named(interfaceOf({ create })),
  });
  return { kind: 'Record', name: name.text, members, create, ...measure(members.values(), name.span, context) };
}

/** What a variable of a type holds before anything is stored in it. */
export function startValue(type: Type, span: Span, context: Context): Expr {
  const at = new Builder(span);
  switch (type.kind) {
    case 'String':
      return at.literal('');
    case 'Currency':
      return at.literal(0n);
    case 'Record':
      return at.invoke(type.create);
    case 'Object': {
      const [signature] = findSignatures('new', undefined, type.name);
      return signature ? at.call(signature.builtin) : at.literal(undefined);
    }
    case 'Array': {
      const { base } = context.program;
      const bounds = type.bounds ?? Array.from({ length: type.rank ?? 1 }, () => [base, base - 1]);
      return context.call(
        span,
        f.newArray,
        isScalar(type.item) ? type.item.kind : makerOf(type.item, span, context),
        type.written ?? at.literal(bounds),
      );
    }
    default:
      return at.literal(0);
  }
}

/** The procedure that makes a record or an object, as a value. */
export function makerOf(type: Type, span: Span, context: Context): Expr {
  const at = new Builder(span);
  if (type.kind !== 'Object') return type.kind === 'Record' ? at.reference(type.create) : at.literal(undefined);
  const name = `make ${type.name}`;
  context.program.makers.set(name, at.procedure(name, [at.return(startValue(type, span, context))]));
  return at.reference(name);
}

export function lowerBounds(bounds: readonly ast.Bound[], span: Span, context: Context): Expr {
  return boundsList(lowerRanges(bounds, context), span);
}

/** `(n)` is n elements, and not a last index as in Visual Basic. */
function lowerRanges(bounds: readonly ast.Bound[], context: Context): Expr[][] {
  const lower = (node: ast.Expression): Expr => convert(lowerExpression(node, context), LONG, context);
  const { base } = context.program;
  return bounds.map((bound) => {
    if ('first' in bound) return [lower(bound.first), lower(bound.last)];
    const at = new Builder(bound.count.span);
    return [at.literal(base), base === 1 ? lower(bound.count) : foldLiterals(at.binary(lower(bound.count), '-', 1))];
  });
}

function boundsList(ranges: readonly Expr[][], span: Span): Expr {
  const at = new Builder(span);
  return at.list(ranges.map((range) => at.list(range)));
}

/** A type that has another twice doubles with each line, so the length of the source does not bound it. */
function measure(
  members: Iterable<{ type: Type }>,
  span: Span,
  { program }: Context,
): Pick<RecordType, 'depth' | 'size'> {
  let [depth, size] = [1, 0];
  for (const { type } of members) {
    const inner = type.kind === 'Array' ? type.item : type;
    if (inner.kind === 'Record') depth = Math.max(depth, inner.depth + 1);
    size += inner.kind === 'Record' ? inner.size + 1 : 1;
  }
  checkNesting(depth, 'types inside each other', span, program.limits);
  checkLimit('statements', size, program.limits.statements, 'members in a type and those inside it', span);
  return { depth, size };
}
