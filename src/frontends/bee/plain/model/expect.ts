// The first pass of the plain form. It takes each text that would be read at run time for what it is expected to mean,
// and leaves a marker for each assumption, which is checked once the kinds of the values are known.
import { Builder, literalText } from '../../../../ir/builder.js';
import type {
  Block,
  Call,
  Dispatch,
  Each,
  Evaluate,
  Expr,
  Module,
  Place,
  SetVariable,
  Stmt,
} from '../../../../ir/nodes.js';
import { rewrite, rewriteExpression } from '../../../../ir/rewrite.js';
import { findAll, mapBodies } from '../../../../ir/walk.js';
import { isInverse } from '../../../../runtime/bee/scope/matrix.js';
import { bee } from '../../../bee.generated.js';
import { Context, type Overrides } from '../../lower/context.js';
import { lowerConversion } from '../../lower/conversions.js';
import { groupNamedBy } from '../../lower/reach.js';
import { asText, isPlace } from '../../lower/typed.js';
import { appliedOf } from '../../lower/values.js';
import type { LowerOptions } from '../../../frontend.js';
import { Obstacle } from '../obstacles.js';
import { directConversion, expectedChoice } from './conversions.js';
import { FITS, GROUPED, PART, callOf } from './markers.js';
import { isQuiet, mapPlaces } from './places.js';

export function withExpectations(module: Module, options: LowerOptions, overrides: Overrides): Module {
  const context = new Context(module.source, options, overrides);
  let count = 0;
  const statement = (node: Stmt): Stmt | Block => {
    const call = node.kind === 'Do' && node.value.kind === 'Call' ? node.value : undefined;
    if (callOf(call, bee.refuse)) throw new Obstacle('fault', node);
    if (callOf(call, bee.enableMacros, bee.enableExpansion)) return [];
    if (call?.callee === bee.group) return expectGroup(call, `grouped${++count > 1 ? count : ''}`);
    if (node.kind === 'Do' && node.value.kind === 'After') return node.value.body;
    if (node.kind === 'Do' && node.value.kind === 'Dispatch' && node.value.form === 'in place')
      return expectInPlace(node.value);
    const placed = mapPlaces(node, expectedPlace);
    if (placed.kind === 'Each') return withOwnVariable(placed);
    return placed.kind === 'SetVariable' ? withRecoder(placed, context) : placed;
  };
  return mapBodies(module, (body) => rewrite(body, { expr: expectExpression, statement }));
}

function expectExpression(node: Expr): Expr {
  if (node.kind === 'GetVariable') return { ...node, variable: expectedPlace(node.variable) };
  if (node.kind === 'Evaluate' && node.canName) return expectedOf(node);
  if (node.kind === 'Dispatch') return node.form === 'braces' || node.form === 'conv' ? asConversion(node) : node;
  const call = callOf(node, bee.convert) ? directConversion(node as Call) : node;
  return callOf(call, bee.keepIf) ? expectedChoice(call as Call) : call;
}

function expectedPlace(place: Place): Place {
  return place.kind === 'Evaluate' ? (expectedOf(place) as Place) : place;
}

function expectedOf(node: Evaluate): Expr {
  const { expected, holes } = node;
  if (!expected)
    throw new Obstacle(node.calls && node.calls.kind !== 'Literal' ? 'computedCall' : 'computedName', node);
  const used = new Set<number>();
  const filled = (each: Expr): Expr => {
    const hole = each.kind === 'Hole' ? holes[each.index] : undefined;
    if (each.kind !== 'Hole' || !hole) return each;
    if (used.has(each.index) && !isQuiet(hole.value)) throw new Obstacle('order', node);
    used.add(each.index);
    // What a command names is not cut at a bar or an equals sign.
    const role = node.syntax === 'name' && hole.role === 'key' ? 'any' : hole.role;
    return new Builder(each.span).call(FITS, hole.value, role);
  };
  const whole = rewriteExpression(expected, { expr: filled });
  return rewriteExpression(whole, {
    expr: (each) => (callOf(each, bee.convert, bee.keepIf) || each.kind === 'Dispatch' ? expectExpression(each) : each),
  });
}

