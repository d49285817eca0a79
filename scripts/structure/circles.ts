export type Graph = ReadonlyMap<string, ReadonlySet<string>>;

/** For each group of nodes that all reach each other, one shortest round trip, and the size of the group. */
export function circlesOf(graph: Graph): { path: string[]; size: number }[] {
  const routes = new Map(Array.from(graph.keys(), (node) => [node, routesFrom(graph, node)]));
  const reported = new Set<string>();
  return Array.from(routes).flatMap(([node, reached]) => {
    if (reported.has(node) || !reached.has(node)) return [];
    const group = [...reached.keys()].filter((other) => routes.get(other)?.has(node));
    group.forEach((member) => reported.add(member));
    const trips = group.map((member) => routes.get(member)?.get(member) ?? []);
    return { path: trips.reduce((best, trip) => (trip.length < best.length ? trip : best)), size: group.length };
  });
}

/** The shortest path to each node that can be reached in one step or more. */
function routesFrom(graph: Graph, start: string): Map<string, string[]> {
  const routes = new Map<string, string[]>();
  const queue = [[start]];
  for (const path of queue) {
    for (const next of graph.get(path[path.length - 1]) ?? []) {
      if (routes.has(next)) continue;
      routes.set(next, [...path, next]);
      queue.push([...path, next]);
    }
  }
  return routes;
}
