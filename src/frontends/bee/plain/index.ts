// The plain form of a BEE site. A page is plain if all that a request for it can run is, and otherwise it stays exact.
import { Builder, literalText } from '../../../ir/builder.js';
import type { Module, Procedure } from '../../../ir/nodes.js';
import type { Program, Unit } from '../../../ir/program.js';
import { eachNode, replaceStatements } from '../../../ir/walk.js';
import { commandKey } from '../../../runtime/bee/values/names.js';
import { type Codec, codecFor, lineEndOf } from '../../../text/codec.js';
import type { Fallback, PlainForm, PlainOptions } from '../../frontend.js';
import { siteFor } from '../site/site.js';
import { withExpectations } from './model/expect.js';
import { ANY_DATA, ANY_TEXT, MACRO } from './model/kinds.js';
import { Model } from './model/model.js';
import { withReferences } from './model/scopes.js';
import { Obstacle } from './obstacles.js';
import { modulesOf } from './write/modules.js';
import { ENTRY } from './write/writer.js';

export function plainForm(program: Program, options: PlainOptions): PlainForm {
  return new Conversion(program, options).run();
}

class Conversion {
  readonly #program: Program;
  readonly #options: PlainOptions;
  /** The files that can be requested. */
  readonly #pages: readonly Module[];
  readonly #codec: Codec;
  readonly #fallbacks = new Map<string, Fallback>();
  /** The functions that no plain page calls, and that have no plain form. */
  readonly #omitted = new Set<Unit>();

  constructor(program: Program, options: PlainOptions) {
    this.#program = program;
    this.#options = options;
    const modules = [...program.modules.values()];
    this.#pages = modules.filter(({ source }) => options.site?.files.find(source.path)?.kind === 'template');
    const charsets = this.#pages.map(({ source }) => options.codecOf(source.path).charset);
    const counts = new Map(
      Array.from(new Set(charsets), (name) => [name, charsets.filter((each) => each === name).length]),
    );
    const [[charset] = []] = [...counts].sort(([, a], [, b]) => b - a);
    this.#codec = codecFor({ charset, lineEnd: lineEndOf(modules.map(({ source }) => source.text).join('')) });
  }

