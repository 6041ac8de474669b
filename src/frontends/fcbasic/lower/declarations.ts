import { Builder } from '../../../ir/builder.js';
import type { Block, Expr, Stmt } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import { MAX_DIMENSIONS } from '../../../runtime/fcbasic/arrays/storage.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import type * as ast from '../syntax/ast.js';
import type { Context } from './context.js';
import { convert, plain } from './convert.js';
import { lowerBounds, resolveType, resolveVariable, startValue } from './declared-types.js';
import { arrayTooLarge, assignedConstant, typeMismatch, wrongIndexCount } from '../diagnostics.js';
import { lowerExpression } from './expression.js';
import { lowerName, lowerVariable } from './references.js';
import type { Variable } from './symbols.js';
import { type Type, type Value, describe, isAggregate, isSame } from './types.js';

/** A variable, and what must run where it is declared. */
export interface Definition {
  readonly variable: Variable;
  readonly effect: Block;
}

export function defineVariable(written: ast.Variable, context: Context): Definition {
  const { span } = written.name;
  const { type, lateBounds } = resolveVariable(written, context);
  const variable = allocate(written.name, type, context);
  if (!lateBounds) return { variable, effect: [] };
  return {
    variable,
    effect: [
      new Builder(span).do(context.call(span, f.reDim, lowerVariable(variable, span, context).expr, lateBounds)),
    ],
  };
}

export function defineConstant({ name, type: written, value: node }: ast.Constant, context: Context): Definition {
  const at = new Builder(name.span);
  const found = lowerExpression(node, context);
  const value = written ? found : plain(found, context);
  const type = written ? resolveType(name, written, context) : value.type;
  const expr = convert(value, type, context);
  const known = context.constantOf(expr);
  const variable =
    known === undefined
      ? { ...allocate(name, type, context), isConstant: true }
      : nameConstant(
          name,
          type,
          context.program.isPlain ? expr : at.literal(known),
          written ? undefined : value.numeral,
          context,
        );
  context.program.truth.stored(variable, value);
  if (known !== undefined) return { variable, effect: [] };

  const store = at.do(lowerVariable({ ...variable, isConstant: false }, name.span, context).store?.(expr) ?? expr);
  const isSureToRun = context.blocks === 1 && context.labels.size === 0 && context.guarding === 'none';
  if (!context.procedure || isSureToRun) return { variable, effect: [store] };

  // A value such as `Now` is taken once: where it is declared, or if that was passed by, where it is first used.
  const [isSet, define] = [context.temporary(at, `has ${name.text}`, false), context.fresh(`define ${name.text}`)];
  const body = [store, at.store(isSet, true), at.return(at.local(variable.id))];
  context.declarations.push({ kind: 'Routine', name: define, body, span: at.span });
  const run = (span: Span): Expr => ({ kind: 'RunRoutine', name: define, span });
  const read = (span: Span): Expr => new Builder(span).choice(at.local(isSet), at.local(variable.id), run(span));
  return { variable: { ...variable, read }, effect: [at.if(at.not(at.local(isSet)), [at.do(run(at.span))])] };
}

/** Enters a definition in a procedure's own names. */
export function declareLocal(name: ast.Name, { variable, effect }: Definition, context: Context): Block {
  const own = context.procedure;
  if (context.result && own?.name.toLowerCase() === name.key)
    context.names.declare({ ...name, span: own.span }, () => own);
  context.names.declare(name, () => variable);
  return effect;
}

/** With `As`, a name that is not declared yet is declared by this. */
export function lowerReDim({ preserves, variables }: ast.ReDim, context: Context): Block {
  return variables.flatMap((written): Stmt[] => {
    const { name, bounds = [] } = written;
    const { span } = name;
    if (written.type && !context.find(name))
      declareLocal(name, defineVariable({ ...written, bounds: [] }, context), context);
    const array = checkArray(lowerName(name, context), name, context);
    const { type } = array;
    if (type.kind !== 'Array') return [];
    const item = written.type && resolveType(name, written.type, context);
    if (item && !isSame(item, type.item))
      context.fail(span, typeMismatch(describe({ kind: 'Array', item, rank: 1 }), describe(type)));
    const at = new Builder(span);
    if (bounds.length === 0) return preserves ? [] : [at.run(f.erase, array.expr)];
    if (bounds.length > MAX_DIMENSIONS)
      context.fail(span, arrayTooLarge(name.text, context.program.limits.arrayElements));
    else if ((type.rank ??= bounds.length) !== bounds.length)
      context.fail(span, wrongIndexCount(name.text, bounds.length, type.rank));
    return [
      at.do(context.call(span, preserves ? f.reDimPreserve : f.reDim, array.expr, lowerBounds(bounds, span, context))),
    ];
  });
}

/** An array that may be changed, or else an error. */
export function checkArray(value: Value, { text, span }: { text: string; span: Span }, context: Context): Value {
  if (value.type.kind !== 'Array' && value.type.kind !== 'Unknown')
    return context.fail(span, typeMismatch('an array', describe(value.type)));
  return value.isConstant ? context.fail(span, assignedConstant(text)) : value;
}

/** A local's name in the IR. It must not hide a module's constant, even one that is declared later. */
export function localId({ text, key }: ast.Name, { program }: Context): string {
  return program.names.has(key) && program.constants.has(text) ? `${text} local` : text;
}

function allocate(name: ast.Name, type: Type, context: Context): Variable {
  const start = startValue(type, name.span, context);
  if (!context.procedure) {
    context.program.globals.set(name.text, { type, start });
    return { kind: 'variable', name: name.text, id: name.text, type, storage: 'global' };
  }
  const id = localId(name, context);
  context.declarations.push({ ...new Builder(name.span).declare(id, start), isConstant: isAggregate(type) });
  return { kind: 'variable', name: name.text, id, type, storage: 'local' };
}

function nameConstant(
  name: ast.Name,
  type: Type,
  value: Expr,
  numeral: string | undefined,
  context: Context,
): Variable {
  const id = context.procedure ? localId(name, context) : name.text;
  const declaration = { ...new Builder(name.span).declare(id, value), isConstant: true };
  if (context.procedure) context.declarations.push(declaration);
  else context.program.constants.set(id, declaration);
  context.known.locals.set(id, context.constantOf(value));
  return { kind: 'variable', name: name.text, id, type, storage: 'local', isConstant: true, numeral };
}
