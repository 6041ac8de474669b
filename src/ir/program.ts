import { type Summary, summarise } from './analysis/summary.js';
import type { TaintRules } from './analysis/taint.js';
import { literalText } from './builder.js';
import { type Target, outcomesOf } from './includes.js';
import type { Define, Dispatch, Evaluate, Include, Module, Node, Procedure, Variable } from './nodes.js';
import { eachNodeOf } from './analysis/accesses.js';
import { findAll, proceduresOf } from './walk.js';

/** A procedure of the program. The main one of a module is what runs when its file is requested or included. */
export interface Unit {
  readonly module: Module;
  readonly procedure: Procedure;
  readonly isMain: boolean;
  /** Set if it is called by name, and so has variables of its own. */
  readonly definition?: Define;
}

/** An include or a call, with all that it can run. */
export interface CallSite {
  readonly node: Node;
  readonly caller: Unit;
  readonly callees: readonly Unit[];
  /** Whether only a run can tell which it is, or whether there is one. */
  readonly isOpen: boolean;
}

/** What the analyses must know of a language. */
export interface Naming {
  /** Each way in which an include can reach a file. */
  readonly origins: (path: string) => readonly Target[];
  /** What two spellings of one variable have in common. */
  readonly keyOf: (variable: Pick<Variable, 'group' | 'name'>) => string;
  /** Whether a group's variables are the same in every scope. */
  readonly isShared?: (group: string) => boolean;
  /** What the search for a visitor's text must know. */
  readonly taint?: TaintRules;
  /** Whether an include or a call can run `async` code that is not a part of the program. */
  readonly waitsOutside?: (site: CallSite) => boolean;
}

/** The files of a site that are in one language, with the graph of their includes and calls. */
export class Program {
  readonly modules: ReadonlyMap<string, Module>;
  readonly naming: Naming;
  readonly units: readonly Unit[];
  readonly #mains = new Map<string, Unit>();
  readonly #definitions = new Map<string, Unit[]>();
  readonly #sites = new Map<Node, CallSite>();
  readonly #calls = new Map<Unit, CallSite[]>();
  readonly #callers = new Map<Unit, CallSite[]>();
  readonly #companions = new Map<Module, ReadonlySet<Module>>();
  readonly #unitsByModule = new Map<Module, readonly Unit[]>();
  #summaries: ReadonlyMap<Unit, Summary> | undefined;

