import { createRequire } from "node:module";
import { neighbors } from "topojson-client";
import type { GeometryCollection, Topology } from "topojson-specification";
import { neighboursFromPairs } from "../src/models/area/spatial/neighbours.js";
import type { ModelInput, Neighbours } from "../src/models/model.js";
import { tabulate } from "../src/numerics/vectors.js";

/** A honeycomb, in which an inner area has six neighbours, as on a real map. */
export function lattice(areas: number): Neighbours {
  const side = Math.ceil(Math.sqrt(areas));
  const from: number[] = [];
  const to: number[] = [];
  for (let area = 0; area < areas; area++) {
    for (const step of (area + 1) % side === 0 ? [side] : [1, side, side + 1]) {
      if (area + step >= areas) continue;
      from.push(area);
      to.push(area + step);
    }
  }
  return neighboursFromPairs(areas, from, to);
}

/** Solves u = ρWu + shocks by iteration, so that simulated data owe nothing to the model's own algebra. */
export function autoregressive({ start, index }: Neighbours, correlation: number, shocks: Float64Array): Float64Array {
  const effects = shocks.slice();
  for (let left = 1; left > 1e-9; left *= Math.abs(correlation)) {
    for (let area = 0; area < effects.length; area++) {
      let around = 0;
      for (let k = start[area]; k < start[area + 1]; k++) around += effects[index[k]];
      effects[area] = shocks[area] + (correlation * around) / Math.max(1, start[area + 1] - start[area]);
    }
  }
  return effects;
}

/** The same areas, followed by unsampled islands up to this many in all. Their covariates are the first area's. */
export function withIslands({ sample, design, neighbours }: ModelInput, areas: number): ModelInput {
  const padded = (values: Float64Array, more: number): Float64Array => tabulate(areas, (area) => values[area] ?? more);
  const { start, index } = neighbours ?? lattice(0);
  return {
    sample: { ...sample, estimate: padded(sample.estimate, NaN), variance: padded(sample.variance, NaN) },
    design: { ...design, columns: design.columns.map((column) => padded(column, column[0])) },
    neighbours: { start: Int32Array.from({ length: areas + 1 }, (_, area) => start[area] ?? index.length), index },
  };
}

/** The counties of the 50 states and the capital, with their FIPS codes. */
export function usCounties(): { codes: string[]; neighbours: Neighbours } {
  const topology: Topology = createRequire(import.meta.url)("us-atlas/counties-10m.json");
  const { geometries } = topology.objects.counties as GeometryCollection;
  // The labour statistics leave out Kalawao, Hawaii, which has fewer than a hundred people.
  const counties = geometries.filter(({ id }) => String(id) < "57" && id !== "15005");
  const around = neighbors(counties);
  const from = around.flatMap((others, area) => others.map(() => area));
  return {
    codes: counties.map(({ id }) => String(id)),
    neighbours: neighboursFromPairs(counties.length, from, around.flat()),
  };
}

/** Each pair of neighbours once, as the rows of a table. */
export function pairsOf({ start, index }: Neighbours): { area: number; neighbour: number }[] {
  return [...start.subarray(1).keys()].flatMap((area) =>
    [...index.subarray(start[area], start[area + 1])]
      .filter((other) => other > area)
      .map((neighbour) => ({ area, neighbour })),
  );
}
