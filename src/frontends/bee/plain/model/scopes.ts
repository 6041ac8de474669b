// Which names of a function mean a variable of the page, or of its caller.
import type { Alias, Expr, Module, Place, Procedure, Stmt } from '../../../../ir/nodes.js';
import type { Program, Unit } from '../../../../ir/program.js';
import { accessesOf } from '../../../../ir/analysis/accesses.js';
import { rewrite } from '../../../../ir/rewrite.js';
import { eachNode, findAll, someNode } from '../../../../ir/walk.js';
import { SYSTEM_CLASSES } from '../../../../runtime/bee/scope/cells.js';
import { Obstacle } from '../obstacles.js';
import { FITS, callOf } from './markers.js';
import { mapPlaces } from './places.js';

/** The group of the arguments that name an array of the caller, which is then passed itself. */
export const BY_REFERENCE = 'array named by';

/** Rewrites `parent {arg%into}`, and the uses of `{arg%into}` as a name, to a variable of the group `BY_REFERENCE`. */
export function withReferences(module: Module): Module {
  return { ...module, procedures: module.procedures.map(referencesIn) };
}

/** Whether a name in a function is the page's. */
export class Scope {
  readonly #shared = new Set<string>();

  constructor(program: Program, unit: Unit) {
    const { body } = unit.procedure;
    const seen = new Set<string>();
    for (const node of body) {
      if (node.kind === 'Alias' && !unit.isMain) this.#add(node, seen, program, unit);
      else eachNode([node], (each) => checkAndNote(each, seen, unit));
    }
  }

  isShared(group: string, name: string): boolean {
    if (group === 'arg' || group === 'this' || group === BY_REFERENCE) return false;
    return ['', `${group}%`, `${group}%${name}`].some((key) => this.#shared.has(key));
  }

  /** Whether it shares single variables of a class. */
  sharesPartOf(group: string): boolean {
    return [...this.#shared].some((key) => key.startsWith(`${group}%`) && key !== `${group}%`);
  }

  #add(node: Alias, seen: ReadonlySet<string>, program: Program, unit: Unit): void {
    const { alias, scope } = node;
    if (scope === 'own') throw new Obstacle('link', node);
    if (alias && alias.kind !== 'Variable') throw new Obstacle('computedName', node);
    if (alias && SYSTEM_CLASSES.has(alias.group)) return;
    const key = alias ? `${alias.group}%${alias.name}` : '';
    const isLate = [...seen].some((each) => (alias?.name ? each === key : each.startsWith(key)));
    if (isLate || (scope === 'caller' && program.callersOf(unit).some(({ caller }) => !caller.isMain)))
      throw new Obstacle('alias', node);
    this.#shared.add(key);
  }
}

function checkAndNote(node: Stmt | Expr, seen: Set<string>, { isMain }: Unit): void {
  if (node.kind === 'Alias' && node.scope === 'own') throw new Obstacle('link', node);
  if (node.kind === 'Alias' && !isMain) throw new Obstacle('alias', node);
  if (node.kind === 'Include' && !isMain) throw new Obstacle('includeInFunction', node);
  for (const { place } of accessesOf(node))
    if (place && place.kind !== 'Evaluate' && !SYSTEM_CLASSES.has(place.group) && place.group !== 'arg')
      seen.add(`${place.group}%${place.kind === 'Variable' ? place.name : ''}`);
}

function referencesIn(procedure: Procedure): Procedure {
  const [first, ...rest] = procedure.body.filter(({ kind }) => kind !== 'Declare');
  const name = first?.kind === 'Alias' && first.scope === 'caller' && first.alias ? argumentIn(first.alias) : undefined;
  if (name === undefined || !first) return procedure;
  const named = (place: Place): Place =>
    place.kind === 'ComputedName' && argumentIn(place) === name
      ? { kind: 'Variable', group: BY_REFERENCE, name, key: place.key, span: place.span }
      : place;
  const expr = (node: Expr): Expr => {
    if (node.kind === 'GetVariable') return { ...node, variable: named(node.variable) };
    return node.kind === 'ComputedName' ? named(node) : node;
  };
  const body = rewrite(rest, { expr, statement: (node) => mapPlaces(node, named) });
  // The caller's name might be that of one of the function's own variables.
  const mayClash = someNode(body, (node) =>
    accessesOf(node).some(
      ({ place }) =>
        place?.kind === 'Variable' &&
        (place.group === '' || (place.group === 'arg' && place.name === name)) &&
        !place.name.includes(' '),
    ),
  );
  if (mayClash || findAll(body, 'Alias').length > 0) throw new Obstacle('alias', first);
  return { ...procedure, body: [...procedure.body.filter(({ kind }) => kind === 'Declare'), ...body] };
}

/** The argument whose text is the whole name of a variable. */
function argumentIn(place: Place): string | undefined {
  const text = place.kind === 'ComputedName' && place.group === '' ? callOf(place.name, FITS)?.args[0] : undefined;
  const variable = text?.kind === 'Expand' && text.text.kind === 'GetVariable' ? text.text.variable : undefined;
  return variable?.kind === 'Variable' && variable.group === 'arg' && !variable.key ? variable.name : undefined;
}
