import type { Effect } from '../builtin.js';
import { componentsOf } from '../components.js';
import type { Node } from '../nodes.js';
import type { Program, Unit } from '../program.js';
import { accessesOf, eachNodeOf } from './accesses.js';

/** What a procedure can do, with all that it includes and calls. Variables go by their keys. */
export interface Summary {
  /** These two leave out the variables of a function's own scope. */
  readonly reads: ReadonlySet<string>;
  readonly mayWrite: ReadonlySet<string>;
  /** Whether it can reach a variable whose name only a run can tell. */
  readonly readsAny: boolean;
  readonly writesAny: boolean;
  /** Whether it expands a text, which would do more if the text held a macro. */
  readonly expands: boolean;
  /** Those of its built-ins, and `writes` if it has output. With `async`, it must be awaited. */
  readonly effects: ReadonlySet<Effect>;
}

class Gathered implements Summary {
  readonly reads = new Set<string>();
  readonly mayWrite = new Set<string>();
  readsAny = false;
  writesAny = false;
  expands = false;
  readonly effects = new Set<Effect>();

  add(other: Summary): void {
    for (const key of other.reads) this.reads.add(key);
    for (const key of other.mayWrite) this.mayWrite.add(key);
    for (const effect of other.effects) this.effects.add(effect);
    this.readsAny ||= other.readsAny;
    this.writesAny ||= other.writesAny;
    this.expands ||= other.expands;
  }
}

/** Procedures that call each other share one summary. */
export function summarise(program: Program): Map<Unit, Summary> {
  const summaries = new Map<Unit, Summary>();
  for (const component of calleesFirst(program)) {
    const summary = new Gathered();
    for (const unit of component) {
      eachNodeOf(unit, (node, isDefault) => note(node, unit.definition !== undefined && !isDefault, program, summary));
      if (program.callsIn(unit).some((site) => program.naming.waitsOutside?.(site))) summary.effects.add('async');
      for (const callee of new Set(calleesOf(program, unit))) summary.add(summaries.get(callee) ?? summary);
    }
    for (const unit of component) summaries.set(unit, summary);
  }
  return summaries;
}

/** The groups of procedures that call each other, each after those that it calls. */
export function calleesFirst(program: Program): Unit[][] {
  return componentsOf(program.units, (unit) => calleesOf(program, unit)).reverse();
}

function calleesOf(program: Program, unit: Unit): Unit[] {
  return program.callsIn(unit).flatMap(({ callees }) => callees);
}

function note(node: Node, isInFunction: boolean, { naming }: Program, summary: Gathered): void {
  if (node.kind === 'Write') summary.effects.add('writes');
  if (node.kind === 'Expand') summary.expands = true;
  if (node.kind === 'Call') for (const effect of node.callee.effects) summary.effects.add(effect);
  const isOwnScope = isInFunction && !(node.kind === 'Alias' && node.scope !== 'own');
  for (const { place, mode } of accessesOf(node)) {
    if (isOwnScope && place && place.kind !== 'Evaluate' && !naming.isShared?.(place.group)) continue;
    const key = place?.kind === 'Variable' && place.name !== '' ? naming.keyOf(place) : undefined;
    if (key === undefined) {
      summary.readsAny ||= mode !== 'write';
      summary.writesAny ||= mode !== 'read';
    } else {
      if (mode !== 'write') summary.reads.add(key);
      if (mode !== 'read') summary.mayWrite.add(key);
    }
  }
}
