// Which variables each file takes and gives, and which it must keep by name since code finds them while the page runs.
import { accessesOf } from '../../../ir/analysis/accesses.js';
import { Liveness, type Signature, type Uses } from '../../../ir/analysis/liveness.js';
import { Builder } from '../../../ir/builder.js';
import { variableKey } from '../../../ir/effects.js';
import { PAGE } from '../../../ir/locals.js';
import type { Include, Module, Node, Variable } from '../../../ir/nodes.js';
import { type Naming, Program, type Unit } from '../../../ir/program.js';
import { eachNode, proceduresOf, someNode } from '../../../ir/walk.js';
import { upperAscii } from '../../../text/bytes.js';
import { apache } from '../../apache.generated.js';
import { firstclass } from '../../firstclass.generated.js';
import { nginx } from '../../nginx.generated.js';
import { ssi } from '../../ssi.generated.js';
import type { Routed } from './apply-routes.js';
import { isCallOf } from './callees.js';

/** The field of a result that has the markup. */
export const MARKUP = 'html';

export const keyOf = ({ group, name }: Pick<Variable, 'group' | 'name'>): string =>
  `${group && `#${group} `}${variableKey(name)}`;

export class Variables {
  readonly program: Program;
  readonly #liveness: Liveness;
  readonly #ambient: ReadonlySet<string>;
  /** The first way in which each is written. */
  readonly #spellings = new Map<string, Variable & { readonly rank: number }>();
  readonly #own = new Map<Module, Set<string>>();
  readonly #around = new Map<Module, readonly string[]>();
  /** The files that can run in a request that lists all variables, in the order in which they were set. */
  readonly #listed: ReadonlySet<Module>;

  /** `ambient` has the variables that the config sets for every page. They are always kept by name. */
  constructor(modules: readonly Module[], origins: Naming['origins'], ambient: readonly string[]) {
    this.program = new Program(modules.map(withOpenBlocks), { origins, keyOf });
    this.#ambient = new Set(ambient.map((name) => variableKey(name)));
    const all = [...this.program.modules.values()];
    for (const module of all) this.#note(module);
    const listing = all.filter(({ main }) => someNode(main.body, isListing));
    this.#listed = new Set(listing.flatMap((module) => [...this.companionsOf(module)]));
    this.#liveness = new Liveness(this.program, this.#uses);
  }

  signatureOf(path: string): Signature {
    return this.#liveness.signatureOf(this.program.mainOf(path) as Unit);
  }

  maybeSetBefore(node: Include): ReadonlySet<string> {
    return this.#liveness.maybeSetBefore(node);
  }

  /** The files that can be in one request with this one. */
  companionsOf(module: Module): ReadonlySet<Module> {
    return this.program.closureOf(this.program.includersOf(module));
  }

  /** The keys that a file keeps by name, each with the node that makes it so, if that is in the file. */
  namedIn(module: Module): ReadonlyMap<string, Node | undefined> {
    const unit = this.program.mainOf(module.source.path) as Unit;
    const named = new Map<string, Node | undefined>(Array.from(this.#ambient, (key) => [key, undefined]));
    eachNode(module.main.body, (node) => {
      if (node.kind === 'SetVariable' && this.#listed.has(module) && !named.has(keyOf(node.variable as Variable)))
        named.set(keyOf(node.variable as Variable), undefined);
      if (node.kind !== 'Call' && (node.kind !== 'Include' || node.link)) return;
      const callees = this.program.siteOf(node)?.callees.map((callee) => this.#liveness.signatureOf(callee)) ?? [];
      const keys = callees.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
      for (const key of [...keys, ...this.#uses(node, unit).map((use) => use.key)])
        named.set(key, named.get(key) ?? node);
    });
    return named;
  }

  /** In the order in which the site first has them. */
  sorted(keys: Iterable<string>): string[] {
    const rankOf = (key: string): number => this.#spellings.get(key)?.rank ?? 0;
    return [...keys].sort((a, b) => rankOf(a) - rankOf(b));
  }

  isSetting(key: string): boolean {
    return Boolean(this.#spellings.get(key)?.group);
  }

  nameOf(key: string): string {
    return this.#spellings.get(key)?.name ?? key;
  }

  /** Its name in parameters and results. A name's case means nothing to the server, so a clash can change that. */
  fieldOf(key: string): string {
    const name = this.nameOf(key);
    const clashes = name === MARKUP || name in Object.prototype || (name === 'timefmt' && !this.isSetting(key));
    return clashes ? upperAscii(name) : name;
  }

  localOf(key: string): string {
    const field = this.fieldOf(key);
    return field === PAGE || !/^\w/.test(field) ? `${field} variable` : field;
  }

  readonly #uses: Uses = (node, { module }) => {
    if (isListing(node) || isCallOf(node, apache.requestVariable)) return [];
    const readsAll = node.kind === 'Include' && (node as Routed).reason === 'diverted';
    const changesAll = node.kind === 'Include' && !node.link && !node.rule.enter;
    const accesses = readsAll || changesAll ? [{ place: undefined, mode: readsAll ? 'read' : 'change' } as const] : [];
    return [...accesses, ...accessesOf(node)].flatMap(({ place, mode }) => {
      const keys = place?.kind === 'Variable' ? [keyOf(place)] : this.#keysAround(module);
      return keys.flatMap((key) => (this.#spellings.has(key) && !this.#ambient.has(key) ? { key, mode } : []));
    });
  };

  #keysAround(module: Module): readonly string[] {
    const keys = this.#around.get(module) ?? [
      ...new Set([...this.companionsOf(module)].flatMap((each) => [...(this.#own.get(each) ?? [])])),
    ];
    this.#around.set(module, keys);
    return keys;
  }

  #note(module: Module): void {
    const own = new Set<string>();
    this.#own.set(module, own);
    eachNode(
      proceduresOf(module).flatMap(({ body }) => body),
      (node) => {
        const isOwn = node.kind === 'GetVariable' || node.kind === 'SetVariable';
        if (!isOwn || node.variable.kind !== 'Variable') return;
        own.add(keyOf(node.variable));
        if (!this.#spellings.has(keyOf(node.variable)))
          this.#spellings.set(keyOf(node.variable), { ...node.variable, rank: this.#spellings.size });
      },
    );
  }
}

export function isListing(node: Node): boolean {
  return isCallOf(node, apache.printenv, firstclass.printenv);
}

/** A block of nginx runs wherever it is named, so any variable may be set before it and read after it. */
function withOpenBlocks(module: Module): Module {
  if (!someNode(module.main.body, (node) => isCallOf(node, nginx.defineBlock))) return module;
  const anything = (): ReturnType<Builder['run']> => new Builder(module.main.span).run(ssi.setVariable, '', '');
  return {
    ...module,
    procedures: module.procedures.map((each) => ({ ...each, body: [anything(), ...each.body, anything()] })),
  };
}
