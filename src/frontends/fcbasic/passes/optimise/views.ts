// In a loop that gives no array other cells, each array's cells and bounds are read once, into locals, and elements are
// plain indexing. The engine can then take the rest out of the loop, which it never does around a call that may throw.
import { Builder } from '../../../../ir/builder.js';
import { hasEffect, isRemovable } from '../../../../ir/effects.js';
import type { Block, Element, Expr, Stmt } from '../../../../ir/nodes.js';
import { mapOperands, mapParts, someNode } from '../../../../ir/walk.js';
import { type Bounds, sizeOf } from '../../../../runtime/fcbasic/arrays/storage.js';
import { fcbasic as f } from '../../../fcbasic.generated.js';
import { foldLiterals } from '../../lower/context.js';
import type { IndexRanges } from './ranges.js';
import { type Access, type Shapes, accessOf, keyOf } from './shapes.js';
import { countNodes } from './size.js';

/** An element, and the test that its indexes are inside the bounds, unless that is sure. */
interface Place {
  readonly element: Element;
  readonly isInside: Expr | undefined;
  readonly failure: Expr;
}

/** One dimension of an array. Each part gets its local when it is first asked for. */
type Dimension = Record<'first' | 'last' | 'size', () => Expr>;

/** How many more nodes of a module's loops may be rewritten. */
export interface Allowance {
  nodes: number;
}

// A rewritten element is several times its size. The engine does not optimise a huge function anyway.
const MAX_LOOP_NODES = 5000;
const MAX_MODULE_NODES = 50_000;
const STORED = '$stored';

export const newAllowance = (): Allowance => ({ nodes: MAX_MODULE_NODES });

export function useViews(body: Block, shapes: Shapes, indexRanges: IndexRanges, allowance: Allowance): Block {
  const fixedBounds = shapes.fixedIn(body);

  /** A routine has locals of its own, since those that two functions share are slow. */
  function inFunction(block: Block): Block {
    const locals = new Map<string, Builder>();

    const inBlock = (statements: Block): Block =>
      statements.flatMap((node) => {
        if (node.kind === 'Routine') return { ...node, body: inFunction(node.body) };
        if (node.kind !== 'Loop' || !shapes.keepsCells([node])) return mapParts(node, inBlock);
        const size = countNodes([node]);
        if (size > Math.min(MAX_LOOP_NODES, allowance.nodes)) return mapParts(node, inBlock);
        const at = new Builder(node.span);
        const views = new Views(at, fixedBounds, indexRanges);
        const loop = views.inStatement(node);
        if (views.locals.size > 0) allowance.nodes -= size;
        for (const name of views.locals.keys()) locals.set(name, at);
        return [...Array.from(views.locals).flatMap(([name, value]) => (value ? at.store(name, value) : [])), ...loop];
      });

    const result = inBlock(block);
    const start = result.findIndex(({ kind }) => kind !== 'Declare' && kind !== 'Routine');
    return locals.size === 0
      ? result
      : [
          ...result.slice(0, start),
          ...Array.from(locals, ([name, at]) => at.declare(name, undefined)),
          ...result.slice(start),
        ];
  }
  return inFunction(body);
}

/** Rewrites one loop. */
class Views {
  /** What the loop needs, each with the value that it must have before the loop starts. */
  readonly locals = new Map<string, Expr | undefined>();
  readonly #at: Builder;
  readonly #fixedBounds: (key: string) => Bounds | undefined;
  readonly #indexRanges: IndexRanges;

  constructor(at: Builder, fixedBounds: (key: string) => Bounds | undefined, indexRanges: IndexRanges) {
    this.#at = at;
    this.#fixedBounds = fixedBounds;
    this.#indexRanges = indexRanges;
  }

