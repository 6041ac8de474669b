/** The most operands of a chain that lean on each other in one tree. Each is a level to the passes and to JavaScript's parser. */
export const MAX_CHAIN = 32;

/** Joins the operands of an associative operator with `fold`, and a great many of them in groups. */
export function inGroups<Node>(operands: readonly Node[], fold: (group: readonly Node[]) => Node): Node {
  if (operands.length <= MAX_CHAIN) return fold(operands);
  const groups: Node[] = [];
  for (let start = 0; start < operands.length; start += MAX_CHAIN)
    groups.push(fold(operands.slice(start, start + MAX_CHAIN)));
  return inGroups(groups, fold);
}
