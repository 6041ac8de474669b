import { Builder } from '../../../ir/builder.js';
import type { Block, Expr, Procedure, Stmt } from '../../../ir/nodes.js';
import { UNKNOWN as NOT_KNOWN } from '../../../ir/passes/knowledge.js';
import { mapOperands, mapParts } from '../../../ir/walk.js';
import { annotationOf } from './annotations.js';
import type * as ast from '../syntax/ast.js';
import { Context, type Program } from './context.js';
import { lostChanges } from '../checks/habits.js';
import { lostChange } from '../diagnostics.js';
import { localId } from './declarations.js';
import { resolveType, resolveVariable, startValue } from './declared-types.js';
import { leaveProcedure, surveyJumps } from './jumps.js';
import { lowerBlock } from './statements.js';
import type { Callable } from './symbols.js';
import { NOTHING, UNKNOWN, isAggregate } from './types.js';

export function defineProcedure(node: ast.Procedure, context: Context): Callable {
  const { kind, name, isBad } = node;
  const parameters = node.parameters.map((parameter) => {
    const { type } = resolveVariable(parameter, context);
    const { isByRef } = parameter;
    const storage = isByRef && !isAggregate(type) ? ('reference' as const) : ('local' as const);
    return {
      kind: 'variable' as const,
      name: parameter.name.text,
      id: localId(parameter.name, context),
      type,
      storage,
      isByRef,
    };
  });
  const returns = kind === 'Sub' ? NOTHING : isBad ? UNKNOWN : resolveType(name, node.type, context);
  return { kind: 'procedure', name: name.text, parameters, returns, span: name.span };
}

export function lowerProcedure(node: ast.Procedure, procedure: Callable, program: Program): Procedure {
  const context = new Context(program, procedure);
  const { name, returns, parameters, span } = procedure;
  const at = new Builder(span);
  if (node.kind === 'Function') {
    const id = `$result`;
    context.result = { kind: 'variable', name, id, type: returns, storage: 'local' };
    context.declarations.push({
      ...at.declare(id, startValue(returns, span, context)),
      isConstant: isAggregate(returns),
    });
    program.truth.stored(procedure, { type: returns, expr: at.local(id), holder: context.result });
  }
  node.parameters.forEach((parameter, index) =>
    context.names.declare(parameter.name, () => parameters[index] ?? { kind: 'spoilt' }),
  );
  // A parameter can have the name of a constant that was defined after its heading.
  for (const { id } of parameters) context.known.locals.set(id, NOT_KNOWN);
  surveyJumps(node.body, context);
  const statements = lowerBlock(node.body, context);
  const copies = new Map(parameters.flatMap(({ id, name: own, isByRef }) => (isByRef ? [] : [[id, own]])));
  for (const [id, place] of lostChanges(statements, new Set(copies.keys())))
    program.report(place, lostChange(copies.get(id) ?? id));
  const body = boxAddressed(
    [...context.declarations, ...statements, leaveProcedure(span, context)],
    procedure,
    context,
  );
  return {
    ...at.procedure(name, body),
    parameters: parameters.map(({ id, type, storage }) => ({
      name: id,
      type: annotationOf(type, storage === 'reference'),
    })),
    returns: annotationOf(returns),
  };
}

/** A local that is ever passed `ByRef` lives in `{ value }`. All others stay plain variables. */
function boxAddressed(body: Block, { parameters, span }: Callable, { addresses }: Context): Block {
  const names = new Set([...addresses].flatMap((use) => (use.kind === 'Local' ? use.name : [])));
  if (names.size === 0) return body;
  const boxedParameters = parameters.map(({ id }) => id).filter((id) => names.has(id));
  const boxOf = (name: string): string => (boxedParameters.includes(name) ? `$${name} box` : name);
  const box = (name: string, value: Expr): Stmt => {
    const at = new Builder(value.span);
    return { ...at.declare(boxOf(name), at.fields([['value', value]])), isConstant: true };
  };

  function inExpr(node: Expr): Expr {
    if ((node.kind !== 'Local' && node.kind !== 'Assign') || !names.has(node.name)) return mapOperands(node, inExpr);
    const at = new Builder(node.span);
    const local = at.local(boxOf(node.name));
    if (node.kind === 'Assign') return at.put(at.member(local, 'value'), inExpr(node.value));
    return addresses.has(node) ? local : at.member(local, 'value');
  }
  const inBlock = (block: Block): Block =>
    block.map((node) =>
      node.kind === 'Declare' && names.has(node.name) ? box(node.name, node.value) : mapParts(node, inBlock, inExpr),
    );
  return [...boxedParameters.map((id) => box(id, new Builder(span).local(id))), ...inBlock(body)];
}
