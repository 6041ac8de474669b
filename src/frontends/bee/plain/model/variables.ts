import { literalText } from '../../../../ir/builder.js';
import type { Call, Expr, Place } from '../../../../ir/nodes.js';
import type { Program, Unit } from '../../../../ir/program.js';
import { eachNode } from '../../../../ir/walk.js';
import { RESULT_CLASSES, SYSTEM_CLASSES } from '../../../../runtime/bee/scope/cells.js';
import { bee } from '../../../bee.generated.js';
import { PLATFORM } from '../../lower/platform.js';
import { groupNamedBy } from '../../lower/reach.js';
import { Obstacle } from '../obstacles.js';
import { callOf } from './markers.js';
import type { Objects } from './objects.js';
import { BY_REFERENCE, Scope } from './scopes.js';
import { Slot, Variable } from './slots.js';

/** A database object. */
export interface Table {
  readonly name: string;
  readonly owner: Unit | undefined;
}

/** What a name means. A field's `object` is absent for `this`. */
export type Meaning =
  | { readonly is: 'variable'; readonly variable: Variable }
  | { readonly is: 'field'; readonly variable: Variable; readonly object: Slot | undefined }
  | { readonly is: 'matrix'; readonly slot: Slot }
  | { readonly is: 'setting'; readonly table: Table; readonly name: string }
  | { readonly is: 'system'; readonly group: string; readonly name: string };

/** The variables that a database object reads or sets itself. */
const SETTINGS = new Set(
  'table keyfield fields mustfields fieldnames keys orderby where selectfrom wild search match pagebar encode decode quote numrows lastseq page fieldlist tablelist query queryaction'.split(
    ' ',
  ),
);

/** Tells what each name of a program means. */
export class Variables {
  readonly #objects: Objects;
  readonly #scopes = new Map<Unit, Scope>();
  readonly #variables = new Map<string, Variable>();
  /** The classes that are one value: matrices and objects. */
  readonly #wholes = new Map<string, Slot>();
  readonly #tables = new Map<string, Table>();

