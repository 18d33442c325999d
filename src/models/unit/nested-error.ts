import { mention } from "../../messages/mentions.js";
import { type Notice, pValueText } from "../../messages/notices.js";
import { tabulate } from "../../numerics/vectors.js";
import { sampleSizes } from "../../survey/census/respondents.js";
import { WARNING_LEVEL } from "../diagnostics/diagnose.js";
import { METHOD_TITLES } from "../methods.js";
import type { Model, ModelInput, ModelSettings } from "../model.js";
import { normalShape } from "./errors.js";
import { modelWeights } from "./informative-weights.js";
import { type LikelihoodName, type Maximum, maximiseLikelihood } from "./likelihood.js";
import { microdataOf } from "./microdata.js";
import { areaSums, solve } from "./mixed.js";
import { pilotFit } from "./pilot.js";
import { predictUnits, unitResiduals } from "./predict.js";
import { logJacobian } from "./scale.js";
import { requireFrameTerms, respondentRows, termsOf } from "./terms.js";
import type { UnitFit } from "./unit-fit.js";

/** t = xᵀβ + u + e for each unit, with normal u and e and estimated variances (Battese, Harter and Fuller 1988). */
export const nestedError: Model<UnitFit> = {
  title: METHOD_TITLES["nested-error"],
  takes: ["covariates", "units", "records"],
  fits: ["reml", "ml", "adjusted"],
  worksOnCounts: false,
  fit: fitNestedError,
  predict: predictUnits,
  residuals: unitResiduals,
};

function fitNestedError(input: ModelInput, settings: ModelSettings): UnitFit {
  const { respondents } = microdataOf(input);
  const pilot = pilotFit(respondents, settings.scale);
  requireFrameTerms(input, pilot);
  const terms = termsOf(input, pilot, false);
  const size = terms.names.length;
  const rows = respondentRows(terms, input);
  const sums = areaSums(respondents, rows, size);
  let fit = (settings.fit ?? "reml") as LikelihoodName;
  let maximum = maximiseLikelihood(sums, fit);
  const notices = [...pilot.notices];
  if (maximum.areaVariance === 0) {
    notices.push(zeroVarianceNotice(settings.fit === undefined));
    if (settings.fit === undefined) [fit, maximum] = ["adjusted", maximiseLikelihood(sums, "adjusted")];
  }
  const { areaVariance: area, errorVariance: error } = maximum;
  const solution = solve(sums, { area: () => area, cluster: 0, error });
  const { records } = sums;
  const deviance = records * Math.log(2 * Math.PI) + solution.logDeterminant + solution.squares;
  const t = tabulate(records, (record) => rows[record * (size + 1) + size]);
  const ofWeights = modelWeights(respondents, t, respondents.weights);
  if (ofWeights && ofWeights.pValue < WARNING_LEVEL) {
    notices.push({
      code: "informative-weights",
      message: `The weights are related to the outcome, given the covariates (${pValueText(ofWeights.pValue)}). The nested-error model does not use them, so it is biased here. ${mention("method", "hierarchical")} allows for them.`,
    });
  }
  if (respondents.clusters) {
    notices.push({
      code: "clusters-not-modelled",
      message: `The nested-error model has no cluster effects, so its intervals may be too short; only the direct estimates use ${mention("cluster")}. ${mention("method", "hierarchical")} allows for clusters.`,
    });
  }
  return {
    terms,
    coefficients: solution.coefficients(),
    covariance: solution.covariance(),
    nodes: [{ probability: 1, area, sizeExponent: 0, cluster: 0, error }],
    typicalUnits: 1,
    errors: { shape: normalShape() },
    tiltVariance: 0,
    records,
    estimated: {
      fit,
      covariance: varianceCovariance(sampleSizes(respondents), maximum),
      logLikelihood: logJacobian(terms.scale, respondents.values) - deviance / 2,
    },
    scaleWasChosen: pilot.scaleWasChosen,
    seed: settings.seed,
    notices,
  };
}

/** The inverse of the information about the two variances. */
function varianceCovariance(sizes: Float64Array, { areaVariance, errorVariance }: Maximum): Float64Array {
  let [ofArea, ofBoth, ofError] = [0, 0, 0];
  for (const n of sizes.filter((size) => size > 0)) {
    const half = 0.5 / (errorVariance + n * areaVariance) ** 2;
    ofArea += n * n * half;
    ofBoth += n * half;
    ofError += half + (n - 1) / (2 * errorVariance ** 2);
  }
  return Float64Array.of(ofError, -ofBoth, -ofBoth, ofArea).map(
    (value) => value / (ofArea * ofError - ofBoth * ofBoth),
  );
}

function zeroVarianceNotice(isAdjusted: boolean): Notice {
  const finding =
    "The likelihood is highest at a between-area variance of 0, which gives the areas' own samples no weight";
  return isAdjusted
    ? { code: "adjusted-fit", message: `${finding}, so the adjusted likelihood was used.` }
    : { code: "zero-between-variance", message: `${finding}. ${mention("fit", "adjusted")} keeps it above 0.` };
}
