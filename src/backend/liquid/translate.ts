// From a module of the IR to a Liquid template with the same text, conditions, variables and includes.
import { literalText, stemOf } from '../../ir/builder.js';
import type { Block, Branch, Expr, Include, Module, Stmt, Try, Write } from '../../ir/nodes.js';
import { findAll } from '../../ir/walk.js';
import { withoutDeadStores } from './dead-stores.js';
import { distinctValues } from './evidence.js';
import { addInclude } from './includes.js';
import { Scope, type Site } from './scope.js';
import { type Piece, constant, constantOf, filtered, joined, output, renamed, text, when } from './tree.js';
import { Values } from './values.js';

/** The template's strings are byte text, as those of the module are. */
export function translate(module: Module, site: Site): Piece[] {
  const scope = new Scope(site, module.source.path);
  const statements = new Statements(scope);
  const { pieces, overIncludes } = withoutDeadStores(
    scope.collect(() => statements.run(module.main.body)),
    scope.locals,
  );
  // An included file may have a local of the same name.
  const stem = stemOf(module.source.path);
  return renamed(pieces, new Map([...overIncludes].map((name) => [name, site.variables.own(`${name}_in_${stem}`)])));
}

class Statements {
  readonly #scope: Scope;
  readonly #values: Values;

  constructor(scope: Scope) {
    this.#scope = scope;
    this.#values = new Values(scope, (block) => this.run(block));
  }

  run(block: Block): void {
    for (const node of block) this.#scope.statement(() => this.#statement(node));
  }

  #statement(node: Stmt): void {
    const scope = this.#scope;
    switch (node.kind) {
      case 'Write':
        return this.#write(node);
      case 'Do':
        return this.#do(node, node.value);
      case 'Declare':
        return void this.#values.store(scope.local(node.name), node.value, true);
      case 'SetVariable': {
        if (node.variable.kind !== 'Variable') return scope.note(node, 'left out');
        const { group, name } = node.variable;
        if (group === 'setting') scope.site.variables.give(name, 'setting');
        return void this.#values.store(
          group === '' ? scope.site.variables.ofPage(name) : name,
          node.value,
          group !== '',
        );
      }
      case 'If':
        return this.#if(node.branches, node.otherwise);
      case 'Try':
        return this.#try(node);
      case 'Include':
        return this.#include(node);
      default:
        return scope.add(output(scope.frozen(node)));
    }
  }

  #write(node: Write): void {
    const scope = this.#scope;
    const [written, edits] = [literalText(node.value), scope.site.evidence.editsOf(node)];
    if (written === undefined) {
      const pieces = scope.collect(() => this.#values.write(node.value));
      const linked = (piece: Piece): Piece => (piece.kind === 'output' ? output(filtered(piece.value, 'link')) : piece);
      return scope.add(...(edits.length > 0 ? pieces.map(linked) : pieces));
    }
    let done = 0;
    for (const { start, extensionStart, end, extension, isAlways } of edits) {
      if (isAlways) scope.add(text(written.slice(done, extensionStart) + extension));
      else if (start >= done)
        scope.add(text(written.slice(done, start)), output(filtered(constant(written.slice(start, end)), 'link')));
      else continue;
      done = end;
    }
    scope.add(text(written.slice(done)));
  }

  #do(node: Stmt, value: Expr): void {
    const scope = this.#scope;
    if (value.kind !== 'Call' || scope.site.form.restate(value)) return void this.#values.of(value);
    // Any other effect shows only in later calls, whose results were seen.
    if (value.callee.effects.includes('writes')) scope.add(output(scope.frozen(node)));
    else if (value.callee.effects.includes('sets')) scope.note(node, 'left out');
  }

  #if([branch, ...rest]: readonly Branch[], otherwise: Block): void {
    if (!branch) return this.run(otherwise);
    const test = this.#values.of(branch.test);
    const known = constantOf(test);
    if (known) return known.value ? this.run(branch.body) : this.#if(rest, otherwise);
    const [body = [], others] = this.#scope.fork(
      () => this.run(branch.body),
      () => this.#scope.statement(() => this.#if(rest, otherwise)),
    );
    this.#scope.add(when(test, body, others));
  }

  #try(node: Try): void {
    const scope = this.#scope;
    const failures = distinctValues(scope.site.evidence.valuesOf(node));
    if (failures.length < 2) return this.run(failures[0] ? node.handler : node.body);
    const [handler = [], body = []] = scope.fork(
      () => this.run(node.handler),
      () => this.run(node.body),
    );
    // What fails in some runs alone is nearly always a look at a file that is missing.
    const last = body.at(-1);
    const index = last?.kind === 'output' ? last.value.filters.findIndex(({ name }) => name.startsWith('file_')) : -1;
    if (last?.kind !== 'output' || index < 0) return scope.add(when(scope.frozen(node), handler, body));
    const path = { term: last.value.term, filters: last.value.filters.slice(0, index) };
    scope.add(...body.slice(0, -1), when(filtered(path, 'exists'), [last], handler));
  }

  #include(node: Include): void {
    const scope = this.#scope;
    const { form, evidence, variables } = scope.site;
    const receiver = form.receiverOf(node);
    // The output of such an include can come from elsewhere than a file.
    const isOdd =
      node.args.length > 0 && receiver === undefined && evidence.outcomesOf(node).some(({ target }) => !target);
    if (isOdd) return scope.add(output(scope.frozen(node)));
    const path = joined(scope.collect(() => this.#values.write(node.path)));
    const body = scope.collect(() =>
      addInclude(scope, node, path, () => this.run(receiver === undefined ? node.onFailure : [])),
    );
    scope.add(
      ...(receiver === undefined ? body : [{ kind: 'capture', name: variables.ofPage(receiver), body } as const]),
    );
    // The file may change a setting, and only some runs get to the code for a failure.
    const isCertain = body.every(({ kind }) => kind !== 'if');
    const unsure = isCertain ? [] : findAll(node.onFailure, 'Assign').map(({ name }) => scope.local(name));
    scope.known = new Map([...scope.known].filter(([name]) => scope.locals.has(name) && !unsure.includes(name)));
  }
}