  constructor(program: Program, units: readonly Unit[], objects: Objects) {
    this.#objects = objects;
    for (const unit of units) this.#scopes.set(unit, new Scope(program, unit));
    for (const unit of units)
      eachNode(unit.procedure.body, (node) => node.kind === 'Call' && this.#noteClasses(node, unit));
    for (const unit of units)
      eachNode(unit.procedure.body, (node) => {
        const place = 'variable' in node ? node.variable : node;
        const isWhole = node.kind === 'SetVariable' && place.kind === 'Variable' && place.name === '';
        if ((place.kind === 'ComputedName' && place.group !== 'form') || (isWhole && place.kind === 'Variable'))
          this.matrix(place.group, unit, place);
      });
  }

  get all(): Iterable<Variable> {
    return this.#variables.values();
  }

  get wholes(): Iterable<Slot> {
    return this.#wholes.values();
  }

  meaningOf(place: Place, unit: Unit): Meaning {
    if (place.kind === 'Evaluate') throw new Obstacle('computedName', place);
    const { group } = place;
    const name = place.kind === 'Variable' ? place.name : '';
    const matrix = this.#wholes.get(this.#idOf(group, '', unit));
    if (matrix?.shape === 'matrix') return { is: 'matrix', slot: matrix };
    if (RESULT_CLASSES.has(group) && name !== '' && !PLATFORM.has(name))
      return {
        is: 'variable',
        variable: name === 'function' && !unit.isMain ? this.resultOf(unit, group) : this.published(group, name),
      };
    if (SYSTEM_CLASSES.has(group)) return { is: 'system', group, name };
    if (name === '') throw new Obstacle('computedName', place);
    if (group === 'arg' && /^(function|tag|this|values|args)$/.test(name)) throw new Obstacle('argument', place);
    if (name === 'function' && group !== '') throw new Obstacle('object', place);
    if (group === 'this' || this.#objects.ofObject.has(group)) return this.#fieldOf(group, name, unit, place);
    const table = this.#tables.get(this.#idOf(group, '', this.#ownerOf(group, name, unit) ? unit : undefined));
    if (table && SETTINGS.has(name)) return { is: 'setting', table, name };
    return { is: 'variable', variable: this.named(group, name, unit) };
  }

  named(group: string, name: string, unit: Unit): Variable {
    const isParameter = group === 'arg' || group === BY_REFERENCE;
    const words = /^foreach( |$)/.test(name) ? 'item' : isParameter ? name : `${group} ${name}`;
    const variable = this.#variable(this.#idOf(group, name, unit), this.#ownerOf(group, name, unit), words);
    variable.isWhole ||= isParameter;
    if (group === BY_REFERENCE) variable.needArray();
    return variable;
  }

  /** Nothing, if the code never names it. */
  find(group: string, name: string, unit: Unit | undefined): Variable | undefined {
    return this.#variables.get(this.#idOf(group, name, unit));
  }

  /** What a function sets as `result%function`, or as its status or its message. */
  resultOf(unit: Unit, group: string): Variable {
    return Object.assign(this.#variable(`${idOf(unit)}${group}%function`, unit, group), { isWhole: true });
  }

  /** Where the page finds what the function of this name gave. */
  published(group: string, name: string): Variable {
    return this.#variable(`${group}%${name}`, undefined, /^(keys|fields)$/.test(name) ? name : `${name} ${group}`);
  }

  /** The variables of a function in one group, or the fields of a class, by name. */
  within(prefix: string): [string, Variable][] {
    return [...this.#variables].flatMap(([id, variable]) =>
      id.startsWith(prefix) ? [[id.slice(prefix.length), variable]] : [],
    );
  }

  table(call: Call, name: Expr | undefined, unit: Unit): Table {
    const group = groupNamedBy(name, 'database');
    const isOwn = group !== undefined && this.#ownerOf(group, '', unit) !== undefined;
    if (
      !group ||
      group === 'this' ||
      this.#objects.ofObject.has(group) ||
      SYSTEM_CLASSES.has(group) ||
      (isOwn && this.#scopes.get(unit)?.sharesPartOf(group))
    )
      throw new Obstacle('setting', call);
    const id = this.#idOf(group, '', unit);
    if (!this.#tables.has(id)) this.#tables.set(id, { name: group, owner: this.#ownerOf(group, '', unit) });
    return this.#tables.get(id) as Table;
  }

  matrix(group: string | undefined, unit: Unit, node: Expr): Slot {
    const isSpecial =
      !group || /^(this|arg)$/.test(group) || SYSTEM_CLASSES.has(group) || this.#objects.ofObject.has(group);
    if (isSpecial || this.#tables.has(this.#idOf(group, '', unit)) || this.#scopes.get(unit)?.sharesPartOf(group))
      throw new Obstacle('computedName', node);
    return this.#whole(group, unit, 'matrix');
  }

  object(group: string, unit: Unit): Slot {
    return Object.assign(this.#whole(group, unit, 'object'), { objectClass: this.#objects.ofObject.get(group) });
  }

  #whole(group: string, unit: Unit, shape: Slot['shape']): Slot {
    const id = this.#idOf(group, '', unit);
    if (!this.#wholes.has(id)) this.#wholes.set(id, new Slot(id, this.#ownerOf(group, '', unit), group, shape));
    return this.#wholes.get(id) as Slot;
  }

  #fieldOf(group: string, name: string, unit: Unit, place: Place): Meaning {
    const own = unit.definition && this.#objects.ofFunction.get(unit.definition.name);
    const found = group === 'this' ? own : this.#objects.ofObject.get(group);
    if (!found || this.#scopes.get(unit)?.sharesPartOf(group)) throw new Obstacle('object', place);
    const variable = this.#variable(`class ${found.name} ${name}`, undefined, name);
    return { is: 'field', variable, object: group === 'this' ? undefined : this.object(group, unit) };
  }

  #noteClasses(call: Call, unit: Unit): void {
    if (callOf(call, bee.fetchRecord)) this.table(call, call.args[0], unit);
    if (!callOf(call, bee.database)) return;
    const options = optionsOf(call);
    this.table(call, options.get('name') ?? options.get('database'), unit);
    if (writesRows(options)) this.matrix(groupNamedBy(options.get('matrix'), 'matrix'), unit, call);
  }

  #variable(id: string, owner: Unit | undefined, words: string): Variable {
    if (!this.#variables.has(id)) this.#variables.set(id, new Variable(id, owner, words));
    return this.#variables.get(id) as Variable;
  }

  #ownerOf(group: string, name: string, unit: Unit | undefined): Unit | undefined {
    return !unit || unit.isMain || this.#scopes.get(unit)?.isShared(group, name) ? undefined : unit;
  }

  #idOf(group: string, name: string, unit: Unit | undefined): string {
    const owner = this.#ownerOf(group, name, unit);
    return `${owner ? idOf(owner) : ''}${group}%${name}`;
  }
}

/** What the ids of a function's own variables start with. */
export function idOf({ module, procedure }: Unit): string {
  return `${module.source.path} ${procedure.name}/`;
}

/** The attributes of a command of the platform. */
export function optionsOf({ args }: Call): Map<string, Expr> {
  const pairs = args.slice(args.findIndex(({ kind }) => kind === 'Position') + 1);
  return new Map(
    pairs.flatMap((each, index) => (index % 2 === 0 ? [[literalText(each) ?? '', pairs[index + 1] as Expr]] : [])),
  );
}

export function actionOf(options: ReadonlyMap<string, Expr>): string | undefined {
  const action = options.get('action');
  return action ? literalText(action)?.trim().toLowerCase() : '';
}

export function writesRows(options: ReadonlyMap<string, Expr>): boolean {
  return /^(insert|update|delete)$/.test(actionOf(options) ?? '');
}
