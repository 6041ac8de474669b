import { mentionedBy } from '../../locals.js';
import type { Block, Stmt } from '../../nodes.js';
import { eachNode, mapParts } from '../../walk.js';

/** Joins `let a; let b; ({ a, b } = value)` to `const { a, b } = value`. */
export function declareTakenApart(body: Block): Block {
  const stores = new Map<string, number>();
  eachNode(body, (node) => {
    if (node.kind === 'Assign' || node.kind === 'Destructure')
      for (const name of mentionedBy(node)) stores.set(name, (stores.get(name) ?? 0) + 1);
  });

  function inBlock(block: Block): Block {
    const joined: Stmt[] = [];
    for (const node of block) {
      const names = node.kind === 'Destructure' ? mentionedBy(node) : [];
      const before = joined.slice(Math.max(joined.length - names.length, 0));
      const isBare = (each: Stmt): boolean =>
        each.kind === 'Declare' &&
        names.includes(each.name) &&
        each.value.kind === 'Literal' &&
        each.value.value === undefined;
      if (node.kind === 'Destructure' && names.length > 0 && before.length === names.length && before.every(isBare)) {
        const how = names.every((name) => stores.get(name) === 1) ? 'const' : 'let';
        joined.splice(-names.length, names.length, {
          ...node,
          how,
          comment: before[0]?.comment,
          isApart: before[0]?.isApart,
        });
      } else {
        joined.push(mapParts(node, inBlock));
      }
    }
    return joined;
  }

  return inBlock(body);
}
