import { mention } from "../../../messages/mentions.js";
import type { Notice } from "../../../messages/notices.js";
import { dot } from "../../../numerics/dense.js";
import { sum, tabulate } from "../../../numerics/vectors.js";
import type { Basis } from "../../design.js";
import { basisOf, pickRows, requireAreas, rowsOf } from "../../design.js";
import { METHOD_TITLES } from "../../methods.js";
import type { FitName, ModelInput, ModelSettings } from "../../model.js";
import { fitBetweenVariance } from "../fay-herriot/between-variance.js";
import { fittingVariances, sampledAreas } from "../normal-sample.js";
import type { EliminationOrders } from "./autoregression.js";
import { Autoregression } from "./autoregression.js";
import type { SpatialFit, SpatialRegression } from "./likelihood.js";
import { requireMap } from "./requirements.js";
import { maximiseLikelihood } from "./search.js";

export const SPATIAL = METHOD_TITLES.spatial;

export interface SpatialParameters extends Pick<SpatialFit, "betweenVariance" | "correlation" | "covariance"> {
  basis: Basis;
  /** The regression is the sum of three parts, kept apart so that values near 1e9 keep their digits. */
  offset: number;
  plainCoefficients: Float64Array;
  extraCoefficients: Float64Array;
  method: FitName;
  logLikelihood: number;
  /** Finding them is slow, so a prediction on the same map uses them again. */
  orders: EliminationOrders;
  notices: Notice[];
}

type MappedRegression = SpatialRegression & { rows: Float64Array };

export function fitSpatial(input: ModelInput, settings: ModelSettings): SpatialParameters {
  const { sample, design, neighbours } = input;
  const sampled = sampledAreas(sample);
  requireMap(neighbours, sampled, sample.estimate.length);
  const size = design.columns.length;
  requireAreas(sampled.length, size + 3, SPATIAL);
  const basis = basisOf(design, sampled);

  // The search starts from the fit without neighbours, and works on its residuals.
  const offset = sample.estimate[sampled[0]];
  const plain = {
    y: Float64Array.from(sampled, (area) => sample.estimate[area] - offset),
    variance: fittingVariances(sample, sampled),
    rows: pickRows(rowsOf(basis, design), size, sampled),
    size,
  };
  const start = fitBetweenVariance(plain, "adjusted");
  const plainCoefficients = start.coefficients;
  const regression = spatialRegression({ basis, offset, plainCoefficients }, input);
  const notices: Notice[] = [];
  const [fit, method] = estimateParameters(regression, settings.fit, start.betweenVariance, notices);
  const parameters = {
    basis,
    offset,
    plainCoefficients,
    extraCoefficients: fit.coefficients,
    covariance: fit.covariance,
    betweenVariance: fit.betweenVariance,
    correlation: fit.correlation,
    method,
    logLikelihood: fit.logLikelihood - 0.5 * sum(plain.variance.map((v) => Math.log(2 * Math.PI * v))),
    orders: regression.process.orders,
    notices,
  };
  fittedRegressions.set(parameters, { input, regression });
  return parameters;
}

/** A fit ends with its matrices factored, which on a large map takes seconds. Predictions for the same areas reuse them. */
const fittedRegressions = new WeakMap<SpatialParameters, { input: ModelInput; regression: MappedRegression }>();

export function regressionAt(parameters: SpatialParameters, input: ModelInput): MappedRegression {
  const fitted = fittedRegressions.get(parameters);
  const regression =
    fitted?.input === input ? fitted.regression : spatialRegression(parameters, input, parameters.orders);
  regression.process.setParameters(parameters.betweenVariance, parameters.correlation);
  return regression;
}

/** The areas' residuals from the fit without neighbours, on their map. */
function spatialRegression(
  plain: Pick<SpatialParameters, "basis" | "offset" | "plainCoefficients">,
  { sample, design, neighbours }: ModelInput,
  orders?: EliminationOrders,
): MappedRegression {
  const { basis, offset, plainCoefficients } = plain;
  const { size } = basis;
  const areas = sample.estimate.length;
  const sampled = sampledAreas(sample);
  requireMap(neighbours, sampled, areas);
  const rows = rowsOf(basis, design);
  const variance = fittingVariances(sample, sampled);
  const y = new Float64Array(areas);
  const precision = new Float64Array(areas);
  sampled.forEach((area, i) => {
    y[area] = sample.estimate[area] - offset - dot(rows, plainCoefficients, size, area * size);
    precision[area] = 1 / variance[i];
  });
  const columns = design.columns.map((_, j) => tabulate(areas, (area) => rows[area * size + j]));
  return { process: new Autoregression(neighbours, precision, orders), y, columns, rows };
}

function estimateParameters(
  regression: SpatialRegression,
  asked: FitName | undefined,
  guess: number,
  notices: Notice[],
): [SpatialFit, FitName] {
  const fit = maximiseLikelihood(regression, asked ?? "reml", guess);
  if (fit.betweenVariance > 0) return [fit, asked ?? "reml"];
  notices.push(zeroVarianceNotice(asked));
  return asked === undefined ? [maximiseLikelihood(regression, "adjusted", guess), "adjusted"] : [fit, asked];
}

function zeroVarianceNotice(asked: FitName | undefined): Notice {
  const finding = "puts the between-area variance at 0, which ignores each area's own sample and its neighbours'";
  return asked === undefined
    ? {
        code: "adjusted-fit",
        message: `REML ${finding}, so the adjusted fit was used. ${mention("fit", "reml")} keeps the 0.`,
      }
    : {
        code: "zero-between-variance",
        message: `${mention("fit", asked)} ${finding}. ${mention("fit", "adjusted")} keeps it above 0.`,
      };
}
