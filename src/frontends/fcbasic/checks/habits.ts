// What Visual Basic spells or does otherwise.
import type { Block, Node } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import { childrenOf, eachNode } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';

const SUFFIXES: Readonly<Record<string, string>> = {
  $: 'String',
  '%': 'Integer',
  '&': 'Long',
  '!': 'Single',
  '#': 'Double',
  '@': 'Currency',
};
const WRITERS = [f.setLong, f.setDouble, f.setItem, f.setCell, f.assign, f.reDim, f.reDimPreserve, f.erase, f.sort];
const GETTERS = [f.itemAt, f.cellAt];

/** A hint for a line that cannot be read from `offset` on, if Visual Basic could have read it. */
export function habitAt(line: string, offset: number): string | undefined {
  const [before, rest] = [line.slice(0, offset), line.slice(offset)];
  if (/\bdebug\s*$/i.test(before) && /^\.\s*print\b/i.test(rest))
    return 'Write "Debug" alone, in place of "Debug.Print".';
  // After a name, `&` can also start a join that lacks its right side.
  const name = /\b[a-z]\w*[$%!#@&]$/i.exec(before + (/^[$%!#@&]/.exec(rest)?.[0] ?? ''))?.[0];
  return name && withoutSuffix(name);
}

/** A hint for a name such as `A$`. */
export function withoutSuffix(name: string): string | undefined {
  const [stem, type] = [name.slice(0, -1), SUFFIXES[name.slice(-1)]];
  return type && `A name has no sign for its type here. Declare "${stem} As ${type}", and write "${stem}".`;
}

/** The last changes to parameters that are copies, where nothing reads the change. They were meant for the caller. */
export function lostChanges(body: Block, copies: ReadonlySet<string>): Map<string, Span> {
  const lost = new Map<string, Span>();
  let isTangled = false;
  function visit(node: Node): void {
    isTangled ||= node.kind === 'Own' && node.verb === 'Label';
    if (node.kind === 'Local') lost.delete(node.name);
    for (const child of childrenOf(node)) visit(child);
    const name = changedBy(node);
    if (name !== undefined && copies.has(name)) lost.set(name, node.span);
    // The next pass may read what this one has changed.
    if (node.kind === 'Loop') for (const read of readsIn(node)) lost.delete(read);
  }
  body.forEach(visit);
  return isTangled ? new Map<string, Span>() : lost;
}

function readsIn(loop: Node): string[] {
  const counts = new Map<string, number>();
  const add = (name: string | undefined, count: number): unknown =>
    name && counts.set(name, (counts.get(name) ?? 0) + count);
  eachNode([loop], (node) =>
    node.kind === 'Local' ? add(node.name, 1) : node.kind !== 'Assign' && add(changedBy(node), -1),
  );
  return [...counts].flatMap(([name, count]) => (count > 0 ? name : []));
}

/** The local that a node assigns to, or whose record or array it changes. */
function changedBy(node: Node): string | undefined {
  if (node.kind === 'Assign') return node.name;
  const root = changedRoot(node);
  return root?.kind === 'Local' ? root.name : undefined;
}

/** What holds the field, the record or the array that a node changes. */
export function changedRoot(node: Node): Node | undefined {
  let root =
    node.kind === 'Store'
      ? node.target
      : node.kind === 'Call' && WRITERS.includes(node.callee)
        ? node.args[0]
        : undefined;
  while (root?.kind === 'Member' || (root?.kind === 'Call' && GETTERS.includes(root.callee)))
    root = root.kind === 'Member' ? root.object : root.args[0];
  return root;
}
