import { literalText } from '../../../../ir/builder.js';
import type { Expr, Place, Stmt } from '../../../../ir/nodes.js';
import { someNode } from '../../../../ir/walk.js';
import { bee } from '../../../bee.generated.js';
import { callOf } from './markers.js';

/** A copy of a statement with each variable that it names itself replaced. */
export function mapPlaces(node: Stmt, map: (place: Place) => Place): Stmt {
  switch (node.kind) {
    case 'SetVariable':
    case 'ClearVariable':
    case 'Each':
      return { ...node, variable: map(node.variable) };
    case 'Alias':
      return { ...node, alias: node.alias && map(node.alias), original: node.original && map(node.original) };
    default:
      return node;
  }
}

/** Even a read by position adds elements to the array. */
export function isByPosition(place: Place): boolean {
  const key = place.kind === 'Evaluate' ? undefined : place.key;
  const start = key?.kind === 'Concat' ? key.parts[0] : key;
  return start !== undefined && literalText(start)?.startsWith('#') === true;
}

/** Whether evaluating it twice, or not at all, changes nothing. */
export function isQuiet(node: Expr): boolean {
  const changers = [bee.pop, bee.shift, bee.push, bee.unshift, bee.shuffle, bee.fetchRecord];
  return !someNode(
    [node],
    (each) =>
      each.kind === 'After' ||
      each.kind === 'Dispatch' ||
      (each.kind === 'GetVariable' && isByPosition(each.variable)) ||
      callOf(each, ...changers) !== undefined,
  );
}
