// A constructor and the functions that it makes its methods are a class.
import { literalText } from '../../../../ir/builder.js';
import type { Expr, Module, Procedure, Stmt } from '../../../../ir/nodes.js';
import { rewrite } from '../../../../ir/rewrite.js';
import { findAll, proceduresOf } from '../../../../ir/walk.js';
import { commandKey } from '../../../../runtime/bee/values/names.js';
import { Obstacle } from '../obstacles.js';

export interface ObjectClass {
  /** That of its constructor. */
  readonly name: string;
  readonly path: string;
  /** The functions, by the names under which they are called. */
  readonly methods: ReadonlyMap<string, string>;
}

export interface Objects {
  /** With a `target` in each call of a method, and no table of methods. */
  readonly modules: readonly Module[];
  /** By the name of an object. */
  readonly ofObject: ReadonlyMap<string, ObjectClass>;
  /** By the name of a constructor, or of a method's function. */
  readonly ofFunction: ReadonlyMap<string, ObjectClass>;
}

export function findObjects(modules: readonly Module[]): Objects {
  const [ofObject, ofFunction] = [new Map<string, ObjectClass>(), new Map<string, ObjectClass>()];
  const entries = new Set<Stmt>();

  function classOf(name: string, node: Stmt): ObjectClass {
    const known = ofFunction.get(name);
    if (known?.name === name) return known;
    const module = modules.find(({ procedures }) => procedures.some((each) => each.name === name));
    const constructor = module?.procedures.find((each) => each.name === name);
    if (!module || !constructor) throw new Obstacle('definition', node);
    const methods = new Map<string, string>();
    const found: ObjectClass = { name, path: module.source.path, methods };
    // No method can run before the constructor's first call.
    const end = constructor.body.findIndex(
      (each) => each.kind !== 'SetVariable' && each.kind !== 'Declare' && each.kind !== 'Alias',
    );
    for (const each of constructor.body.slice(0, end < 0 ? undefined : end)) {
      const entry = methodEntry(each);
      if (entry?.object !== 'this') continue;
      methods.set(entry.method, entry.target);
      entries.add(each);
    }
    const members = [name, ...methods.values()];
    const isOwn = (member: string): boolean =>
      !ofFunction.has(member) && module.procedures.some((each) => each.name === member);
    if (new Set(members).size < members.length || !members.every(isOwn)) throw new Obstacle('object', constructor);
    for (const member of members) ofFunction.set(member, found);
    return found;
  }

  const bodies = modules.flatMap(proceduresOf).map(({ body }) => body);
  const news = bodies
    .flatMap((body) => findAll(body, 'SetVariable'))
    .filter((node) => methodEntry(node)?.method === 'new');
  // A class that no page makes yet is still one.
  for (const { procedures } of modules)
    for (const { name, body } of procedures)
      if (body.some((node) => methodEntry(node)?.object === 'this')) classOf(name, body[0] as Stmt);
  for (const node of news) {
    const { object = '', target = '' } = methodEntry(node) ?? {};
    const found = classOf(target, node);
    if (object === 'this' || (ofObject.get(object) ?? found) !== found) throw new Obstacle('object', node);
    ofObject.set(object, found);
    entries.add(node);
  }

  function bind(procedure: Procedure, isMain: boolean): Procedure {
    const expr = (node: Expr): Expr => {
      if (node.kind !== 'Dispatch') return node;
      const [object, name] = [node.object && literalText(node.object), literalText(node.name)];
      if (name === undefined) throw new Obstacle('computedCall', node);
      if (!node.object && ofFunction.has(name)) throw new Obstacle('object', node);
      if (!node.object) return node;
      const found = object === 'this' && !isMain ? ofFunction.get(procedure.name) : ofObject.get(object ?? '');
      const target = name === 'new' && object !== 'this' ? found?.name : found?.methods.get(name);
      if (target === undefined) throw new Obstacle('object', node);
      return { ...node, target };
    };
    return {
      ...procedure,
      body: rewrite(procedure.body, { expr, statement: (node, original) => (entries.has(original) ? [] : node) }),
    };
  }

  const bound = modules.map((module) => ({
    ...module,
    main: bind(module.main, true),
    procedures: module.procedures.map((each) => bind(each, false)),
  }));
  return { modules: bound, ofObject, ofFunction };
}

/** What `object%function:method = target` says. */
function methodEntry(node: Stmt): { object: string; method: string; target: string } | undefined {
  if (node.kind !== 'SetVariable' || node.variable.kind !== 'Variable') return undefined;
  const { group, name, key } = node.variable;
  const [method, target] = [key && literalText(key), literalText(node.value)];
  if (name !== 'function' || /^(|arg|result|status|message)$/.test(group) || !method || !target) return undefined;
  return { object: group, method, target: commandKey(target) };
}
