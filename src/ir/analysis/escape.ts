import type { Node, Variable } from '../nodes.js';
import type { Program, Unit } from '../program.js';
import { accessesOf, eachNodeOf } from './accesses.js';

/**
 * Finds the variables that only a unit's own statements can reach, and only by their names. A macro can name any, so
 * this holds only where no `Expand` can meet one. For a file, it also holds only if that is the requested page.
 */
export function privateVariablesOf(program: Program, unit: Unit): (variable: Variable) => boolean {
  const { keyOf, isShared } = program.naming;
  const [keys, groups] = [new Set<string>(), new Set<string>()];
  let escapesAny = false;

  function noteNamed(node: Node): void {
    for (const { place } of accessesOf(node)) {
      if (!place || place.kind === 'Evaluate') escapesAny = true;
      else if (place.kind === 'ComputedName' || place.name === '') groups.add(place.group);
      else if (!isPlainAccess(node)) keys.add(keyOf(place));
    }
  }

  eachNodeOf(unit, noteNamed);
  for (const { node, callees } of program.callsIn(unit)) {
    // With nothing to go by, it may be a file outside the program.
    escapesAny ||= node.kind === 'Include' && callees.length === 0;
    for (const { reads, mayWrite, readsAny, writesAny } of callees.map((callee) => program.summaryOf(callee))) {
      escapesAny ||= readsAny || writesAny;
      for (const key of [...reads, ...mayWrite]) keys.add(key);
    }
  }
  return (variable) =>
    !escapesAny && !isShared?.(variable.group) && !groups.has(variable.group) && !keys.has(keyOf(variable));
}

function isPlainAccess({ kind }: Node): boolean {
  return kind === 'GetVariable' || kind === 'SetVariable';
}
