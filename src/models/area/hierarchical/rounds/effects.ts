import { extent, sum, tabulate } from "../../../../numerics/vectors.js";
import type { ModelInput, Rounds } from "../../../model.js";
import { type EffectCovariance, lastingAndPassing } from "../../../temporal/panel.js";
import { unitsOf } from "../units.js";

/** The variance parameters of the model over time. */
export interface SpreadOverTime {
  /** Of the lasting and passing effects together, in an area of typical size. */
  sd: number;
  sizePower: number;
  /** The share of that variance which lasts, and the passing effect's correlation over one step. */
  lasting: number;
  correlation: number;
}

/** What each cell adds to the covariance of its area's effects, whatever the variance parameters. */
export interface CellTerms {
  relativeSize: Float64Array;
  /** A variance that is the cell's own, and the standard deviation of an error that the area's rounds share. */
  own: Float64Array;
  shared: Float64Array;
}

/** `times` are counted in steps. */
export function covarianceAt(
  spread: SpreadOverTime,
  times: Float64Array,
  { relativeSize, own, shared }: CellTerms,
): EffectCovariance {
  const { sd, sizePower, lasting, correlation } = spread;
  const rounds = times.length;
  const typical = lastingAndPassing(times, sd * sd * lasting, sd * sd * (1 - lasting), correlation);
  const effects = new Float64Array(rounds * rounds);
  return (area) => {
    const first = area * rounds;
    const factor = Math.exp(2 * sizePower * relativeSize[first]);
    for (let t = 0; t < rounds; t++) {
      for (let s = 0; s < rounds; s++)
        effects[t * rounds + s] = factor * typical[t * rounds + s] + shared[first + t] * shared[first + s];
      effects[t * rounds + t] += own[first + t];
    }
    return effects;
  };
}

/**
 * The cells as the regression sees them. Each round after the first has an intercept. Each area has one size, its mean
 * over the rounds, so that the chance size of a sample makes no change in the area.
 */
export function regressionInput({ column, names, cells }: Rounds): ModelInput {
  const { sample, design, units, population } = cells;
  const rounds = names.length;
  const later = names.slice(1);
  const sizes = !units && population && extent(population)[1] > 0 ? population : unitsOf(cells);
  const typical =
    sizes &&
    tabulate(sizes.length / rounds, (area) => {
      const own = sizes.subarray(area * rounds, (area + 1) * rounds);
      const known = own.filter(Number.isFinite);
      return known.length > 0 ? sum(known) / known.length : own[0];
    });
  return {
    sample,
    design: {
      ...design,
      names: [...design.names, ...later.map((name) => `${column}=${name}`)],
      columns: [
        ...design.columns,
        ...later.map((_, k) => sample.estimate.map((_, cell) => Number(cell % rounds === k + 1))),
      ],
    },
    [sizes === population ? "population" : "units"]:
      typical && sample.estimate.map((_, cell) => typical[Math.floor(cell / rounds)]),
  };
}