  constructor(modules: Iterable<Module>, naming: Naming) {
    this.modules = new Map(Array.from(modules, (module) => [module.source.path, module]));
    this.naming = naming;
    const pending: [Node, Unit][] = [];
    this.units = [...this.modules.values()].flatMap((module) => this.#addUnits(module, pending));
    // Which definitions a call can see follows from the includes.
    for (const [node, caller] of pending) if (node.kind === 'Include') this.#addSite(this.#includeOf(node, caller));
    for (const [node, caller] of pending) if (node.kind !== 'Include') this.#addSite(this.#callOf(node, caller));
  }

  mainOf(path: string): Unit | undefined {
    return this.#mains.get(path);
  }

  unitsOf(module: Module): readonly Unit[] {
    return this.#unitsByModule.get(module) ?? [];
  }

  /** Nothing, unless the node is an include, a call or a procedure as a value. */
  siteOf(node: Node): CallSite | undefined {
    return this.#sites.get(node);
  }

  /** The same for any include or call in the file at `path`, also one that a pass has made. */
  resolve(node: Include | Dispatch | Evaluate, path: string): CallSite {
    const caller = this.#mains.get(path) as Unit;
    return node.kind === 'Include' ? this.#includeOf(node, caller) : this.#callOf(node, caller);
  }

  /** Whether an include or a call must be awaited. */
  waits(site: CallSite): boolean {
    return this.naming.waitsOutside?.(site) || site.callees.some((unit) => this.summaryOf(unit).effects.has('async'));
  }

  callsIn(unit: Unit): readonly CallSite[] {
    return this.#calls.get(unit) ?? [];
  }

  callersOf(unit: Unit): readonly CallSite[] {
    return this.#callers.get(unit) ?? [];
  }

  /** Wherever they are in the site. */
  definitionsOf(name: string): readonly Unit[] {
    return this.#definitions.get(name) ?? [];
  }

  summaryOf(unit: Unit): Summary {
    return (this.#summaries ??= summarise(this)).get(unit) as Summary;
  }

  /** A unit, and all that it includes and calls at any depth. */
  reachedFrom(unit: Unit): Unit[] {
    const reached = new Set([unit]);
    for (const each of reached)
      for (const { callees } of this.callsIn(each)) for (const callee of callees) reached.add(callee);
    return [...reached];
  }

  /** These modules, and all that they include at any depth. */
  closureOf(modules: Iterable<Module>): Set<Module> {
    const closure = new Set(modules);
    // A set's iterator also visits what is added on the way.
    for (const module of closure)
      for (const unit of this.unitsOf(module))
        for (const { node, callees } of this.callsIn(unit))
          if (node.kind === 'Include') for (const callee of callees) closure.add(callee.module);
    return closure;
  }

  /** The modules from which a request can reach this one, itself among them. */
  includersOf(module: Module): Set<Module> {
    const includers = new Set([module]);
    for (const each of includers)
      for (const { caller } of this.callersOf(this.#mains.get(each.source.path) as Unit)) includers.add(caller.module);
    return includers;
  }

  /** The modules that can be in one request with this one. */
  companionsOf(module: Module): ReadonlySet<Module> {
    let companions = this.#companions.get(module);
    if (!companions) this.#companions.set(module, (companions = this.closureOf(this.includersOf(module))));
    return companions;
  }

  #addUnits(module: Module, pending: [Node, Unit][]): readonly Unit[] {
    const defines = proceduresOf(module).flatMap(({ body }) => (module.procedures[0] ? findAll(body, 'Define') : []));
    const definitions = new Map(defines.map((node) => [node.procedure, node]));
    const units = proceduresOf(module).map((procedure) => {
      const isMain = procedure === module.main;
      const unit = { module, procedure, isMain, definition: isMain ? undefined : definitions.get(procedure.name) };
      if (isMain) this.#mains.set(module.source.path, unit);
      if (unit.definition) append(this.#definitions, unit.definition.name, unit);
      eachNodeOf(unit, (node) => {
        if (CALLS.has(node.kind) || (node.kind === 'Evaluate' && node.calls)) pending.push([node, unit]);
      });
      return unit;
    });
    this.#unitsByModule.set(module, units);
    return units;
  }

  #addSite(site: CallSite): void {
    this.#sites.set(site.node, site);
    append(this.#calls, site.caller, site);
    for (const callee of site.callees) append(this.#callers, callee, site);
  }

  #includeOf(node: Include, caller: Unit): CallSite {
    if (node.reach)
      return { node, caller, callees: node.reach.flatMap((path) => this.#mains.get(path) ?? []), isOpen: true };
    const outcomes = node.link
      ? { targets: [node.link.target], problems: [] }
      : outcomesOf(node, { origins: this.naming.origins(caller.module.source.path) });
    if (!outcomes) return { node, caller, callees: this.#mainsThatFit(node), isOpen: true };
    const callees = [...new Set(outcomes.targets.flatMap(({ path }) => this.#mains.get(path) ?? []))];
    return { node, caller, callees, isOpen: callees.length !== 1 || outcomes.problems.length > 0 };
  }

  /** A value may hold `../` or a query, so all that a computed path tells is how the file's name ends. */
  #mainsThatFit({ path }: Include): Unit[] {
    const parts = path.kind === 'Concat' ? path.parts : [path];
    const ending = (literalText(parts.at(-1) ?? path) ?? '').replace(/^[^]*[\\/]/, '').toLowerCase();
    const isTelling = /^[\w.-]+$/.test(ending) && !parts.some((part) => literalText(part)?.includes('?'));
    return [...this.#mains].flatMap(([each, unit]) => (!isTelling || each.toLowerCase().endsWith(ending) ? unit : []));
  }

  #callOf(node: Node, caller: Unit): CallSite {
    if (node.kind === 'Dispatch' || node.kind === 'Evaluate') return this.#dispatchOf(node, caller);
    const name = node.kind === 'Invoke' || node.kind === 'Reference' ? node.name : undefined;
    const callees = this.unitsOf(caller.module).filter(({ procedure, isMain }) => !isMain && procedure.name === name);
    return { node, caller, callees, isOpen: false };
  }

  #dispatchOf(node: Dispatch | Evaluate, caller: Unit): CallSite {
    const name = calledNameOf(node);
    const all = name === undefined ? [...this.#definitions.values()].flat() : this.definitionsOf(name);
    const callees = all.filter(
      ({ module }) => module === caller.module || this.companionsOf(caller.module).has(module),
    );
    return { node, caller, callees, isOpen: name === undefined || callees.length !== 1 };
  }
}

/** Nothing, if it is computed. An object can have any function as a method. */
export function calledNameOf(node: Dispatch | Evaluate): string | undefined {
  if (node.kind === 'Evaluate') return node.calls && literalText(node.calls);
  return node.target ?? (node.object ? undefined : literalText(node.name));
}

const CALLS: ReadonlySet<Node['kind']> = new Set(['Include', 'Dispatch', 'Invoke', 'Reference']);

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}
