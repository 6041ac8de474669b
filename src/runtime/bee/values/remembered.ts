const MAX_TEXTS = 2000;
const MAX_LENGTH = 200;

/** Makes a parser remember its trees for short texts. A macro in a loop would otherwise be parsed in each pass. */
export function remembering<Tree>(parse: (text: string) => Tree): (text: string) => Tree {
  const trees = new Map<string, Tree>();
  return (text) => {
    if (text.length > MAX_LENGTH) return parse(text);
    const known = trees.get(text);
    if (known !== undefined) return known;
    if (trees.size >= MAX_TEXTS) trees.clear();
    // A slice would keep the whole of a longer text in memory.
    const own = structuredClone(text);
    const tree = parse(own);
    trees.set(own, tree);
    return tree;
  };
}
