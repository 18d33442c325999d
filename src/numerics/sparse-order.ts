/** Where a symmetric matrix has entries: row i has them in the columns `index[start[i]]` to `index[start[i + 1] − 1]`. */
export interface Pattern {
  start: Int32Array;
  index: Int32Array;
}

/**
 * An order of elimination that keeps the factor sparse: approximate minimum degree (Amestoy, Davis and Duff 1996).
 * Undefined as soon as it is clear that a factorisation would take more than `mostWork` multiplications.
 */
export function minimumDegreeOrder({ start, index }: Pattern, mostWork: number): Int32Array | undefined {
  const size = start.length - 1;
  // An eliminated node stands for the clique of its neighbours, so fill is never stored edge by edge.
  const edges = Array.from({ length: size }, (_, i) =>
    Array.from(index.subarray(start[i], start[i + 1])).filter((j) => j !== i),
  );
  const cliquesOf = edges.map((): number[] => []);
  const members = edges.map((): number[] => []);
  const cliqueWeight = new Int32Array(size);
  // Nodes with the same neighbours are merged. A node's weight counts them, and is 0 once it is gone.
  const merged = edges.map((_, i) => [i]);
  const weight = new Int32Array(size).fill(1);
  const degree = Int32Array.from(edges, (around) => around.length);
  const byDegree = edges.map((): number[] => []);
  for (let i = size - 1; i >= 0; i--) byDegree[degree[i]].push(i);
  const inFront = new Int32Array(size).fill(-1);
  const seen = new Int32Array(size).fill(-1);
  const outside = new Int32Array(size);
  const order = new Int32Array(size);

  for (let done = 0, least = 0, work = 0; done < size; ) {
    const pivot = byDegree[least].pop();
    if (pivot === undefined) least++;
    if (pivot === undefined || weight[pivot] === 0 || degree[pivot] !== least) continue;
    weight[pivot] = 0;
    const front: number[] = [];
    for (const nodes of [edges[pivot], ...cliquesOf[pivot].map((clique) => members[clique])]) {
      for (const node of nodes) {
        if (weight[node] === 0 || inFront[node] === pivot) continue;
        inFront[node] = pivot;
        front.push(node);
        cliqueWeight[pivot] += weight[node];
      }
    }
    for (const clique of cliquesOf[pivot]) cliqueWeight[clique] = 0;
    members[pivot] = front;
    merged[pivot].forEach((node, k) => {
      order[done++] = node;
      work += (cliqueWeight[pivot] + k) ** 2 / 2;
    });
    if (work > mostWork) return undefined;

    for (const node of front) {
      for (const clique of cliquesOf[node]) {
        if (seen[clique] !== pivot) outside[clique] = cliqueWeight[clique];
        seen[clique] = pivot;
        outside[clique] -= weight[node];
      }
    }
    const byHash = new Map<number, number>();
    for (const node of front) {
      edges[node] = edges[node].filter((other) => weight[other] > 0 && inFront[other] !== pivot);
      cliquesOf[node] = cliquesOf[node].filter((clique) => outside[clique] > 0);
      let reach = cliqueWeight[pivot] - weight[node];
      let hash = 0;
      for (const other of edges[node]) {
        reach += weight[other];
        hash += other * other;
      }
      for (const clique of cliquesOf[node]) {
        reach += outside[clique];
        hash += clique * clique;
      }
      cliquesOf[node].push(pivot);
      degree[node] = Math.min(reach, size - done - weight[node]);
      const twin = byHash.get(hash);
      if (twin !== undefined && same(edges[twin], edges[node]) && same(cliquesOf[twin], cliquesOf[node])) {
        degree[twin] -= weight[node];
        weight[twin] += weight[node];
        weight[node] = 0;
        for (const alike of merged[node]) merged[twin].push(alike);
      } else byHash.set(hash, node);
    }
    for (const node of front) {
      if (weight[node] === 0) continue;
      byDegree[degree[node]].push(node);
      least = Math.min(least, degree[node]);
    }
  }
  return order;
}

function same(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}