  run(): PlainForm {
    const all = [...this.#program.modules.values()];
    const starts = all.filter((module) => this.#pages.includes(module) || this.#program.includersOf(module).size === 1);
    let roots = starts.filter(
      (root) => ![...this.#program.closureOf([root])].some(({ source }) => this.#options.exact.has(source.path)),
    );
    let written = this.#attempt(roots, true);
    // One page's values may stand in the way of a file that it shares with others, so each is first tried alone.
    if (written instanceof Obstacle) roots = roots.filter((root) => this.#passes(this.#attempt([root], false)));
    while (written instanceof Obstacle) {
      roots = this.#withoutFragmentsOfExact(roots, starts);
      written = this.#attempt(roots, true);
      if (written instanceof Obstacle) roots = this.#without(roots, written);
    }
    const modules = new Map(written.map((module) => [module.source.path, module]));
    const exact = starts.filter((root) => !roots.includes(root));
    const copied = [...this.#program.closureOf(exact), ...Array.from(this.#omitted, ({ module }) => module)];
    const uncalled = [...this.#omitted].filter((unit) => !this.#calledBy(this.#program.closureOf(exact)).has(unit));
    return {
      modules,
      fallbacks: [...this.#fallbacks.values(), ...uncalled.map(({ procedure }) => new Obstacle('unused', procedure))],
      exactCopies: new Map(
        copied
          .filter(({ source }) => modules.has(source.path))
          .map((module) => [module.source.path, exact.includes(module) ? 'requested' : 'included']),
      ),
      pageClass: { module: ENTRY, name: 'BeePage' },
      codec: this.#codec,
    };
  }

  /** A fragment that only exact pages include is better kept once, in their form. */
  #withoutFragmentsOfExact(roots: readonly Module[], starts: readonly Module[]): Module[] {
    const underExact = this.#program.closureOf(starts.filter((each) => !roots.includes(each)));
    const underPlain = this.#program.closureOf(roots.filter((each) => !underExact.has(each)));
    return roots.filter((each) => underPlain.has(each));
  }

  #passes(outcome: readonly Module[] | Obstacle): boolean {
    if (outcome instanceof Obstacle) this.#fallbacks.set(`${outcome.span.source.path} ${outcome.span.start}`, outcome);
    return !(outcome instanceof Obstacle);
  }

  #without(roots: readonly Module[], obstacle: Obstacle): Module[] {
    this.#passes(obstacle);
    const kept = roots.filter(
      (root) => ![...this.#program.closureOf([root])].some(({ source }) => source.path === obstacle.span.source.path),
    );
    return kept.length < roots.length ? kept : [];
  }

  /** Unless it `isFinal`, it only finds out whether these pages can be plain, and leaves out all that they do not call. */
  #attempt(roots: readonly Module[], isFinal: boolean): Module[] | Obstacle {
    const modules = this.#program.closureOf(roots);
    const called = this.#calledBy(modules);
    const unused = [...modules].flatMap((module) => this.#program.unitsOf(module)).filter((unit) => !called.has(unit));
    if (isFinal) this.#omitted.clear();
    for (const omitted = isFinal ? this.#omitted : new Set(unused); ;) {
      try {
        const finish = this.#write(roots, modules, omitted, isFinal);
        return isFinal ? finish() : [];
      } catch (error) {
        if (!(error instanceof Obstacle)) throw error;
        const left = unused.filter((unit) => !omitted.has(unit));
        if (left.length === 0) return error;
        const culprit = left.findLast(
          ({ procedure: { span } }) => span.source.path === error.span.source.path && span.start <= error.span.start,
        );
        for (const unit of culprit ? [culprit] : left) omitted.add(unit);
      }
    }
  }

  #write(
    roots: readonly Module[],
    modules: ReadonlySet<Module>,
    omitted: ReadonlySet<Unit>,
    isFinal: boolean,
  ): () => Module[] {
    const site = siteFor(this.#options);
    const paths = new Set(roots.filter((root) => this.#pages.includes(root)).map(({ source }) => source.path));
    for (const root of roots) this.#checkCharset(root, paths);
    const prepared = Array.from(modules, (module) =>
      withReferences(withExpectations(this.#prepared(module, omitted), this.#options, site.overrides)),
    );
    const usesStore = (path: string): boolean =>
      ['sessionVariable', 'store'].some((trait) => site.files.get(path)?.traits.found.has(trait as 'store'));
    const others = [...this.#program.modules.values()].filter(
      (module) =>
        !modules.has(module) ||
        this.#program.includersOf(module).size >
          [...this.#program.includersOf(module)].filter((each) => modules.has(each)).length,
    );
    const sharesStore = isFinal && others.some(({ source }) => usesStore(source.path));
    const foreign = ANY_TEXT | (site.inventory.found.has('storesBrace') ? MACRO : 0);
    const storedKindOf = (group: string): number =>
      ANY_DATA |
      (sharesStore ? foreign : 0) |
      (group === 'scheme' && this.#options.bee?.hasSchemeFiles ? ANY_TEXT | MACRO : 0);
    return modulesOf({ model: new Model(prepared, paths), decode: this.#codec.decode, sharesStore, storedKindOf });
  }

  #checkCharset({ source, main }: Module, pages: ReadonlySet<string>): void {
    if (pages.has(source.path) && this.#options.codecOf(source.path).charset !== this.#codec.charset)
      throw new Obstacle('charset', main);
  }

  /** Without the functions that are left out. Each procedure ends in a `return`, which gives its results. */
  #prepared(module: Module, omitted: ReadonlySet<Unit>): Module {
    const units = this.#program.unitsOf(module);
    const dropped = new Set(units.filter((unit) => omitted.has(unit)).map(({ procedure }) => procedure.name));
    const [main, ...procedures] = units
      .filter((unit) => !omitted.has(unit))
      .map((unit): Procedure => {
        const open = this.#program.callsIn(unit).find(({ node, isOpen }) => node.kind === 'Include' && isOpen);
        if (open) throw new Obstacle('include', open.node);
        const { body, span } = unit.procedure;
        const kept = replaceStatements(body, (node) =>
          node.kind === 'Define' && dropped.has(node.procedure) ? [] : undefined,
        );
        return { ...unit.procedure, body: [...kept, new Builder(body.at(-1)?.span ?? span).return()] };
      });
    return { ...module, main: main as Procedure, procedures };
  }

  /** The files, and each function whose name their code has. */
  #calledBy(modules: ReadonlySet<Module>): Set<Unit> {
    const called = new Set([...modules].map((module) => this.#program.mainOf(module.source.path) as Unit));
    for (const { procedure } of called)
      for (const name of namesIn(procedure))
        for (const unit of this.#program.definitionsOf(name)) if (modules.has(unit.module)) called.add(unit);
    return called;
  }
}

/** A call names its function, and so does the text that makes one a method or a database object's conversion. */
function namesIn({ body }: Procedure): Set<string> {
  const names = new Set<string>();
  eachNode(body, (node) => {
    const name =
      node.kind === 'Dispatch'
        ? node.name
        : node.kind === 'Evaluate'
          ? node.calls
          : node.kind === 'SetVariable' &&
              node.variable.kind === 'Variable' &&
              /^(function|encode|decode)$/.test(node.variable.name)
            ? node.value
            : undefined;
    const written = name && literalText(name);
    if (written) names.add(commandKey(written.replace(/:.*/s, '')));
  });
  return names;
}
