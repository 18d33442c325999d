import { mapVectors } from "../../../numerics/sparse-lanes.js";
import { tabulate } from "../../../numerics/vectors.js";
import { dependenceOf, errorsFrom, type OwnCorrelation, ownShare } from "../../../predictive/joint.js";
import type { Prediction } from "../../model.js";
import type { Autoregression } from "./autoregression.js";
import type { SpatialErrors } from "./mse.js";

/**
 * The areas share the coefficients' errors. What is left is correlated between neighbours, with covariance σ²C⁻¹.
 * The process must stay at the fitted parameters.
 */
export function spatialDependence(
  process: Autoregression,
  { mse, ownVariance, slopes }: SpatialErrors,
  covariance: Float64Array,
): Pick<Prediction, "dependence" | "ownCorrelation"> {
  const { areas, betweenVariance } = process;
  const size = slopes.length;
  const byRows = tabulate(areas * size, (at) => slopes[at % size][Math.floor(at / size)]);
  const dependence = dependenceOf(errorsFrom(byRows, covariance, areas), mse);
  if (!(betweenVariance > 0)) return { dependence };
  const scales = ownVariance.map((variance, area) => (mse[area] > 0 ? Math.sqrt(betweenVariance / variance) : 0));
  const scaled = (vector: Float64Array): Float64Array => vector.map((value, area) => value * scales[area]);
  const ownCorrelation: OwnCorrelation = (vectors) =>
    mapVectors(vectors.map(scaled), (lanes) => process.solveC(lanes)).map(scaled);
  const own = tabulate(areas, (area) => (mse[area] > 0 ? Math.sqrt(ownShare(dependence, area)) : 0));
  const nearby = ownCorrelation([own])[0].map((total, area) => own[area] * (total - own[area]));
  return { dependence: { ...dependence, nearby }, ownCorrelation };
}
