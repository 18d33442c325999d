// The spatial models' equations solved by conjugate gradients, which owe nothing to the sparse factorisation.
import type { EstimateResult } from "../src/index.js";
import { fitHierarchical } from "../src/models/area/hierarchical/fit.js";
import { fitOnMap } from "../src/models/area/hierarchical/spatial/fit.js";
import { predictOnMap } from "../src/models/area/hierarchical/spatial/predict.js";
import { designOf } from "../src/models/design.js";
import type { Neighbours } from "../src/models/model.js";
import { dot } from "../src/numerics/dense.js";
import { createRandom } from "../src/numerics/random.js";
import { filled, sum, tabulate } from "../src/numerics/vectors.js";

function solve(times: (x: Float64Array) => Float64Array, right: Float64Array): Float64Array {
  const [x, left, direction] = [filled(right.length, 0), right.slice(), right.slice()];
  for (let squares = dot(left, left), enough = 1e-20 * squares; squares > enough; ) {
    const image = times(direction);
    const [length, before] = [squares / dot(direction, image), squares];
    for (let i = 0; i < x.length; i++) {
      x[i] += length * direction[i];
      left[i] -= length * image[i];
    }
    squares = dot(left, left);
    for (let i = 0; i < x.length; i++) direction[i] = left[i] + (squares / before) * direction[i];
  }
  return x;
}

function product({ start, index }: Neighbours, x: Float64Array, entries?: Float64Array): Float64Array {
  const image = filled(x.length, 0);
  for (let row = 0; row < x.length; row++)
    for (let k = start[row]; k < start[row + 1]; k++) image[row] += (entries ? entries[k] : 1) * x[index[k]];
  return image;
}

/** At a classical result's own parameters: each estimate's gap in standard errors, and some MSEs over g1, less 1. */
export function exactGivenParameters(
  map: Neighbours,
  rows: readonly Record<string, number>[],
  { areas, summary }: EstimateResult,
): { estimateGaps: number[]; mseGaps: number[] } {
  const [variance, correlation] = [Number(summary.betweenVariance), Number(summary.spatialCorrelation)];
  const weights = tabulate(rows.length, (area) => correlation / (map.start[area + 1] - map.start[area]));
  const times = (u: Float64Array): Float64Array => {
    const shocks = product(map, u).map((around, area) => u[area] - weights[area] * around);
    const back = product(
      map,
      shocks.map((shock, area) => weights[area] * shock),
    );
    return shocks.map((shock, area) => (shock - back[area]) / variance + u[area] / rows[area].v);
  };
  const line = rows.map((row) =>
    sum((summary.coefficients ?? []).map(({ name, estimate }) => Number(estimate) * (row[name] ?? 1))),
  );
  const effects = solve(
    times,
    tabulate(rows.length, (area) => (rows[area].y - line[area]) / rows[area].v),
  );
  const g1 = (area: number): number =>
    solve(
      times,
      tabulate(rows.length, (other) => Number(other === area)),
    )[area];
  return {
    estimateGaps: line.map(
      (value, area) => (Number(areas[area].estimate) - value - effects[area]) / Number(areas[area].se),
    ),
    mseGaps: [0, 0.123, 0.5, 0.777]
      .map((share) => Math.floor(share * rows.length))
      .map((area) => Number(areas[area].se) ** 2 / g1(area) - 1),
  };
}

/**
 * Each hierarchical estimate's gap from the exact mean over the fit's own points, in standard errors. The sample is of
 * normal estimates, since their posterior at each point solves linear equations.
 */
export function exactOverPoints(neighbours: Neighbours, truth: Float64Array): number[] {
  const random = createRandom(2);
  const areas = truth.length;
  const estimate = truth.map((value) => 50 + value + random.normal());
  const sample = { estimate, variance: filled(areas, 1), size: undefined, rateScale: undefined, binomial: false };
  const input = { sample, design: designOf(areas), neighbours };
  const parameters = fitOnMap(fitHierarchical(input, {}), input, neighbours);
  const { field, points, plain } = parameters;
  const { origin, unit } = plain.measurement;
  const exact = filled(areas, origin);
  for (const { weight, fieldVariance, sd, coefficients } of points) {
    const total = sd * sd + 1 / unit ** 2;
    const gaps = estimate.map((value) => (value - origin) / unit - coefficients[0]);
    const times = (x: Float64Array): Float64Array =>
      product(field.pattern, x, field.entries).map((value, area) => (value * total) / fieldVariance + x[area]);
    for (const [area, surface] of solve(times, gaps).entries())
      exact[area] += weight * unit * (coefficients[0] + surface + (sd * sd * (gaps[area] - surface)) / total);
  }
  const found = predictOnMap(parameters, input);
  return Array.from(exact, (value, area) => (found.estimate[area] - value) / Math.sqrt(found.mse[area]));
}