  inStatement(node: Stmt): Block {
    const store = node.kind === 'Do' ? this.#find(node.value) : undefined;
    if (!store?.value) {
      const inBlock = (block: Block): Block => block.flatMap((inner) => this.inStatement(inner));
      return [mapParts(node, inBlock, (value) => this.#inExpr(value))];
    }
    const at = new Builder(node.span);
    const { element, isInside, failure } = store;
    const value = this.#inExpr(store.value);
    if (!isInside) return [at.do(at.put(element, value))];
    const check = at.if(at.opposite(isInside), [at.do(failure)]);
    if (isRemovable(value)) return [check, at.do(at.put(element, value))];
    // The value's own error comes before that of the index.
    this.locals.set(STORED, undefined);
    return [at.store(STORED, value), check, at.do(at.put(element, at.local(STORED)))];
  }

  #inExpr(node: Expr): Expr {
    const read = this.#find(node);
    if (!read || read.value) return mapOperands(node, (operand) => this.#inExpr(operand));
    const { element, isInside, failure, indexes, isReference } = read;
    const at = new Builder(node.span);
    const value = isReference ? at.call(f.cellReference, element.object, element.index) : element;
    if (!isInside) return value;
    return indexes.length === 1 && !isReference ? at.binary(value, '??', failure) : at.choice(isInside, value, failure);
  }

  /** Nothing, unless this is an element of a variable, and its indexes can be written twice. */
  #find(node: Expr): (Place & Access) | undefined {
    const access = node.kind === 'Call' ? accessOf(node) : undefined;
    const key = access && keyOf(access.array);
    if (node.kind !== 'Call' || !access || key === undefined || !hasPlainIndexes(access)) return undefined;
    const { array, indexes, place } = access;
    const at = new Builder(node.span);
    const given = this.#fixedBounds(key);
    const bounds = given?.length === indexes.length ? given : undefined;
    const ranges = this.#indexRanges.get(node);
    const hold = (part: string, value: Expr): Expr => this.#hold(`$${key} ${part}`, value);

    let offset: Expr | undefined;
    const tests: (() => Expr)[] = [];
    for (const [number, index] of indexes.entries()) {
      const [bound, range] = [bounds?.[number], ranges?.[number]];
      const { first, last, size } = bound ? this.#fixed(bound) : this.#dimension(access, number, hold);
      if (!bound || !range || range[0] < bound[0]) tests.push(() => at.binary(index, '>=', first()));
      if (!bound || !range || range[1] > bound[1]) tests.push(() => at.binary(index, '<=', last()));
      const own = bound?.[0] === 0 ? index : foldLiterals(at.binary(index, '-', first()));
      offset = offset ? at.binary(at.binary(offset, '*', size()), '+', own) : own;
    }
    const object =
      indexes.length === 1 ? hold('items', at.member(array, 'items')) : hold('cells', at.member(array, 'cells'));
    const element: Element = { kind: 'Element', object, index: offset ?? at.literal(0), span: node.span };
    // With one dimension, the engine's own test of the index is all that is needed.
    const asked = indexes.length === 1 && tests.length > 0 ? [() => at.binary(element, '!==', undefined)] : tests;
    const isInside = asked.reduce<Expr | undefined>(
      (all, test) => (all ? at.binary(all, '&&', test()) : test()),
      undefined,
    );
    return { ...access, element, isInside, failure: at.call(f.outside, array, at.list(indexes), place) };
  }

  #fixed(bound: Bounds[number]): Dimension {
    const at = this.#at;
    return {
      first: () => at.literal(bound[0]),
      last: () => at.literal(bound[1]),
      size: () => at.literal(sizeOf(bound)),
    };
  }

  #dimension({ array, indexes }: Access, number: number, hold: (part: string, value: Expr) => Expr): Dimension {
    const at = this.#at;
    const part = (name: keyof Dimension) => (): Expr =>
      indexes.length === 1
        ? hold(name, at.member(array, 'lower'))
        : hold(
            `${name} ${number + 1}`,
            at.call(f.whole, at.member(at.call(f.dimensionOf, array, number + 1, indexes.length), name)),
          );
    return { first: part('first'), last: part('last'), size: part('size') };
  }

  #hold(name: string, value: Expr): Expr {
    this.locals.set(name, value);
    return this.#at.local(name);
  }
}

/** A call in the value of a store can change any variable but a local. */
function hasPlainIndexes({ indexes, value }: Access): boolean {
  const kinds = ['Binary', 'Literal', 'Local', ...(value && hasEffect([value], 'acts') ? [] : ['Member', 'Globals'])];
  return !someNode(indexes, ({ kind }) => !kinds.includes(kind));
}
