// Where values are kept and how they get there, regardless of order. The fields of one name are one slot, and so are the
// elements of all arrays, and all that is passed `ByRef`.
import { literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Block, Expr, Procedure } from '../../../ir/nodes.js';
import { mapParts, replaceExpressions } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { type Site, isQualified, mapCode } from './site.js';

export const ELEMENTS = '[]';
export const REFERENCED = '.value';

const GETTERS = new Set<Builtin>([f.longAt, f.doubleAt, f.itemAt, f.cellAt]);
const SETTERS = new Set<Builtin>([f.setLong, f.setDouble, f.setItem, f.setCell]);

export interface Flow {
  readonly slot: string;
  /** Nothing, for a value that comes from outside the site's code. */
  readonly value: Expr | undefined;
  readonly procedure: Procedure | undefined;
}

export const localSlot = (name: string, procedure: Procedure | undefined): string =>
  isQualified(name) ? name : `${procedure?.name} ${name}`;

export const resultSlot = (procedure: string): string => `${procedure}()`;

export const fieldSlot = (name: string): string => `.${name}`;

/** The slot that an expression reads, if that is all it does. */
export function slotOf(node: Expr, procedure: Procedure | undefined): string | undefined {
  if (node.kind === 'Local') return localSlot(node.name, procedure);
  if (node.kind === 'Member') return fieldSlot(node.name);
  if (node.kind === 'Invoke') return resultSlot(node.name);
  return node.kind === 'Call' && GETTERS.has(node.callee) ? ELEMENTS : undefined;
}

/** A copy of a site in which `map` has had its say on each value that is stored or passed. */
export function mapStored(
  site: Site,
  map: (value: Expr, slot: string, procedure: Procedure | undefined) => Expr,
): Site {
  const byName = new Map(site.procedures.map((each) => [each.name, each]));
  return mapCode(site, (body, procedure) => {
    const store = (value: Expr, slot: string): Expr => map(value, slot, procedure);
    const inBlock = (block: Block, isRoutine: boolean): Block =>
      block.map((node) => {
        if (node.kind === 'Declare') return { ...node, value: store(node.value, localSlot(node.name, procedure)) };
        if (node.kind === 'Return' && node.value && procedure && !isRoutine)
          return { ...node, value: store(node.value, resultSlot(procedure.name)) };
        return mapParts(node, (inner) => inBlock(inner, isRoutine || node.kind === 'Routine'));
      });
    return replaceExpressions(inBlock(body, false), (node): Expr => {
      switch (node.kind) {
        case 'Assign':
          return { ...node, value: store(node.value, localSlot(node.name, procedure)) };
        case 'Store':
          return node.target.kind === 'Member'
            ? { ...node, value: store(node.value, fieldSlot(node.target.name)) }
            : node;
        case 'Fields':
          return { ...node, fields: node.fields.map(([name, value]) => [name, store(value, fieldSlot(name))]) };
        case 'Invoke': {
          const callee = byName.get(node.name);
          const slotAt = (index: number): string => localSlot(callee?.parameters[index]?.name ?? '', callee);
          return { ...node, args: node.args.map((arg, index) => store(arg, slotAt(index))) };
        }
        case 'Call':
          return SETTERS.has(node.callee)
            ? { ...node, args: node.args.map((arg, index) => (index === 2 ? store(arg, ELEMENTS) : arg)) }
            : node;
        default:
          return node;
      }
    });
  });
}

export function flowsOf(site: Site): Flow[] {
  const flows: Flow[] = [];
  const called = new Set<string>();
  // Whatever has been passed `ByRef` can get any value.
  const open = (slot: string): unknown => flows.push({ slot, value: undefined, procedure: undefined });
  mapStored(site, (value, slot, procedure) => {
    flows.push({ slot, value, procedure });
    called.add(slot);
    if (value.kind !== 'Call') return value;
    if (value.callee === f.memberReference) open(fieldSlot(literalText(value.args[1] as Expr) ?? ''));
    if (value.callee === f.elementReference) open(ELEMENTS);
    return value;
  });
  open(REFERENCED);
  for (const procedure of site.procedures)
    for (const { name } of procedure.parameters)
      if (!called.has(localSlot(name, procedure))) open(localSlot(name, procedure));
  return flows;
}

/** Past so many rounds, a site is taken to be too tangled, and every slot gets the highest level. */
const MAX_ROUNDS = 40;

/** Finds the least level of each slot that is as high as those of all its values. `measure` may ask for any level so far. */
export function solve(
  flows: readonly Flow[],
  highest: number,
  measure: (flow: Flow & { readonly value: Expr }, levelOf: (slot: string) => number, round: number) => number,
): (slot: string) => number {
  const levels = new Map<string, number>();
  const levelOf = (slot: string): number => levels.get(slot) ?? 0;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    let hasGrown = false;
    for (const { slot, value, procedure } of flows) {
      const level = value ? measure({ slot, value, procedure }, levelOf, round) : highest;
      if (level <= levelOf(slot)) continue;
      levels.set(slot, level);
      hasGrown = true;
    }
    if (!hasGrown) return levelOf;
  }
  return () => highest;
}
