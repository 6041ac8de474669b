import { stemOf } from '../ir/builder.js';
import type { Builtin } from '../ir/builtin.js';
import type { Module, Procedure } from '../ir/nodes.js';
import { eachNode, findAll, proceduresByName, proceduresOf } from '../ir/walk.js';
import { Names } from './names.js';

/** The array from which a shape takes its text. */
export const TEXTS = 'texts';

/** The identifiers of one generated module, and the imports that it turns out to need. */
export class Scope {
  /** For each specifier, the identifier of each name imported from it. */
  readonly imports = new Map<string, Map<string, string>>();
  /** The identifier of each linked template, by its path. */
  readonly templates = new Map<string, string>();
  /** Whether the procedure that is being written is asynchronous, as its routines then are. */
  canWait = false;
  /** Of the statement that is being written. */
  indent = '';
  /** Collects the text that a shape leaves out. */
  readonly texts: string[] | undefined;
  readonly #module: Module;
  #procedures: ReadonlyMap<string, Procedure> | undefined;
  readonly #names = new Names();
  /** In JavaScript, labels have a name space of their own. */
  readonly #labels = new Names();

  constructor(module: Module, texts?: string[]) {
    this.#module = module;
    this.texts = texts;
    if (texts) {
      this.#names.of(TEXTS, TEXTS);
      this.#names.of(`template ${module.source.path}`, 'template');
    }
    if (module.keepsLocals) {
      // The names that a front end or a pass makes up start with a sign.
      const isAuthors = ({ name }: { name: string }): boolean => /^\w+$/.test(name);
      const locals = module.procedures.flatMap(({ parameters, body }) => [...parameters, ...findAll(body, 'Declare')]);
      for (const { name } of module.procedures.filter(isAuthors)) this.procedure(name);
      for (const { name } of [...(module.constants ?? []), ...locals].filter(isAuthors)) this.local(name);
    }
    // Otherwise built-ins get the first choice of names, since a reader knows them by those.
    for (const { body } of proceduresOf(module)) {
      eachNode(body, (node) => {
        if (node.kind === 'Call') this.builtin(node.callee);
        if (node.kind === 'Include') this.builtin((node.link && node.rule.enter) ?? node.rule.lookUp);
      });
    }
    this.template(module.source.path);
  }

  builtin({ module, name }: Pick<Builtin, 'module' | 'name'>): string {
    const identifier = this.#names.of(`import ${module} ${name}`, name, `${name} builtin`);
    this.imports.set(module, (this.imports.get(module) ?? new Map<string, string>()).set(name, identifier));
    return identifier;
  }

  /** The main procedure of this module or of another. */
  template(path: string): string {
    const key = `template ${path}`;
    const identifier = this.#names.find(key) ?? this.#names.of(key, ...wishesFor(path));
    if (path !== this.#module.source.path) this.templates.set(path, identifier);
    return identifier;
  }

  procedure(name: string): string {
    return this.#names.of(`procedure ${name}`, name, `${name} procedure`);
  }

  routine(name: string): string {
    return this.#names.of(`routine ${name}`, /^\d/.test(name) ? `line ${name}` : name, `${name} routine`);
  }

  /** The identifier behind an export, which need not be its public name. */
  exported(name: string): string {
    return this.#names.of(`export ${name}`, name, `exported ${name}`);
  }

  findProcedure(name: string): Procedure | undefined {
    return (this.#procedures ??= proceduresByName(this.#module)).get(name);
  }

  local(name: string): string {
    return this.#names.of(`local ${name}`, name, `${name} value`);
  }

  label(name: string): string {
    return this.#labels.of(name, /^\d/.test(name) ? `line ${name}` : name, `${name} label`);
  }
}

function wishesFor(path: string): [string, ...string[]] {
  const [stem, folder = ''] = [stemOf(path), path.split('/').at(-2)];
  return [stem, `${folder} ${stem}`, `${stem} template`];
}
