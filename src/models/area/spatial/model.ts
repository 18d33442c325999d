import { AreawiseError } from "../../../messages/errors.js";
import { mention } from "../../../messages/mentions.js";
import { counted, type Notice } from "../../../messages/notices.js";
import { dot } from "../../../numerics/dense.js";
import { timesSquareRoot } from "../../../numerics/lanczos.js";
import { mapVectors } from "../../../numerics/sparse-lanes.js";
import { indicesWhere, sum, tabulate } from "../../../numerics/vectors.js";
import { NormalPredictive } from "../../../predictive/normal.js";
import { withTransform } from "../../adjust/transform.js";
import { basisOf, explainedShare, requireAreas } from "../../design.js";
import type { Fit, FitName, Model, ModelInput, ModelSettings, Neighbours } from "../../model.js";
import { fitBetweenVariance } from "../fay-herriot/between-variance.js";
import { fittingVariances, sampledAreas, withNormalErrors } from "../normal-sample.js";
import { Autoregression } from "./autoregression.js";
import { MOST_CORRELATION, maximiseLikelihood, type SpatialFit, type SpatialRegression } from "./likelihood.js";
import { spatialErrors } from "./mse.js";

/** Sampled or not. The time for the MSEs grows a little faster than the square of the number of areas. */
export const MOST_SPATIAL_AREAS = 10_000;

/** Fay–Herriot with area effects that follow a simultaneous autoregression, u = ρWu + ε (Pratesi and Salvati 2008). */
export const spatial: Model = {
  title: "the spatial model",
  takes: ["covariates", "neighbours", "transform"],
  fits: ["reml", "ml", "adjusted"],
  mostResamples: (areas) => Math.floor(1e9 / areas ** 2),
  fit: withTransform(fitSpatial),
};

function fitSpatial({ sample, design, neighbours }: ModelInput, settings: ModelSettings): Fit {
  const areas = sample.estimate.length;
  const sampled = sampledAreas(sample);
  requireMap(neighbours, sampled, areas);
  const size = design.columns.length;
  requireAreas(sampled.length, size + 3, spatial.title);
  const basis = basisOf(design, sampled);
  // The search starts from the fit without neighbours, and works on its residuals, which keep their digits near 1e9.
  const offset = sample.estimate[sampled[0]];
  const plain = {
    y: Float64Array.from(sampled, (area) => sample.estimate[area] - offset),
    variance: fittingVariances(sample, sampled),
    rows: tabulate(sampled.length * size, (k) => basis.rows[sampled[Math.floor(k / size)] * size + (k % size)]),
    size,
  };
  const start = fitBetweenVariance(plain, "adjusted");
  const y = new Float64Array(areas);
  const precision = new Float64Array(areas);
  sampled.forEach((area, i) => {
    y[area] = plain.y[i] - dot(plain.rows, start.coefficients, size, i * size);
    precision[area] = 1 / plain.variance[i];
  });
  const process = new Autoregression(neighbours, precision);
  const columns = design.columns.map((_, j) => tabulate(areas, (area) => basis.rows[area * size + j]));
  const regression = { process, y, columns };
  const notices = islandNotices(neighbours);
  const [fit, method] = estimateParameters(regression, settings.fit, start.betweenVariance, notices);

  const coefficients = fit.coefficients.map((value, j) => value + start.coefficients[j] + (j === 0 ? offset : 0));
  const synthetic = tabulate(areas, (area) => dot(basis.rows, coefficients, size, area * size));
  const gaps = tabulate(areas, (area) =>
    precision[area] > 0 ? y[area] - dot(basis.rows, fit.coefficients, size, area * size) : 0,
  );
  const [left] = mapVectors([gaps], (lanes) => process.unsmoothed(lanes));
  const isExact = (area: number): boolean => precision[area] > 0 && sample.variance[area] === 0;
  const estimate = tabulate(areas, (area) =>
    isExact(area) ? sample.estimate[area] : synthetic[area] + (gaps[area] - left[area]),
  );

  // The MSEs cost far more than the fit, and a bootstrap's refits need only the estimates.
  let found: Pick<Fit, "mse" | "shrinkage" | "predictive" | "notices"> | undefined;
  const errors = (): NonNullable<typeof found> => {
    if (found) return found;
    const { mse, shrinkage, takesCorrelationAsKnown } = spatialErrors(regression, fit, method);
    for (const area of sampled) if (isExact(area)) [mse[area], shrinkage[area]] = [0, 0];
    if (takesCorrelationAsKnown && fit.betweenVariance > 0) notices.push(uncertainCorrelation(fit.correlation));
    found = { mse, shrinkage, predictive: new NormalPredictive(estimate, mse.map(Math.sqrt)), notices };
    return found;
  };
  return {
    estimate,
    get mse() {
      return errors().mse;
    },
    get shrinkage() {
      return errors().shrinkage;
    },
    get predictive() {
      return errors().predictive;
    },
    get notices() {
      return errors().notices;
    },
    parameters: {
      fit: method,
      mean: sum(synthetic) / areas,
      betweenVariance: fit.betweenVariance,
      explained: explainedShare(basis, coefficients, fit.covariance, fit.betweenVariance),
      spatialCorrelation: fit.correlation,
      coefficients: basis.coefficients(coefficients, fit.covariance),
      logLikelihood: fit.logLikelihood - 0.5 * sum(plain.variance.map((v) => Math.log(2 * Math.PI * v))),
      parameterCount: size + 2,
    },
    residuals: () => whitened(process, gaps),
    draw(random) {
      const shocks = tabulate(areas, () => Math.sqrt(fit.betweenVariance) * random.normal());
      const truth = mapVectors([shocks], (lanes) => process.solveA(lanes))[0].map((u, area) => synthetic[area] + u);
      return { truth, sample: withNormalErrors(sample, truth, random) };
    },
  };
}

