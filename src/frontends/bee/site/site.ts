import type { Module } from '../../../ir/nodes.js';
import { type CallSite, Program, calledNameOf } from '../../../ir/program.js';
import type { Source } from '../../../ir/source.js';
import { isAsync } from '../../../runtime/bee/flow/calls.js';
import { bee } from '../../bee.generated.js';
import type { LowerOptions, Lowered, SiteView } from '../../frontend.js';
import { CONVERSIONS } from '../built-ins.js';
import type { Overrides } from '../lower/context.js';
import { lowerFile } from '../lower/lower.js';
import { isAllText } from '../lower/typed.js';
import { gather } from './gather.js';
import { NAMING } from './naming.js';
import { type Inventory, prologueOf } from './prologue.js';
import { type File, withTraits } from './traits.js';
import { findUnknownCalls } from './unknown-calls.js';

const sitesByView = new WeakMap<SiteView, Site>();
const sitesBySource = new WeakMap<Source, Site>();

/** The BEE files of a site, lowered, with what follows from them all together. */
export class Site {
  readonly options: LowerOptions;
  readonly files: ReadonlyMap<string, File>;
  readonly inventory: Inventory;
  readonly program: Program;
  readonly overrides: Overrides;
  readonly #functions: ReadonlySet<string>;
  /** The modules that start the expander of macros. */
  readonly #expanding = new Set<Module>();

  /** `files` have been lowered with no overrides. */
  constructor(files: ReadonlyMap<string, File>, options: LowerOptions) {
    const definitions = [...files.values()].flatMap(({ traits }) => traits.definitions);
    const extensions = options.bee?.extensions;
    this.options = options;
    this.#functions = new Set(definitions.map(({ name }) => name));
    const overrides = (this.overrides = {
      conversions: new Set(
        [...this.#functions, ...(extensions?.conversions.keys() ?? [])].filter((name) => CONVERSIONS.has(name)),
      ),
      verbatim: new Set(definitions.flatMap(({ verbatim }) => verbatim)),
    });
    this.files =
      overrides.conversions.size + overrides.verbatim.size === 0
        ? files
        : new Map(Array.from(files, ([path, { module }]) => [path, read(module.source, options, overrides)]));
    const all = [...this.files.values()];
    this.inventory = {
      found: new Set(all.flatMap(({ traits }) => [...traits.found])),
      builtins: new Set(all.flatMap(({ traits }) => [...traits.builtins])),
      takesVerbatim: overrides.verbatim.size > 0,
      extensions,
    };
    const modules = all.map((file) => this.#withPrologue(file));
    this.program = new Program(modules, { ...NAMING, waitsOutside: (site) => this.#waitsOutside(site) });
  }

  lowered(path: string): Lowered {
    const { findings, traits } = this.files.get(path) as File;
    const unknown = findUnknownCalls(traits, this.#functions, this.inventory.extensions);
    return { module: this.program.modules.get(path) as Module, findings: [...findings, ...unknown] };
  }

  /** Whether a value can hold a macro in a request that runs this file. */
  mayHaveMacros(path: string): boolean {
    const module = this.program.modules.get(path);
    // On its own, a template may include files that nothing is known of, or be included by them.
    if (!module || (!this.options.site && this.files.get(path)?.traits.includes[0])) return true;
    return this.#expanding.size > 0 && [...this.program.companionsOf(module)].some((each) => this.#expanding.has(each));
  }

  #withPrologue(file: File): Module {
    const prologue = file.salvaged ? [] : prologueOf(file, this.inventory);
    const { main } = file.module;
    const module = { ...file.module, main: { ...main, body: [...prologue, ...main.body] } };
    const first = prologue[0]?.kind === 'Do' && prologue[0].value.kind === 'Call' && prologue[0].value.callee;
    if (first === bee.enableMacros || first === bee.enableExpansion) this.#expanding.add(module);
    return module;
  }

  #waitsOutside({ node, caller, isOpen }: CallSite): boolean {
    if (!this.options.site && isOpen && this.files.get(caller.module.source.path)?.traits.includes[0]) return true;
    if (node.kind !== 'Dispatch' && node.kind !== 'Evaluate') return false;
    const { commands, conversions } = this.inventory.extensions ?? {};
    const name = calledNameOf(node);
    return [commands, conversions].some((own) =>
      name === undefined ? [...(own?.values() ?? [])].some(isAsync) : isAsync(own?.get(name)),
    );
  }
}

/** A template that is compiled on its own is its whole site. */
export function lowerInSite(source: Source, options: LowerOptions): Lowered {
  const { path, text } = source;
  let site = siteFor(options);
  if (site.files.get(path)?.module.source.text !== text) {
    const file = read(source, options);
    // Most such files have no BEE in them, and then the others do not matter.
    site = new Site(new Map([...(isAllText(file.module) ? [] : site.files), [path, file]]), options);
  }
  const lowered = site.lowered(path);
  sitesBySource.set(lowered.module.source, site);
  return lowered;
}

export function siteFor(options: LowerOptions): Site {
  const { site: view } = options;
  let site = view && sitesByView.get(view);
  site ??= new Site(view ? gather(view, (source) => read(source, options)) : new Map(), options);
  if (view) sitesByView.set(view, site);
  return site;
}

/** Nothing, for a module that stands in for a file that could not be lowered. */
export function siteOf({ source }: Module): Site | undefined {
  return sitesBySource.get(source);
}

function read(source: Source, options: LowerOptions, overrides?: Overrides): File {
  return withTraits(lowerFile(source, options, overrides ?? { conversions: new Set(), verbatim: new Set() }));
}
