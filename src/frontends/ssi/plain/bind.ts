// Variables become locals, and includes become calls.
import { Builder, literalText, stemOf } from '../../../ir/builder.js';
import type { Effect } from '../../../ir/builtin.js';
import { PAGE } from '../../../ir/locals.js';
import type { Block, Expr, Module, Stmt, Variable } from '../../../ir/nodes.js';
import { mapOperands, mapParts } from '../../../ir/walk.js';
import { firstclass } from '../../firstclass.generated.js';
import { plainFirstclass } from '../../plain-firstclass.generated.js';
import { plainNginx } from '../../plain-nginx.generated.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import type { Routed } from './apply-routes.js';
import { withEffects } from './callees.js';
import type { Need } from './frames.js';
import type { Server } from './settings.js';
import { takesFileName } from './sightings.js';
import { MARKUP, type Variables, keyOf } from './variables.js';

/** What the callers of a plain module must know of it. */
export interface Callable {
  /** A `file` has no module, and a `constant` is not called. */
  readonly form: 'file' | 'constant' | 'function';
  readonly takesPage: boolean;
  /** The fields of its result that are never `undefined`. */
  readonly defined: ReadonlySet<string>;
  readonly effects: readonly Effect[];
}

export interface Binding {
  readonly server: Server;
  readonly variables: Variables;
  readonly callables: ReadonlyMap<string, Callable>;
  readonly needs: ReadonlyMap<string, Need>;
  /** The keys that this file keeps by name. */
  readonly named: ReadonlyMap<string, unknown>;
  /** Makes a URL that this file names mean the same wherever the code runs. */
  readonly anchored: (url: Expr) => Expr;
}

export interface Bound {
  /** It ends by returning the variables that are its results. */
  readonly body: Block;
  /** By its name, the key of each local that is a variable. */
  readonly locals: ReadonlyMap<string, string>;
  /** By its name or its path, each result of a fragment, with the fields that are never `undefined`. */
  readonly results: ReadonlyMap<string, ReadonlySet<string>>;
}

/** A file with no directives, which is read as the page runs. */
export const FILE: Callable = { form: 'file', takesPage: true, defined: new Set(), effects: [] };

/** The front end's own locals get a sign, which the printer leaves out, so that an author's names come first. */
export const own = (name: string): string => `$${name}`;

