import { stemOf } from '../ir/builder.js';
import type { Builtin } from '../ir/builtin.js';
import { PAGE } from '../ir/locals.js';
import type { Module, Procedure } from '../ir/nodes.js';
import { GLOBAL, type Origin } from '../ir/types.js';
import { proceduresByName, proceduresOf } from '../ir/walk.js';
import type { Encoding } from '../text/encoded.js';
import { Names, type Wishes, publicName } from './names.js';
import {
  DEFAULT,
  type Outer,
  type Symbols,
  isAuthors,
  isSitePath,
  keyOf,
  symbolsOf,
  wishesForTemplate,
} from './symbols.js';

/** The parameters of a script. `require` gives a module of the runtime, and `link` the template at a path. */
export const SCRIPT_PARAMETERS = ['require', 'link'];

/** The array from which a shape takes its text. */
export const TEXTS = 'texts';

/** Names that TypeScript keeps for its own types, or that we use without declaring them. */
const TYPE_WORDS = new Set('any bigint boolean never number object string symbol unknown Promise Record'.split(' '));

export interface Style {
  /** Whether the code is TypeScript. */
  readonly isTyped?: boolean;
  /** How byte text reads. Without it, all but UTF-8 is shown as escapes. */
  readonly encoding?: Required<Encoding>;
  /** Collects the text that a shape leaves out. */
  readonly texts?: string[];
}

export interface Import {
  readonly identifier: string;
  readonly isType: boolean;
}

/** The identifiers of one generated module, and the imports that it turns out to need. */
export class Scope {
  readonly module: Module;
  readonly style: Style;
  /** For each origin, what is imported from it by each name. */
  readonly imports = new Map<Origin, Map<string, Import>>();
  /** Whether the procedure that is being written is asynchronous, as its routines then are. */
  canWait = false;
  /** Of the statement that is being written. */
  indent = '';
  /** How many `${}` enclose what is being written. */
  interpolations = 0;
  readonly #home: string;
  readonly #reserved: readonly string[];
  readonly #names: Names;
  readonly #procedures = new Map<Procedure, { readonly symbols: Symbols; readonly names: Names }>();
  /** Those of all the procedures. A name that is chosen late could be needed in any of them. */
  readonly #locals = new Set<string>();
  #current: { readonly symbols: Symbols; readonly names: Names } | undefined;
  #byName: ReadonlyMap<string, Procedure> | undefined;
  /** In JavaScript, labels have a name space of their own. */
  readonly #labels = new Names();

