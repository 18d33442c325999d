import { findPeak, posteriorGrid, spreadAt } from "../../../../numerics/posterior-grid.js";
import { filled } from "../../../../numerics/vectors.js";
import type { ModelInput, Neighbours } from "../../../model.js";
import { sampledAreas } from "../../normal-sample.js";
import type { HierarchicalParameters } from "../fit.js";
import { posteriorsOf } from "../predict.js";
import { coordinatesOf } from "./coordinates.js";
import { type Field, fieldOf } from "./field.js";
import {
  type Effects,
  firstWorkingSample,
  type MapPosterior,
  type MapRegression,
  propagateOnMap,
  type WorkingSample,
} from "./propagation.js";
import { Smoother } from "./smoother.js";

/** One value of the variance parameters, with its posterior weight and the posterior given it. */
export interface MapPoint extends Effects, MapPosterior {
  weight: number;
  score: Float64Array;
  working: WorkingSample;
}

export interface OnMapParameters {
  /** The fit without neighbours, which chose the scales and the terms. */
  plain: HierarchicalParameters;
  field: Field;
  points: MapPoint[];
  /** What the points were fitted to. A prediction for just these areas has nothing more to work out. */
  fittedTo: { neighbours: Neighbours; estimate: Float64Array; precision: Float64Array; rows: Float64Array };
}

/** The areas' likelihoods and covariates under a fit without neighbours, on a map. */
export function mapRegression(
  plain: HierarchicalParameters,
  given: ModelInput,
  field: Field,
): MapRegression & { input: ModelInput; rows: Float64Array } {
  const { terms } = plain;
  const { input, likelihood, rows, relativeSize } = posteriorsOf(plain, given);
  const covariance = filled(terms.length ** 2, 0);
  for (const [j, { priorSd }] of terms.entries()) covariance[j * terms.length + j] = priorSd ** 2;
  const prior = { coefficients: filled(terms.length, 0), covariance };
  const sampled = sampledAreas(input.sample);
  return { input, rows, smoother: new Smoother(field, rows), likelihood, sampled, relativeSize, prior };
}

/** Adds the field to a fit, and integrates the variance parameters out. */
export function fitOnMap(
  plain: HierarchicalParameters,
  input: ModelInput,
  neighbours: Neighbours,
  field = fieldOf(neighbours),
): OnMapParameters {
  const regression = mapRegression(plain, input, field);
  const { likelihood, rows } = regression;
  const coordinates = coordinatesOf(plain, regression);
  let start = firstWorkingSample(regression);
  const evaluate = (at: Float64Array): { logDensity: number; point: Omit<MapPoint, "weight" | "score"> } => {
    const { effects, logPrior } = coordinates.read(at);
    const { next, ...posterior } = propagateOnMap(regression, effects, start);
    if (Number.isFinite(posterior.logEvidence)) start = next;
    return { logDensity: posterior.logEvidence + logPrior, point: { ...effects, ...posterior } };
  };
  const peak = findPeak((at) => evaluate(at).logDensity, coordinates.start, coordinates.spread);
  // Three points in each direction follow the posterior, except that of a poorly known variance, which is skewed.
  const [logSdSpread] = spreadAt(peak);
  const nodes = Array.from(peak.mode, (_, j) => (j > 0 || logSdSpread < 0.2 ? 3 : plain.points[0].mixture ? 5 : 7));
  const points = posteriorGrid(evaluate, peak, nodes).map(({ score, weight, found }) => ({
    weight,
    score,
    ...found.point,
  }));
  const fittedTo = { neighbours, estimate: input.sample.estimate, precision: likelihood.observations.precision, rows };
  return { plain, field, points, fittedTo };
}
