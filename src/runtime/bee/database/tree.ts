import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { passLimit } from '../flow/loops.js';
import { attempt, flag, named } from '../platform/command.js';
import type { Table, Value } from '../values/table.js';
import { type Node, objectOf } from './object.js';
import { nextOf } from './records.js';

/**
 * Makes a tree of an object's records, for a `foreach` over `(dbtree)`. It is depth first, with each record at most once.
 * @builtin sets acts writes throws request async
 */
export function dbtree(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  const args = named(pairs);
  const object = objectOf(page, args.name || args.dbtree || 'database');
  const limit = (text = ''): number => (passLimit(text) > 0 ? passLimit(text) : Infinity);
  const [root, maxLevels, maxNodes] = [plain(args.root ?? ''), limit(args.maxlevels), limit(args.maxnodes)];
  const field = (record: Table, name: string): string => plain(record.copy().ignoringCase().get(name) ?? '');

  return attempt(page, 'dbtree', place, async () => {
    const children = new Map<string, Table[]>();
    const selves = new Map<Table, string>();
    // The tree is of the whole set, and leaves the cursor where it was.
    const { records } = object;
    const position = records?.position ?? 0;
    if (records) records.position = 0;
    for (let record; (record = await nextOf(page, object));) {
      const parent = field(record, args.parent || 'Parent');
      selves.set(record, field(record, args.self || 'Self'));
      if (!children.get(parent)?.push(record)) children.set(parent, [record]);
    }
    if (records) records.position = position;

    const own = [...selves].find(([, self]) => self === root)?.[0];
    const tree: Node[] = own && flag(args.withroot, false) ? [{ record: own, level: 0 }] : [];
    const seen = new Set([root]);
    const below = (self: string, level: number): Node[] =>
      (children.get(self) ?? []).map((record) => ({ record, level })).reverse();
    const waiting = below(root, 1);
    for (let node; tree.length < maxNodes && (node = waiting.pop());) {
      const self = selves.get(node.record) ?? '';
      if (seen.has(self)) continue;
      seen.add(self);
      tree.push(node);
      if (node.level < maxLevels) for (const child of below(self, node.level + 1)) waiting.push(child);
    }
    object.tree = tree;
  });
}
