// Finds which variables must be arrays. All others become one text for each key that the code names.
import { literalText } from '../../../../ir/builder.js';
import type { Dispatch, Expr, Node, Place } from '../../../../ir/nodes.js';
import type { Program, Unit } from '../../../../ir/program.js';
import { childrenOf } from '../../../../ir/walk.js';
import { RESULT_CLASSES } from '../../../../runtime/bee/scope/cells.js';
import { foldName } from '../../../../runtime/bee/values/names.js';
import { bee } from '../../../bee.generated.js';
import { isPlace, mayBeArray } from '../../lower/typed.js';
import { Obstacle } from '../obstacles.js';
import { SINGLE, callOf } from './markers.js';
import { BY_REFERENCE } from './scopes.js';
import type { Variable } from './slots.js';
import { type Variables, idOf } from './variables.js';

export function findShapes(program: Program, units: readonly Unit[], variables: Variables): void {
  const calls: [Dispatch, Unit][] = [];

  function variableAt(place: Place, unit: Unit): Variable | undefined {
    const meaning = variables.meaningOf(place, unit);
    return 'variable' in meaning ? meaning.variable : undefined;
  }

  /** Notes a use of one element. */
  function noteKey(place: Place, unit: Unit): void {
    const variable = variableAt(place, unit);
    const key = place.kind !== 'Evaluate' && place.key ? literalText(place.key) : '';
    if (key === undefined || key.startsWith('#')) variable?.needArray();
    else variable?.keys.add(key);
  }

  /** The variable whose shape a value has, if there is one. */
  function sourceOf(node: Expr, unit: Unit): Variable | undefined {
    const value = callOf(node, bee.copyOf)?.args[0] ?? node;
    if (value.kind === 'Dispatch') return variables.resultOf(calleeOf(program, value), 'result');
    return isWholeRead(value) && value.kind === 'GetVariable' ? variableAt(value.variable, unit) : undefined;
  }

  function noteCopy(target: Variable | undefined, value: Expr, unit: Unit): void {
    const source = sourceOf(value, unit);
    const inner = callOf(value, bee.copyOf)?.args[0] ?? value;
    if (source && target) target.shareShapeWith(source);
    else if (inner.kind === 'GetVariable' ? isWholeRead(inner) : mayBeArray(inner)) target?.needArray();
    else target?.keys.add('');
    if (source) source.isWhole = true;
  }

  function visit(node: Node, unit: Unit, isCopied = false): void {
    if (node.kind === 'Define' || node.kind === 'Alias') return;
    if (node.kind === 'GetVariable') {
      const variable = variableAt(node.variable, unit);
      if (!isWholeRead(node)) noteKey(node.variable, unit);
      else if (!isCopied) variable?.needArray();
      if (variable && node.as === 'defined' && !hasKey(node.variable)) variable.isTested = true;
    }
    if (node.kind === 'SetVariable' && hasKey(node.variable)) noteKey(node.variable, unit);
    else if (node.kind === 'SetVariable') noteCopy(variableAt(node.variable, unit), node.value, unit);
    if (node.kind === 'ClearVariable') noteKey(node.variable, unit);
    if (node.kind === 'Each') noteLoop(variableAt(node.variable, unit), node.source);
    if (node.kind === 'Dispatch') calls.push([node, unit]);
    if (node.kind === 'Variable') variableAt(node, unit)?.needArray();
    const copies =
      node.kind === 'SetVariable' ||
      node.kind === 'Dispatch' ||
      callOf(node, SINGLE) ||
      (isCopied && callOf(node, bee.copyOf));
    for (const child of childrenOf(node)) visit(child, unit, Boolean(copies));
  }

  for (const unit of units) for (const node of unit.procedure.body) visit(node, unit);
  for (const [node, unit] of calls) {
    const callee = calleeOf(program, node);
    for (const [name, value] of node.args) {
      const named = variables.find(BY_REFERENCE, name, callee) && referenceIn(value, node);
      if (named) variableAt(named, unit)?.needArray();
      else noteCopy(variables.find('arg', name, callee), value, unit);
    }
    for (const [published, own] of publishedBy(node, callee, variables)) if (own) published.shareShapeWith(own);
  }
}

export function calleeOf(program: Program, node: Dispatch): Unit {
  const site = program.siteOf(node);
  if (!site?.callees[0] || site.isOpen) throw new Obstacle('definition', node);
  return site.callees[0];
}

/** The variable that an argument names. */
export function referenceIn(value: Expr, call: Dispatch): Place {
  const name = literalText(value);
  if (!name || !/^\w+$/.test(name) || name === 'foreach') throw new Obstacle('computedName', call);
  return { kind: 'Variable', group: '', name, span: value.span };
}

/** Those of `result%NAME` and its companions that a page reads, each with what the function sets for it. */
export function publishedBy(node: Dispatch, callee: Unit, variables: Variables): [Variable, Variable | undefined][] {
  if (node.form !== 'command') return [];
  return [...RESULT_CLASSES].flatMap((group) => {
    const published = variables.find(group, foldName(literalText(node.name) ?? ''), undefined);
    return published ? [[published, variables.within(`${idOf(callee)}${group}%function`)[0]?.[1]]] : [];
  });
}

export function hasKey(place: Expr): boolean {
  return isPlace(place) && place.kind !== 'Evaluate' && place.key !== undefined;
}

function isWholeRead(node: Expr): boolean {
  return node.kind === 'GetVariable' && node.as === 'whole' && !hasKey(node.variable);
}

function noteLoop(variable: Variable | undefined, source: Expr): void {
  if (callOf(source, bee.fetchRecord, bee.walkRecords)) variable?.needArray();
}
