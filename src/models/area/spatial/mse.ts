// The MSE of Singh, Shukla and Kundu (2005), g1 + g2 + 2g3 − g4. Subscript 1 is σ² and 2 is ρ.
import { dot, multiply, quadraticForm } from "../../../numerics/dense.js";
import { mapVectors } from "../../../numerics/sparse-lanes.js";
import { extent, tabulate } from "../../../numerics/vectors.js";
import type { FitName } from "../../model.js";
import type { Autoregression } from "./autoregression.js";
import { type ErrorTerms, exactTerms, type Symmetric } from "./exact-terms.js";
import { MOST_CORRELATION, type SpatialFit, type SpatialRegression } from "./likelihood.js";
import { simulatedTerms } from "./simulated-terms.js";

type Estimates = Pick<SpatialFit, "betweenVariance" | "correlation" | "covariance" | "weighted">;

export interface SpatialErrors {
  mse: Float64Array;
  shrinkage: Float64Array;
  /** g1, the variance that would be left if the parameters were known. */
  ownVariance: Float64Array;
  /** For each coefficient, the derivatives of the areas' estimates. */
  slopes: Float64Array[];
  /** ρ was too poorly determined for the expansion, so the MSE takes it as known. */
  takesCorrelationAsKnown: boolean;
  /** Where simulated terms did not settle: the greatest share by which their last doubling changed an MSE. */
  unsettled?: number;
}

/** Allowing for ρ is a second-order correction. Where it changes an MSE by more than this factor, it is no such thing. */
const MOST_CORRECTION = 3;

/** Simulated terms are refined until a doubling of the draws changes no MSE by more than this share. */
const SETTLED = 0.001;

export function spatialErrors(regression: SpatialRegression, fit: Estimates, method: FitName): SpatialErrors {
  const { process, columns } = regression;
  process.setParameters(fit.betweenVariance, fit.correlation);
  const { lost, leverage } = coefficientTerms(process, fit);
  const left = mapVectors(columns, (lanes) => process.unsmoothed(lanes));
  const g2 = tabulate(process.areas, (area) =>
    quadraticForm(
      fit.covariance,
      columns.length,
      tabulate(columns.length, (j) => left[j][area]),
    ),
  );
  // The mean of the score, from which the estimates' bias follows.
  const drift =
    method === "ml" ? leverage.map((trace) => -trace / 2) : [method === "adjusted" ? 1 / fit.betweenVariance : 0, 0];
  const errorsFrom = (found: ErrorTerms): SpatialErrors => ({
    ...expansion(process, found, { g2, lost, drift }),
    slopes: left,
  });
  if (!process.isLarge) return errorsFrom(exactTerms(process));

  const draws = simulatedTerms(process);
  let errors = errorsFrom(draws.next().value as ErrorTerms);
  let unsettled = NaN;
  for (const found of draws) {
    const before = errors.mse;
    errors = errorsFrom(found);
    [, unsettled] = extent(errors.mse.map((mse, area) => Math.abs(before[area] / mse - 1)));
    if (unsettled < SETTLED) return errors;
  }
  return { ...errors, unsettled };
}

function expansion(
  process: Autoregression,
  { terms, traces }: ErrorTerms,
  { g2, lost, drift }: { g2: Float64Array; lost: Symmetric; drift: number[] },
): Omit<SpatialErrors, "slopes"> {
  const [i11, i12, i22] = traces.map((trace, k) => (trace - lost[k]) / 2);
  const mseWith = (j: Symmetric): Float64Array => {
    const bias = [j[0] * drift[0] + j[1] * drift[1], j[1] * drift[0] + j[2] * drift[1]];
    const inner = (m: Symmetric): number => j[0] * m[0] + 2 * j[1] * m[1] + j[2] * m[2];
    return tabulate(process.areas, (area) => {
      const { g1, slope, g3, g4 } = terms[area];
      return Math.max(0, g1 - bias[0] * slope[0] - bias[1] * slope[1]) + g2[area] + 2 * inner(g3) - inner(g4);
    });
  };
  // As in Fay–Herriot, the unrestricted information, which keeps g3 in proportion where one area outweighs the rest.
  const known = mseWith([2 / traces[0], 0, 0]);
  const determinant = i11 * i22 - i12 * i12;
  const full = mseWith([i22 / determinant, -i12 / determinant, i11 / determinant]);
  const sound =
    process.betweenVariance > 0 &&
    determinant > 1e-9 * i11 * i22 &&
    Math.abs(process.correlation) < MOST_CORRELATION &&
    full.every((mse, area) => mse < MOST_CORRECTION * known[area] && mse > known[area] / MOST_CORRECTION);
  return {
    mse: sound ? full : known,
    shrinkage: tabulate(process.areas, (area) => Math.max(0, 1 - terms[area].g1 * process.precision[area])),
    ownVariance: tabulate(process.areas, (area) => terms[area].g1),
    takesCorrelationAsKnown: !sound,
  };
}

/** With F = V⁻¹X: what estimating β takes from the traces, as P = V⁻¹ − FQFᵀ, and tr(QFᵀVₖF). */
function coefficientTerms(
  process: Autoregression,
  { weighted, covariance }: Estimates,
): { lost: Symmetric; leverage: number[] } {
  const size = weighted.length;
  const images = process.timesDerivatives(weighted);
  const solved = images.map((image) => mapVectors(image, (lanes) => process.solveV(lanes)));
  /** The columns of Q·AᵀB. */
  const timesQ = (a: readonly Float64Array[], b: readonly Float64Array[]): Float64Array[] =>
    b.map((column) => {
      const product = new Float64Array(size);
      multiply(
        covariance,
        Float64Array.from(a, (other) => dot(other, column)),
        size,
        product,
      );
      return product;
    });
  const trace = (matrix: readonly Float64Array[]): number => matrix.reduce((sum, column, j) => sum + column[j], 0);
  const small = images.map((image) => timesQ(weighted, image));
  const lost = (k: number, l: number): number =>
    2 * trace(timesQ(images[k], solved[l])) -
    small[k].reduce((sum, column, j) => column.reduce((inner, x, i) => inner + x * small[l][i][j], sum), 0);
  return { lost: [lost(0, 0), lost(0, 1), lost(1, 1)], leverage: small.map(trace) };
}
