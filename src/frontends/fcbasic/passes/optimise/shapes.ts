import type { Builtin } from '../../../../ir/builtin.js';
import type { Block, Call, Expr, Node, Procedure } from '../../../../ir/nodes.js';
import { eachNode, findAll, someNode } from '../../../../ir/walk.js';
import type { Bounds } from '../../../../runtime/fcbasic/arrays/storage.js';
import { fcbasic as f } from '../../../fcbasic.generated.js';

/** A use of one element. */
export interface Access {
  readonly array: Expr;
  readonly indexes: readonly Expr[];
  /** Present in a store. */
  readonly value?: Expr;
  /** Whether the element is passed `ByRef`. */
  readonly isReference: boolean;
  readonly place: Expr;
}

const GETTERS = new Set<Builtin>([f.longAt, f.doubleAt, f.itemAt, f.cellAt, f.elementReference]);
const SETTERS = new Set<Builtin>([f.setLong, f.setDouble, f.setItem, f.setCell]);
/** These give their first argument, or arrays inside it, other cells. */
const RESHAPERS = new Set<Builtin>([f.reDim, f.reDimPreserve, f.erase, f.assign]);

/** Where a program's arrays can get other cells or bounds. */
export class Shapes {
  /** The procedures in which that can happen, at any depth. */
  readonly #reshaping = new Set<string>();
  readonly #globals: ReadonlyMap<string, Bounds>;

  constructor(procedures: readonly Procedure[]) {
    const callers = new Map<string, string[]>();
    for (const { name, body } of procedures) {
      eachNode(body, (node) => {
        if (node.kind === 'Call' && this.#reshapes(node)) this.#reshaping.add(name);
        if (node.kind === 'Invoke' && !callers.get(node.name)?.push(name)) callers.set(node.name, [name]);
      });
    }
    // A set's iterator also visits what is added on the way.
    for (const name of this.#reshaping) for (const caller of callers.get(name) ?? []) this.#reshaping.add(caller);

    const everything = procedures.flatMap(({ body }) => body);
    const starts = findAll(everything, 'Store').flatMap(({ target, value }) =>
      target.kind === 'Globals' && value.kind === 'Fields' ? value.fields : [],
    );
    this.#globals = this.#fixedAmong(
      starts.map(([name, value]) => [globalKey(name), value]),
      everything,
    );
  }

  /** Whether every array keeps its cells while these nodes run. */
  keepsCells(nodes: readonly Node[]): boolean {
    return !someNode(nodes, (node) => node.kind === 'RunRoutine' || this.#reshapes(node));
  }

  /** Finds the bounds of those arrays that a procedure can name, and that never have other bounds. */
  fixedIn(body: Block): (key: string) => Bounds | undefined {
    const locals = this.#fixedAmong(
      findAll(body, 'Declare').map(({ name, value }) => [name, value]),
      body,
    );
    return (key) => locals.get(key) ?? this.#globals.get(key);
  }

  #fixedAmong(starts: readonly (readonly [key: string, value: Expr])[], scope: Block): Map<string, Bounds> {
    const fixed = new Map<string | undefined, Bounds>();
    for (const [key, value] of starts) {
      const bounds = value.kind === 'Call' && value.callee === f.newArray ? value.args[1] : undefined;
      if (bounds?.kind === 'Literal') fixed.set(key, bounds.value as Bounds);
    }
    eachNode(scope, (node) => {
      if ((node.kind === 'Invoke' || (node.kind === 'Call' && node.callee !== f.erase)) && this.#reshapes(node))
        for (const arg of node.kind === 'Call' ? node.args.slice(0, 1) : node.args) fixed.delete(keyOf(arg));
    });
    return fixed as Map<string, Bounds>;
  }

  /** While an exported procedure waits, another can run. */
  #reshapes(node: Node): boolean {
    if (node.kind === 'Invoke') return this.#reshaping.has(node.name);
    return node.kind === 'Call' && (RESHAPERS.has(node.callee) || node.callee.effects.includes('async'));
  }
}

export function accessOf({ callee, args }: Call): Access | undefined {
  const [array, index, ...rest] = args;
  const place = rest.at(-1);
  if (!array || !index || !place || !(GETTERS.has(callee) || SETTERS.has(callee))) return undefined;
  const indexes = index.kind === 'List' ? index.items : [index];
  return {
    array,
    indexes,
    value: SETTERS.has(callee) ? rest[0] : undefined,
    isReference: callee === f.elementReference,
    place,
  };
}

/** What tells a variable from all the others that its procedure can name. */
export function keyOf(node: Expr): string | undefined {
  if (node.kind === 'Local') return node.name;
  return node.kind === 'Member' && node.object.kind === 'Globals' ? globalKey(node.name) : undefined;
}

function globalKey(name: string): string {
  return `.${name}`;
}