export function bind({ source, main }: Module, binding: Binding): Bound {
  const { server, variables, callables, needs, named, anchored } = binding;
  const [locals, results] = [new Map<string, string>(), new Map<string, ReadonlySet<string>>()];
  const taken = new Set<string>();

  function temporary(wish: string): string {
    let name = own(wish);
    for (let count = 2; taken.has(name); count++) name = own(`${wish} ${count}`);
    taken.add(name);
    return name;
  }

  function localOf(key: string): string {
    locals.set(variables.localOf(key), key);
    return variables.localOf(key);
  }

  function read(at: Builder, key: string): Expr {
    return named.has(key) ? at.call(plainSsi.getVariable, variables.nameOf(key)) : at.local(localOf(key));
  }

  function store(at: Builder, key: string, value: Expr, name = variables.nameOf(key)): Stmt {
    return named.has(key) ? at.run(plainSsi.setVariable, name, value) : at.store(localOf(key), value);
  }

  const fieldsOf = (at: Builder, keys: Iterable<string>): [string, Expr][] =>
    variables.sorted(keys).map((key) => [variables.fieldOf(key), read(at, key)]);

  function inExpr(node: Expr): Expr {
    if (node.kind === 'GetVariable') return read(new Builder(node.span), keyOf(node.variable as Variable));
    return mapOperands(
      node.kind === 'Local' || node.kind === 'Assign' ? { ...node, name: own(node.name) } : node,
      inExpr,
    );
  }

  function inBlock(block: Block): Block {
    return block.flatMap((original): Stmt | Block => {
      const node = mapParts(original, inBlock, inExpr);
      if (node.kind === 'Declare') return { ...node, name: own(node.name) };
      if (node.kind === 'Try') return { ...node, error: own(node.error) };
      if (node.kind === 'Include')
        return node.link ? call(node, variables.maybeSetBefore(original as Routed)) : lookUp(node);
      if (node.kind !== 'SetVariable') return node;
      const variable = node.variable as Variable;
      return store(new Builder(node.span), keyOf(variable), node.value, variable.name);
    });
  }

  function call({ link, args: [query], into, span }: Routed, maybeSet: ReadonlySet<string>): Block {
    const at = new Builder(span);
    const { path, url } = (link as NonNullable<Routed['link']>).target;
    const { form, takesPage, defined, effects } = callables.get(path) ?? FILE;
    const give = (markup: Expr): Stmt => (into ? at.store(own(into), markup) : at.write(markup));
    if (form === 'file') return [give(at.call(withEffects(plainSsi.fileText), path))];

    const { inputs, outputs } = variables.signatureOf(path);
    const fields = fieldsOf(
      at,
      [...inputs].filter((key) => maybeSet.has(key)),
    );
    const page = query && server === 'apache' ? at.call(plainSsi.withQuery, query) : at.local(PAGE);
    const args = [...(takesPage ? [page] : []), ...(fields.length > 0 ? [at.fields(fields)] : [])];
    const callee = at.reference('default', path);
    const need = needs.get(path) ?? 'none';
    const place = need === 'query' ? {} : { path, ...(url !== undefined && { url }) };
    const request = at.fields(Object.entries({ ...place, ...(query && { query }) }));
    const plain = form === 'constant' ? callee : at.apply(callee, args, effects);
    const isAsking = need !== 'none' && form !== 'constant';
    const value = isAsking
      ? at.call(plainSsi.subrequest, request, { kind: 'Lambda', parameters: [], value: plain, span })
      : plain;
    const before = takesPage || page.kind === 'Local' ? [] : [at.do(page)];
    if (outputs.size === 0) return [...before, give(value)];

    const name = form === 'constant' ? undefined : temporary(`from ${stemOf(path)}`);
    const result = name ? at.local(name) : callee;
    results.set(name ?? path, defined);
    return [
      ...before,
      ...(name ? [{ ...at.declare(name, value), isConstant: true }] : []),
      give(at.member(result, MARKUP)),
      ...Array.from(outputs, (key) => store(at, key, at.member(result, variables.fieldOf(key)))),
    ];
  }

  function lookUp(node: Routed): Block {
    const { path, onFailure, reach, span } = node;
    const at = new Builder(span);
    const byName = takesFileName(node);
    const table = server === 'firstclass' ? plainFirstclass : plainSsi;
    const builtin = server === 'nginx' ? plainNginx.include : byName ? table.includeFile : table.include;
    const mayAskAgain = literalText(path)?.includes('?') ?? false;
    const callee = reach?.length === 0 && !mayAskAgain ? withEffects(builtin, 'state') : builtin;
    const url = byName || node.rule.lookUp === firstclass.includeVirtual ? path : anchored(path);
    const [failure] = onFailure;
    if (failure?.kind === 'Write')
      return [at.write(at.call(callee, url, ...(server === 'firstclass' ? [] : [failure.value])))];
    const output = temporary('included');
    return [
      { ...at.declare(output, at.call(builtin, url, false)), isConstant: true },
      at.if(at.binary(at.local(output), '===', false), onFailure, [at.write(at.local(output))]),
    ];
  }

  const { inputs, outputs } = variables.signatureOf(source.path);
  const [start, end] = [new Builder(source.span(0, 0)), new Builder(source.span())];
  const kept = variables.sorted(inputs).flatMap((key) => {
    const local = localOf(key);
    return named.has(key) ? store(start, key, start.local(local)) : [];
  });
  return { body: [...kept, ...inBlock(main.body), end.return(end.fields(fieldsOf(end, outputs)))], locals, results };
}