function requireMap(
  neighbours: Neighbours | undefined,
  sampled: readonly number[],
  areas: number,
): asserts neighbours is Neighbours {
  if (areas > MOST_SPATIAL_AREAS) {
    throw new AreawiseError(
      "limit-exceeded",
      `The spatial model takes at most ${counted(MOST_SPATIAL_AREAS, "area")}, and there are ${counted(areas, "area")}. Fit each region by itself, or use ${mention("method", "fay-herriot")}.`,
    );
  }
  if (neighbours === undefined) {
    throw new AreawiseError(
      "missing-option",
      `The spatial model needs to know which areas border which. Give ${mention("neighbours")} or ${mention("map")}.`,
    );
  }
  if (sampled.length > 0 && sampled.every((area) => neighbours.start[area] === neighbours.start[area + 1])) {
    throw new AreawiseError(
      "no-matching-areas",
      `No sampled area has a neighbour, so the spatial model has nothing to work on. Check the area codes and boundaries in ${mention("neighbours")} or ${mention("map")}, or use ${mention("method", "fay-herriot")}.`,
    );
  }
}

function islandNotices({ start }: Neighbours): Notice[] {
  const areas = indicesWhere(start.length - 1, (area) => start[area] === start[area + 1]);
  if (areas.length === 0) return [];
  const message = `${counted(areas.length, "area has", "areas have")} no neighbour, and so no spatial part in the estimate.`;
  return [{ code: "islands", message, areas, note: "no neighbours" }];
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
  const scaled = (x: Float64Array): Float64Array => x.map((value, area) => value * spread[area]);
  const times = (x: Float64Array): Float64Array => scaled(mapVectors([scaled(x)], (lanes) => process.solveV(lanes))[0]);
  const standardised = gaps.map((gap, area) => (spread[area] > 0 ? gap / spread[area] : 0));
  return timesSquareRoot(times, standardised).map((value, area) => (spread[area] > 0 ? value : NaN));
}
