import { Liveness, type Uses } from '../../../../ir/analysis/liveness.js';
import { literalText } from '../../../../ir/builder.js';
import type { Dispatch, Expr, Module, Node, Place } from '../../../../ir/nodes.js';
import { Program, type Unit } from '../../../../ir/program.js';
import { RESULT_CLASSES } from '../../../../runtime/bee/scope/cells.js';
import { bee } from '../../../bee.generated.js';
import { groupNamedBy } from '../../lower/reach.js';
import { mayBeArray } from '../../lower/typed.js';
import { NAMING } from '../../site/naming.js';
import { Obstacle } from '../obstacles.js';
import { ANY_DATA, BLANK, type Kind, RECORD } from './kinds.js';
import { callOf } from './markers.js';
import { type Objects, findObjects } from './objects.js';
import { isByPosition } from './places.js';
import { BY_REFERENCE } from './scopes.js';
import { calleeOf, findShapes, hasKey, publishedBy, referenceIn } from './shapes.js';
import { Slot } from './slots.js';
import { Variables, idOf, optionsOf, writesRows } from './variables.js';

type Use = ReturnType<Uses>[number];

/** Stands among the variables for a function, which its definition sets and a call reads. */
const DEFINED = 'function ';

/** The variables of some pages, with all that they include: what each is, and who passes it to whom. */
export class Model {
  readonly program: Program;
  readonly objects: Objects;
  readonly variables: Variables;
  readonly liveness: Liveness;
  /** The paths that can be requested. */
  readonly roots: ReadonlySet<string>;
  /** Counts what has been learnt, so that the code is written again until that is all. */
  lessons = 0;
  readonly #slots = new Map<string, Slot>();
  /** The arrays that each unit itself replaces, and not only changes. */
  readonly #replaced = new Map<Unit, Set<string>>();

