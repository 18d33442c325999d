import { mention } from "../../../messages/mentions.js";
import type { Notice } from "../../../messages/notices.js";
import { dot, timesEach } from "../../../numerics/dense.js";
import { timesSquareRoot } from "../../../numerics/lanczos.js";
import { mapVectors } from "../../../numerics/sparse-lanes.js";
import { sum } from "../../../numerics/vectors.js";
import { NormalPredictive } from "../../../predictive/normal.js";
import { coefficientsOf, explainedShare } from "../../design.js";
import type { GenerativeModel, ModelInput, Prediction } from "../../model.js";
import { sampledAreas, withNormalErrors } from "../normal-sample.js";
import type { Autoregression } from "./autoregression.js";
import { spatialDependence } from "./dependence.js";
import { fitSpatial, regressionAt, SPATIAL, type SpatialParameters } from "./fit.js";
import { MOST_CORRELATION, type SpatialRegression } from "./likelihood.js";
import { spatialErrors } from "./mse.js";
import { islandNotices, MOST_SPATIAL_AREAS } from "./requirements.js";

/** Fay–Herriot with area effects that follow a simultaneous autoregression, u = ρWu + ε (Pratesi and Salvati 2008). */
export const spatial: GenerativeModel<SpatialParameters> = {
  title: SPATIAL,
  takes: ["covariates", "neighbours", "transform"],
  fits: ["reml", "ml", "adjusted"],
  worksOnCounts: false,
  mostAreas: MOST_SPATIAL_AREAS,
  fit: fitSpatial,
  predict,
  residuals(parameters, input) {
    const { regression, gaps } = onMap(parameters, input);
    return whitened(regression.process, gaps);
  },
  draw(parameters, input) {
    const { regression, synthetic } = onMap(parameters, input);
    return (random) => {
      const shocks = synthetic.map(() => Math.sqrt(parameters.betweenVariance) * random.normal());
      const [effects] = mapVectors([shocks], (lanes) => regression.process.solveA(lanes));
      const truth = effects.map((effect, area) => synthetic[area] + effect);
      return { truth, sample: withNormalErrors(input.sample, truth, random) };
    };
  },
  mostResamples: (areas) => Math.floor(1e9 / areas ** 2),
};

interface Mapped {
  regression: SpatialRegression;
  coefficients: Float64Array;
  /** xᵀβ, and y − xᵀβ with 0 for an unsampled area. */
  synthetic: Float64Array;
  gaps: Float64Array;
}

function onMap(parameters: SpatialParameters, input: ModelInput): Mapped {
  const { basis, offset, plainCoefficients, extraCoefficients } = parameters;
  const { size } = basis;
  const regression = regressionAt(parameters, input);
  const { process, y, rows } = regression;
  const coefficients = extraCoefficients.map((value, j) => value + plainCoefficients[j] + (j === 0 ? offset : 0));
  return {
    regression,
    coefficients,
    synthetic: y.map((_, area) => dot(rows, coefficients, size, area * size)),
    gaps: y.map((value, area) =>
      process.precision[area] > 0 ? value - dot(rows, extraCoefficients, size, area * size) : 0,
    ),
  };
}

function predict(parameters: SpatialParameters, input: ModelInput): Prediction {
  const { basis, covariance, betweenVariance, correlation, method } = parameters;
  const { sample, neighbours } = input;
  const { regression, coefficients, synthetic, gaps } = onMap(parameters, input);
  const { process, columns } = regression;
  const [left] = mapVectors([gaps], (lanes) => process.unsmoothed(lanes));
  const estimate = synthetic.map((value, area) => value + (gaps[area] - left[area]));
  const weighted = mapVectors(columns, (lanes) => process.solveV(lanes));
  const errors = spatialErrors(regression, { ...parameters, weighted }, method);
  const { mse, shrinkage, takesCorrelationAsKnown } = errors;
  for (const area of sampledAreas(sample))
    if (sample.variance[area] === 0) [estimate[area], mse[area], shrinkage[area]] = [sample.estimate[area], 0, 0];
  return {
    estimate,
    mse,
    shrinkage,
    predictive: new NormalPredictive(estimate, mse.map(Math.sqrt)),
    ...spatialDependence(process, errors, covariance),
    summary: {
      fit: method,
      mean: sum(synthetic) / synthetic.length,
      betweenVariance,
      explained: explainedShare(basis, coefficients, covariance, betweenVariance),
      spatialCorrelation: correlation,
      coefficients: coefficientsOf(basis, coefficients, covariance),
      logLikelihood: parameters.logLikelihood,
      parameterCount: basis.size + 2,
    },
    notices: [
      ...(neighbours ? islandNotices(neighbours) : []),
      ...parameters.notices,
      ...(takesCorrelationAsKnown && betweenVariance > 0 ? [uncertainCorrelation(correlation)] : []),
      ...(errors.unsettled ? [roughErrors(errors.unsettled)] : []),
    ],
  };
}

/** The last change is about as large as the error that is left, and twice it is a safe allowance. */
function roughErrors(unsettled: number): Notice {
  return {
    code: "approximate-mse",
    message: `On a map this large, the part of each MSE that allows for the estimated parameters is simulated. These data say little about them, so an MSE may be off by up to about ${Number((200 * unsettled).toPrecision(1))}%.`,
  };
}

function uncertainCorrelation(correlation: number): Notice {
  const problem =
    Math.abs(correlation) === MOST_CORRELATION
      ? `The spatial correlation is at its limit of ${correlation}`
      : "The data say little about the spatial correlation";
  return {
    code: "uncertain-spatial-correlation",
    message: `${problem}. The usual MSE formula fails there, so the standard errors take the correlation as known and may be too small. Compare with ${mention("method", "fay-herriot")}.`,
  };
}

/**
 * Residuals with the fitted correlation taken out, so that a pattern in them is one that the model missed. A symmetric
 * root, taken after scaling each area by about its own spread, keeps each residual tied to its own area.
 */
function whitened(process: Autoregression, gaps: Float64Array): Float64Array {
  const spread = process.precision.map((precision) =>
    precision > 0 ? Math.sqrt(process.betweenVariance + 1 / precision) : 0,
  );
  const scaled = (x: Float64Array): Float64Array => timesEach(x, spread);
  const times = (x: Float64Array): Float64Array => scaled(mapVectors([scaled(x)], (lanes) => process.solveV(lanes))[0]);
  const standardised = gaps.map((gap, area) => (spread[area] > 0 ? gap / spread[area] : 0));
  return timesSquareRoot(times, standardised, process.isLarge ? 1e-4 : 0).map((value, area) =>
    spread[area] > 0 ? value : NaN,
  );
}