  constructor(module: Module, style: Style = {}) {
    this.module = module;
    this.style = style;
    this.#home = module.source.path;
    this.#reserved = module.isPlain ? [] : [...SCRIPT_PARAMETERS, ...(style.texts ? [TEXTS] : [])];
    this.#names = new Names(this.#reserved);
    const all = proceduresOf(module).map((each) => [each, symbolsOf(each, this.#home, !module.isPlain)] as const);
    this.#nameOuters(all.map(([, symbols]) => symbols));
    for (const [procedure, symbols] of all)
      this.#procedures.set(procedure, { symbols, names: this.#nameLocals(symbols) });
  }

  /** From here on, locals are those of this procedure. */
  enter(procedure: Procedure | undefined): void {
    this.#current = procedure && this.#procedures.get(procedure);
    this.canWait = procedure?.isAsync ?? false;
  }

  /** Whether the procedure that is being written has any use for a local. */
  mentions(name: string): boolean {
    return this.#current?.symbols.mentioned.has(name) ?? false;
  }

  /** The `PageContext`. */
  get context(): string {
    return this.module.isPlain ? `${PAGE}.context` : PAGE;
  }

  builtin({ module, name }: Pick<Builtin, 'module' | 'name'>): string {
    return this.value(name, module);
  }

  /** A procedure, a class or an import. */
  value(name: string, from: Origin = this.#home): string {
    return this.#import({ name, from }, this.#outer({ name, from }), false);
  }

  /** A class is also a value, and has the same name as that. */
  type(name: string, from: Origin = this.#home): string {
    if (from === GLOBAL) return name;
    const isDeclared = from === this.#home && !this.module.classes?.some((each) => each.name === name);
    const key = isDeclared ? `type ${name}` : keyOf({ name, from });
    const identifier = this.#names.choose(key, [name, `${name} type`], (wish) => TYPE_WORDS.has(wish));
    return this.#import({ name, from }, identifier, true);
  }

  /** Something that only the printer needs, at the level of the module. */
  own(key: string, ...wishes: Wishes): string {
    return this.#names.choose(`own ${key}`, wishes, this.#isLocal);
  }

  hasOwn(key: string): boolean {
    return this.#names.find(`own ${key}`) !== undefined;
  }

  /** A local of the procedure that is being written, or else a constant of the module. */
  local(name: string): string {
    return this.#current?.names.find(name) ?? this.#constant(name);
  }

  routine(name: string): string {
    return this.local(`routine ${name}`);
  }

  label(name: string): string {
    return this.#labels.choose(name, [lineName(name), `${name} label`]);
  }

  findProcedure(name: string): Procedure | undefined {
    return (this.#byName ??= proceduresByName(this.module)).get(name);
  }

  readonly #isLocal = (name: string): boolean => this.#locals.has(name);

  #nameOuters(all: readonly Symbols[]): void {
    const { keepsLocals, isPlain, isLibrary, procedures, classes = [], constants = [] } = this.module;
    const favoursAuthor = keepsLocals === true || isPlain === true;
    const outers = all.flatMap((symbols) => [...symbols.outers.values()]);
    const owns = [...procedures.filter(({ owner }) => owner === undefined), ...classes];
    const nameOwns = (isDue: (each: { name: string; isExported?: boolean }) => boolean | undefined): void => {
      for (const { name } of owns.filter(isDue)) this.#outer({ name, from: this.#home });
      for (const { name } of constants.filter(isDue)) this.#constant(name);
    };
    if (this.style.texts) this.#names.choose(keyOf({ name: DEFAULT, from: this.#home }), ['template']);
    for (const outer of outers) if (outer.from === GLOBAL) this.#names.fix(keyOf(outer), outer.name);
    nameOwns(({ isExported }) => isExported);
    if (favoursAuthor) nameOwns(({ name }) => isAuthors(name));
    // Otherwise built-ins get the first choice of names, since a reader knows them by those.
    for (const outer of outers.filter(({ from }) => from !== this.#home)) {
      const hides = (name: string): boolean =>
        favoursAuthor && all.some(({ declared, outers: used }) => declared.has(name) && used.has(keyOf(outer)));
      if (!isSitePath(outer.from) || outer.name !== DEFAULT) this.#outer(outer, hides);
    }
    if (!isLibrary) this.#outer({ name: DEFAULT, from: this.#home });
    nameOwns(() => true);
    for (const outer of outers) this.#outer(outer);
  }

  /** A local may hide whatever its procedure does not use. */
  #nameLocals({ declared, mentioned, outers, routines }: Symbols): Names {
    const names = new Names([
      ...this.#reserved,
      ...Array.from(outers.values(), (outer) => this.#outer(outer)),
      ...[...mentioned].flatMap((name) => (declared.has(name) || name === PAGE ? [] : this.#constant(name))),
    ]);
    if (this.module.isPlain || !declared.has(PAGE)) names.fix(PAGE, PAGE);
    const ordered = [...declared].sort((a, b) => Number(isAuthors(b)) - Number(isAuthors(a)));
    for (const name of ordered) this.#locals.add(names.choose(name, [name, `${name} value`]));
    for (const name of routines) this.#locals.add(names.choose(`routine ${name}`, [lineName(name), `${name} routine`]));
    return names;
  }

  #outer(outer: Outer, avoid = this.#isLocal): string {
    const key = keyOf(outer);
    return this.#names.find(key) ?? this.#names.choose(key, this.#wishesFor(outer), avoid);
  }

  #wishesFor({ name, from }: Outer): Wishes {
    if (!isSitePath(from)) return [name, `${name} builtin`];
    if (name === DEFAULT) return wishesForTemplate(from);
    if (from !== this.#home) return [publicName(name), `${stemOf(from)} ${name}`];
    return [this.findProcedure(name)?.isExported ? publicName(name) : name, `${name} procedure`];
  }

  #constant(name: string): string {
    return this.#names.choose(`constant ${name}`, [name, `${name} value`], this.#isLocal);
  }

  #import({ name, from }: Outer, identifier: string, isType: boolean): string {
    if (from === this.#home || from === GLOBAL) return identifier;
    const names = this.imports.get(from) ?? new Map<string, Import>();
    this.imports.set(from, names.set(name, { identifier, isType: isType && names.get(name)?.isType !== false }));
    return identifier;
  }
}

function lineName(label: string): string {
  return /^\d/.test(label) ? `line ${label}` : label;
}
