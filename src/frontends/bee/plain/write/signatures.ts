import { accessesOf } from '../../../../ir/analysis/accesses.js';
import type { Expr, Node } from '../../../../ir/nodes.js';
import type { Unit } from '../../../../ir/program.js';
import { someNode } from '../../../../ir/walk.js';
import { RESULT_CLASSES } from '../../../../runtime/bee/scope/cells.js';
import { bee } from '../../../bee.generated.js';
import { callOf } from '../model/markers.js';
import type { Model } from '../model/model.js';
import { isByPosition } from '../model/places.js';
import type { Slot } from '../model/slots.js';
import { Obstacle } from '../obstacles.js';
import { NEEDS_PAGE } from './conversions.js';
import { Names, functionNameOf, nameFrom } from './names.js';

export interface Named {
  readonly name: string;
  readonly slot: Slot;
}

export interface Argument extends Named {
  /** As a template spells it. */
  readonly key: string;
  readonly default: Expr | undefined;
  readonly isOptional: boolean;
}

/** How a file or a function is called. */
export interface Signature {
  readonly role: 'file' | 'function' | 'constructor' | 'method';
  readonly name: string;
  readonly parameters: readonly Argument[];
  /** A conversion takes its input and its argument by position. All else has names, in one object. */
  readonly isPositional: boolean;
  readonly inputs: readonly Named[];
  readonly outputs: readonly Named[];
  readonly results: readonly Named[];
  readonly returnsObject: boolean;
  readonly takesPage: boolean;
  readonly waits: boolean;
  /** Whether it only computes its result. */
  readonly isQuiet: boolean;
  /** Whether it can change an array that its caller has. */
  readonly changesArrays: boolean;
  /** Whether it is a file that only defines functions. */
  readonly isEmpty: boolean;
}

const signatures = new WeakMap<Unit, Signature>();

export function signatureOf(unit: Unit, model: Model): Signature {
  if (!signatures.has(unit)) signatures.set(unit, findSignature(unit, model));
  return signatures.get(unit) as Signature;
}

function findSignature(unit: Unit, model: Model): Signature {
  const { program, objects } = model;
  const { definition } = unit;
  const own = definition && objects.ofFunction.get(definition.name);
  const role = !definition ? 'file' : !own ? 'function' : own.name === definition.name ? 'constructor' : 'method';
  const calls = program.callersOf(unit).flatMap(({ node }) => (node.kind === 'Dispatch' ? node : []));
  const [names, returned] = [new Names<Slot>(), new Names<Slot>()];
  const parameters = model.parametersOf(unit).map(([key, slot]): Argument => {
    const value = definition?.defaults.find(([each]) => each === key)?.[1];
    if (value && value.kind !== 'Literal' && !callOf(value, bee.writtenArray)) throw new Obstacle('argument', value);
    const isOptional = value !== undefined || calls.some(({ args }) => !args.some(([each]) => each === key));
    return { key, slot, name: names.of(slot, slot.words), default: value, isOptional };
  });
  const results = model.resultsOf(unit).map(([name, slot]) => ({ name: returned.of(slot, name), slot }));
  const outputs = model.outputsOf(unit).map((slot) => ({ name: returned.of(slot, slot.words), slot }));
  const reached = program.reachedFrom(unit);
  const anywhere = (test: (node: Node, unit: Unit) => boolean): boolean =>
    reached.some((each) => someNode(each.procedure.body, (node) => test(node, each)));
  const waits = program.summaryOf(unit).effects.has('async');
  if (role === 'constructor' && (waits || results.length + outputs.length > 0))
    throw new Obstacle('object', unit.procedure);
  const isPositional =
    calls.length > 0 &&
    calls.every(({ form }) => form !== 'command') &&
    parameters.every(({ key }) => /^(value|arg)$/.test(key));
  const changesArrays = anywhere((node, each) => changesArray(node, each, model));
  const takesPage = model.isRoot(unit) || anywhere((node, each) => usesPage(node, each, model));
  return {
    role,
    name:
      role === 'method'
        ? nameFrom([...(own?.methods ?? [])].find(([, target]) => target === definition?.name)?.[0] ?? '', 'Method')
        : functionNameOf(definition?.name ?? ''),
    parameters: isPositional ? parameters.toSorted((a, b) => (a.key < b.key ? 1 : -1)) : parameters,
    isPositional,
    inputs: model.inputsOf(unit).map((slot) => ({ name: names.of(slot, slot.words), slot })),
    outputs,
    results,
    returnsObject: role === 'file' || results.length + outputs.length > 1,
    takesPage,
    waits,
    isQuiet: !takesPage && !changesArrays && role === 'function',
    changesArrays,
    isEmpty:
      role === 'file' &&
      reached.every(
        ({ isMain, procedure }) =>
          isMain && procedure.body.every(({ kind }) => kind === 'Define' || kind === 'Include' || kind === 'Return'),
      ),
  };
}

function usesPage(node: Node, unit: Unit, { variables }: Model): boolean {
  if (node.kind === 'Write' || node.kind === 'Loop' || callOf(node, bee.exit, bee.hasAccess, ...NEEDS_PAGE))
    return true;
  if (node.kind === 'Call')
    return node.callee.effects.includes('async') || callOf(node, bee.text, bee.logout) !== undefined;
  if (node.kind === 'Alias') return false;
  return accessesOf(node).some(({ place }) => place && /^(system|setting)$/.test(variables.meaningOf(place, unit).is));
}

function changesArray(node: Node, unit: Unit, { variables }: Model): boolean {
  if (node.kind === 'Alias' || node.kind === 'Call' || node.kind === 'Each') return false;
  return accessesOf(node).some(({ place, mode }) => {
    if (!place || place.kind === 'Evaluate' || RESULT_CLASSES.has(place.group)) return false;
    if (mode === 'read' && !isByPosition(place)) return false;
    const meaning = variables.meaningOf(place, unit);
    if (meaning.is !== 'variable') return true;
    return meaning.variable.isArray && (meaning.variable.owner !== unit || place.group !== '');
  });
}
