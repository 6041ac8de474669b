import { Builder } from '../../../../ir/builder.js';
import { mentionedBy } from '../../../../ir/locals.js';
import type { Block, Each, Expr, ForOf, Loop, Node, Stmt } from '../../../../ir/nodes.js';
import { GLOBAL } from '../../../../ir/types.js';
import { someNode } from '../../../../ir/walk.js';
import { bee } from '../../../bee.generated.js';
import { treeOf } from '../../syntax/trees.js';
import { BLANK, WORD } from '../model/kinds.js';
import { callOf } from '../model/markers.js';
import { hasKey } from '../model/shapes.js';
import { Slot, type Variable } from '../model/slots.js';
import { Obstacle } from '../obstacles.js';
import { asArray, startOf } from './coercions.js';
import { recordsOf } from './database.js';
import { asElement, converted } from './slots.js';
import { type Value, type Writer, helper } from './writer.js';

/** The locals of a loop, and what its body starts with. A loop over records has one, and any other a key and a value. */
interface Binding {
  readonly slots: readonly (Slot | undefined)[];
  readonly start: () => Block;
}

/** One with `maxiter`, and one that counts up to a written number with a variable that its body leaves alone. */
export function endsEvidently({ test, step, body }: Loop): boolean {
  if (step?.kind === 'Assign') return true;
  const counting = step?.kind === 'After' && step.body[0]?.kind === 'SetVariable' ? step.body[0] : undefined;
  const counter =
    counting?.variable.kind === 'Variable' && callOf(counting.value, bee.increment)
      ? counting.variable.name
      : undefined;
  const tree = test.kind === 'Evaluate' && test.holes.length === 1 ? treeOf(test.parts) : undefined;
  const names = (node: Node): boolean =>
    'variable' in node && node.variable.kind === 'Variable' && node.variable.name === counter;
  const isBounded =
    tree?.kind === 'Binary' &&
    /^<=?$/.test(tree.operator) &&
    tree.left.kind === 'Word' &&
    tree.right.kind === 'Word' &&
    /^\d+$/.test(tree.right.text);
  const mayChange = someNode(
    body,
    (node) => node.kind === 'Include' || node.kind === 'Dispatch' || (node.kind !== 'GetVariable' && names(node)),
  );
  return isBounded && someNode([test], names) && !mayChange;
}

/** Moves the start of each counter into the head of its loop. */
export function withCounters(block: Block): Block {
  const joined: Stmt[] = [];
  for (const node of block) {
    const last = joined.at(-1);
    const init = last?.kind === 'Do' && last.value.kind === 'Assign' ? last.value : undefined;
    if (node.kind === 'Loop' && node.step?.kind === 'Assign' && node.step.name === init?.name)
      joined.splice(-1, 1, { ...node, init });
    else joined.push(node);
  }
  return joined;
}

export function eachOf(node: Each, writer: Writer): ForOf {
  const at = new Builder(node.span);
  const meaning = writer.model.variables.meaningOf(node.variable, writer.unit);
  if (meaning.is !== 'variable' || hasKey(node.variable)) throw new Obstacle('shape', node);
  if (callOf(node.source, bee.walkRecords)) throw new Obstacle('command', node);
  const fetch = callOf(node.source, bee.fetchRecord);
  const source = fetch ? recordsOf(fetch, writer) : sourceOf(node.source, writer);
  const limit = node.limit && writer.value(node.limit).expr;
  const { slots, start } = bindingOf(node, meaning.variable, source, writer);
  const { body, names } = writer.inLoop(slots, () => [...start(), ...writer.block(node.body)]);
  const isChanged = someNode(
    body,
    (each) => each.kind !== 'Local' && mentionedBy(each).some((name) => names.includes(name)),
  );
  const loop = { kind: 'ForOf', isChanged, body, span: at.span } as const;
  const [first, second] = names;
  const unused = `_${node.span.start}`;
  if (fetch)
    return { ...loop, item: first ?? unused, items: at.method(source.expr, 'rows', limit ? [limit] : []), waits: true };
  const part = first === undefined ? 'values' : second === undefined ? 'keys' : 'entries';
  const all = at.method(at.reference('Object', GLOBAL), part, [source.expr], ['state']);
  const most =
    limit &&
    (limit.kind === 'Literal'
      ? Math.max(Number(limit.value), 0)
      : at.method(at.reference('Math', GLOBAL), 'max', [limit, 0], []));
  const item = first !== undefined && second !== undefined ? [first, second] : (first ?? second ?? unused);
  return { ...loop, item, items: most === undefined ? all : at.method(all, 'slice', [0, most], []) };
}

/** The loop's variable is the loop's own, unless something reads it afterwards. */
function bindingOf(node: Each, variable: Variable, source: Value, writer: Writer): Binding {
  const { model } = writer;
  const at = new Builder(node.span);
  const isRecords = callOf(node.source, bee.fetchRecord) !== undefined;
  const slots = [...variable.slots];
  const array = variable.isArray ? variable.slots.get('') : undefined;
  const isRestored = variable.id.endsWith('%foreach');
  const isKept = !isRestored && slots.some(([, { id }]) => model.liveness.liveAfter(node).has(id));
  if (!isKept && isRecords && array) {
    model.learn(array, source.kind, source.keys);
    return { slots: [array], start: () => [] };
  }
  if (!isKept && !array && slots.every(([key, slot]) => /^(key|)$/.test(key) && !slot.isTrusted)) {
    const own = ['key', ''].map((key) => variable.slots.get(key));
    own.forEach((slot, index) => {
      if (slot) model.learn(slot, index === 0 ? (source.keys ?? 0) : source.kind);
      if (slot) model.mark(slot, 'isString');
    });
    return { slots: own, start: () => [] };
  }
  if (isRestored) throw new Obstacle('shape', node);
  const [key, element] = ['key', isRecords ? 'record' : 'element'].map(
    (words) => new Slot(words, undefined, words, 'text'),
  ) as [Slot, Slot];
  const local = (slot: Slot): Expr => at.local(writer.localOf(slot));
  const fill = (name: string, slot: Slot): Expr => {
    if (isRecords) return converted(slot, { ...source, expr: local(element) }, writer);
    if (array) {
      model.learn(array, asElement(source.kind | (source.keys ?? 0)), BLANK | WORD);
      return helper(at, 'dict', [at.fields(Object.entries({ '': local(element), key: local(key) }))], ['state']);
    }
    if (name === '') return converted(slot, { expr: local(element), holding: 'text', kind: source.kind }, writer);
    if (name === 'key') return converted(slot, { expr: local(key), holding: 'text', kind: source.keys ?? 0 }, writer);
    model.learn(slot, BLANK);
    return startOf(at, slot);
  };
  return {
    slots: isRecords ? [element] : [key, element],
    start: () => slots.map(([name, slot]) => at.store(writer.localOf(slot), fill(name, slot))),
  };
}

/** An element that is not defined gives no pass, which an array of one cannot say. */
function sourceOf(node: Expr, writer: Writer): Value {
  if (node.kind === 'GetVariable' && hasKey(node.variable)) throw new Obstacle('shape', node);
  const array = asArray(writer.value(node));
  return { ...array, kind: writer.model.elementKind(array.kind) };
}