  constructor(modules: readonly Module[], roots: ReadonlySet<string>) {
    this.roots = roots;
    this.objects = findObjects(modules);
    const program = (this.program = new Program(this.objects.modules, NAMING));
    this.variables = new Variables(program, program.units, this.objects);
    findShapes(program, program.units, this.variables);
    const cache = new Map<Node, readonly Use[]>();
    const uses: Uses = (node, unit) =>
      cache.get(node) ?? (cache.set(node, this.#usesOf(node, unit)).get(node) as Use[]);
    this.liveness = new Liveness(program, uses, (id, unit) => this.#slots.get(id)?.owner === unit);
    for (const unit of program.units) this.#noteStart(unit);
  }

  isRoot({ isMain, module }: Unit): boolean {
    return isMain && this.roots.has(module.source.path);
  }

  /** A slot that only gathers the kinds of what is put somewhere. */
  gathered(id: string): Slot {
    return this.#slots.get(id) ?? this.#known(new Slot(id, undefined, id, 'dict'));
  }

  learn(slot: Slot, kind: Kind, keys: Kind = 0): void {
    if ((kind & ~slot.kind) !== 0 || (keys & ~slot.keys) !== 0) this.lessons++;
    slot.kind |= kind;
    slot.keys |= keys;
  }

  /** Takes note of what a `decode` gives. With no `field`, it may be that of any. */
  learnDecoded(field: string | undefined, kind: Kind): void {
    for (const id of ['decoded', `decoded ${field?.toLowerCase() ?? '*'}`]) this.learn(this.gathered(id), kind);
  }

  /** Of the element with this key, or of any, in an array whose elements are of this kind. */
  elementKind(kind: Kind, key?: string): Kind {
    if (!(kind & RECORD)) return kind;
    const isAny = key === undefined || this.gathered('field names').kind !== 0;
    const ids = isAny
      ? ['decoded']
      : ['decoded *', `decoded ${key.toLowerCase().replace(/^.*\./s, '')}`, `decoded ${key.toLowerCase()}`];
    return ids.reduce((all, id) => all | this.gathered(id).kind, kind & ~RECORD);
  }

  mark(slot: Slot, trait: 'isTested' | 'isTrusted' | 'isString'): void {
    if (!slot[trait]) this.lessons++;
    slot[trait] = true;
  }

  /** Whether nothing can see an array after this statement has read it, so that it needs no copy. */
  isLastUse(slot: Slot, node: Node, unit: Unit): boolean {
    const isCallers = this.inputsOf(unit).includes(slot) || this.parametersOf(unit).some(([, each]) => each === slot);
    const isLocal = this.#slots.has(slot.id) && slot.shape === 'dict';
    return isLocal && !isCallers && this.liveness.isFollowed(node) && !this.liveness.liveAfter(node).has(slot.id);
  }

  /** The variables of the page that a unit takes. */
  inputsOf(unit: Unit): Slot[] {
    return this.#slotsIn(this.liveness.signatureOf(unit).inputs);
  }

  /** Those that it gives back. An array that it takes, and only changes, need not be. */
  outputsOf(unit: Unit): Slot[] {
    const { inputs, outputs } = this.liveness.signatureOf(unit);
    const reached = this.program.reachedFrom(unit);
    const isReplaced = (id: string): boolean => reached.some((each) => this.#replaced.get(each)?.has(id));
    return this.#slotsIn(outputs).filter(({ id, shape }) => shape === 'text' || !inputs.has(id) || isReplaced(id));
  }

  /** By the names of the arguments. */
  parametersOf(unit: Unit): [string, Slot][] {
    return (unit.isMain ? [] : ['arg', BY_REFERENCE])
      .flatMap((group) => this.variables.within(`${idOf(unit)}${group}%`))
      .map(([name, { slots }]) => [name, slots.get('') as Slot]);
  }

  /** By `result`, `status` and `message`. */
  resultsOf(unit: Unit): [string, Slot][] {
    return [...RESULT_CLASSES].flatMap((group) => {
      const slot = unit.isMain
        ? undefined
        : this.variables.within(`${idOf(unit)}${group}%function`)[0]?.[1].slots.get('');
      return slot ? [[group, slot]] : [];
    });
  }

  #slotsIn(ids: Iterable<string>): Slot[] {
    return [...ids].flatMap((id) => this.#slots.get(id) ?? []).sort((a, b) => (a.words < b.words ? -1 : 1));
  }

  #known(slot: Slot): Slot {
    this.#slots.set(slot.id, slot);
    return slot;
  }

  /** What may be read before it is set is blank. An object or a function that may be missing is an obstacle. */
  #noteStart(unit: Unit): void {
    const { unset, inputs } = this.liveness.signatureOf(unit);
    const parameters = new Set(this.parametersOf(unit).map(([, { id }]) => id));
    const isCalled = this.program.callersOf(unit).length > 0;
    for (const id of [...unset, ...(this.isRoot(unit) ? inputs : [])]) {
      const slot = this.#slots.get(id);
      if (!slot && (isCalled || unit.isMain))
        throw new Obstacle('definition', this.#firstCallOf(id.slice(DEFINED.length), unit));
      if (slot?.shape === 'object') throw new Obstacle('object', unit.procedure);
      if (slot?.shape === 'text' && !parameters.has(id)) slot.kind |= BLANK;
    }
    if (!isCalled) for (const [, slot] of this.parametersOf(unit)) this.learn(slot, ANY_DATA, ANY_DATA);
  }

  #firstCallOf(name: string, unit: Unit): Node | Unit['procedure'] {
    const [definition] = this.program.definitionsOf(name);
    return (definition && this.program.callersOf(definition)[0]?.node) ?? unit.procedure;
  }

  #usesOf(node: Node, unit: Unit): Use[] {
    switch (node.kind) {
      case 'GetVariable':
        return this.#usesAt(node.variable, isByPosition(node.variable) ? 'change' : 'read', unit, node.as === 'text');
      case 'SetVariable':
        return this.#usesAt(node.variable, 'write', unit, !this.#isArrayValue(node.value, unit));
      case 'ClearVariable':
      case 'Each':
        return this.#usesAt(node.variable, 'write', unit, false);
      case 'Variable':
      case 'ComputedName':
        return this.#usesAt(node, 'change', unit, true);
      case 'Define':
        return [{ key: DEFINED + node.name, mode: 'write' }];
      case 'Return':
        return this.resultsOf(unit).map(([, slot]) => this.#use(slot, 'read', unit));
      case 'Dispatch':
        return this.#usesOfCall(node, unit);
      case 'Call': {
        const options = callOf(node, bee.database) && optionsOf(node);
        if (!options || !writesRows(options)) return [];
        return [
          this.#use(this.variables.matrix(groupNamedBy(options.get('matrix'), 'matrix'), unit, node), 'read', unit),
        ];
      }
      default:
        return [];
    }
  }

  #usesOfCall(node: Dispatch, unit: Unit): Use[] {
    const callee = calleeOf(this.program, node);
    const object = node.object && literalText(node.object);
    const references = node.args.filter(([name]) => this.variables.find(BY_REFERENCE, name, callee));
    return [
      { key: DEFINED + callee.definition?.name, mode: 'read' },
      ...(object && object !== 'this'
        ? [this.#use(this.variables.object(object, unit), literalText(node.name) === 'new' ? 'write' : 'read', unit)]
        : []),
      ...references.flatMap(([, value]) => this.#usesAt(referenceIn(value, node), 'change', unit, true)),
      ...publishedBy(node, callee, this.variables).flatMap(([{ slots }]) =>
        [...slots.values()].map((slot) => this.#use(slot, 'write', unit)),
      ),
    ];
  }

  /** With `isElement`, a name with no key means the default element, and otherwise all. */
  #usesAt(place: Place, mode: Use['mode'], unit: Unit, isElement: boolean): Use[] {
    const meaning = this.variables.meaningOf(place, unit);
    const inPart = mode === 'write' ? 'change' : mode;
    if (meaning.is === 'field') return meaning.object ? [this.#use(meaning.object, 'read', unit)] : [];
    if (meaning.is === 'matrix')
      return [this.#use(meaning.slot, place.kind === 'Variable' && place.name === '' ? mode : inPart, unit)];
    if (meaning.is !== 'variable') return [];
    const { slots, isArray } = meaning.variable;
    if (isArray) return [this.#use(slots.get('') as Slot, isElement || hasKey(place) ? inPart : mode, unit)];
    const key = place.kind === 'Variable' && place.key ? literalText(place.key) : isElement ? '' : undefined;
    return [...slots].flatMap(([each, slot]) => (key === undefined || each === key ? this.#use(slot, mode, unit) : []));
  }

  #isArrayValue(value: Expr, unit: Unit): boolean {
    if (value.kind === 'Dispatch') return this.variables.resultOf(calleeOf(this.program, value), 'result').isArray;
    if (value.kind !== 'GetVariable') return mayBeArray(value);
    const meaning = this.variables.meaningOf(value.variable, unit);
    return value.as === 'whole' && !hasKey(value.variable) && (!('variable' in meaning) || meaning.variable.isArray);
  }

  #use(slot: Slot, mode: Use['mode'], unit: Unit): Use {
    if (mode === 'write') this.#replaced.set(unit, (this.#replaced.get(unit) ?? new Set<string>()).add(slot.id));
    return { key: this.#known(slot).id, mode };
  }
}
