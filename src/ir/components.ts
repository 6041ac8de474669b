interface Visit<Vertex> {
  readonly vertex: Vertex;
  readonly rest: Iterator<Vertex>;
  readonly index: number;
  low: number;
}

/**
 * The strongly connected components that can be reached from the roots, each before those that it leads to. This is
 * Tarjan's algorithm, with a stack of its own because a long program is a long path.
 */
export function componentsOf<Vertex>(
  roots: Iterable<Vertex>,
  successorsOf: (vertex: Vertex) => Iterable<Vertex>,
): Vertex[][] {
  const components: Vertex[][] = [];
  /** Infinity, once a vertex has its component. */
  const indexes = new Map<Vertex, number>();
  const waiting: Vertex[] = [];
  const path: Visit<Vertex>[] = [];

  function enter(vertex: Vertex): void {
    path.push({ vertex, rest: successorsOf(vertex)[Symbol.iterator](), index: indexes.size, low: indexes.size });
    indexes.set(vertex, indexes.size);
    waiting.push(vertex);
  }

  for (const root of roots) {
    if (!indexes.has(root)) enter(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const next = visit.rest.next();
      if (!next.done) {
        const index = indexes.get(next.value);
        if (index === undefined) enter(next.value);
        else visit.low = Math.min(visit.low, index);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.low = Math.min(parent.low, visit.low);
      if (visit.low < visit.index) continue;
      const component = waiting.splice(waiting.lastIndexOf(visit.vertex));
      for (const vertex of component) indexes.set(vertex, Infinity);
      components.push(component);
    }
  }
  return components.reverse();
}