/** A function gets the text of its input as `arg%value`. */
function asConversion(node: Dispatch): Dispatch {
  if (node.name.kind !== 'Literal') throw new Obstacle('computedCall', node);
  const at = new Builder(node.span);
  const args = node.args.map(([name, value]) => {
    if (name === 'arg') return [name, callOf(value, FITS) ? value : at.call(FITS, value, 'filled')] as const;
    return [name, value.kind === 'GetVariable' ? at.get(value.variable) : asText(at, value)] as const;
  });
  return { ...node, args };
}

function expectInPlace(node: Dispatch): Block {
  const at = new Builder(node.span);
  const [[, place] = [], [, argument] = []] = node.args;
  if (!place || !isPlace(place) || !isQuiet(place)) throw new Obstacle('order', node);
  const converted = directConversion(at.call(bee.convert, place, node.name, argument), node);
  if (converted.kind === 'After') return converted.body;
  if (callOf(converted, bee.push, bee.pop, bee.shift, bee.unshift)) return [at.do(converted)];
  return [
    at.set(
      place,
      converted.kind === 'Dispatch' ? asConversion({ ...converted, form: 'conv' }) : expectExpression(converted),
    ),
  ];
}

function expectGroup(call: Call, local: string): Block {
  const at = new Builder(call.span);
  const [source, delimiter, matrix, result, inverse] = call.args;
  const [rows, names] = [groupNamedBy(matrix, 'matrix'), groupNamedBy(result, 'result')];
  const [cut, flag] = [delimiter, inverse].map((option) => option && literalText(option));
  if (!rows || names === undefined || cut === undefined || flag === undefined) throw new Obstacle('computedName', call);
  const part = (name: string): Expr => at.call(PART, at.local(local), name);
  return [
    { ...at.declare(local, at.call(GROUPED, source, cut, isInverse(flag))), isConstant: true },
    at.set(at.variable('', rows), part('matrix')),
    at.set(at.variable('keys', names), part('keys')),
    at.set(at.variable('fields', names), part('fields')),
  ];
}

/** The variable `foreach` gets its old value back, so each loop has one of its own, unless another file can read it. */
function withOwnVariable(node: Each): Each {
  const isDefault = (place: Place): boolean =>
    place.kind === 'Variable' && place.group === '' && place.name === 'foreach';
  if (!isDefault(node.variable) || findAll(node.body, 'Include').length > 0) return node;
  const rename = (place: Place): Place =>
    isDefault(place) ? ({ ...place, name: `foreach ${node.span.source.path} ${node.span.start}` } as Place) : place;
  const expr = (each: Expr): Expr => {
    if (each.kind === 'GetVariable') return { ...each, variable: rename(each.variable) };
    return each.kind === 'Variable' ? rename(each) : each;
  };
  return {
    ...node,
    variable: rename(node.variable),
    body: rewrite(node.body, { expr, statement: (each) => mapPlaces(each, rename) }),
  };
}

/** `Product%decode:Cents = dollars` names a conversion, which becomes a function. */
function withRecoder(node: SetVariable, context: Context): Stmt {
  const { variable } = node;
  const text = literalText(node.value);
  if (variable.kind !== 'Variable' || variable.group === '' || !/^(en|de)code$/.test(variable.name) || !text)
    return node;
  const at = new Builder(node.span);
  const converted = asText(
    at,
    lowerConversion(at, at.local('value'), appliedOf(at, text, true, context), false, context),
  );
  const value = rewriteExpression(converted, { expr: expectExpression });
  return { ...node, value: { kind: 'Lambda', parameters: ['value'], value, span: node.span } };
}
