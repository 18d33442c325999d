import { mention } from "../../messages/mentions.js";
import { counted, type Notice, pValueText } from "../../messages/notices.js";
import { normalQuantile } from "../../numerics/normal.js";
import type { Sample } from "../../survey/direct/sample.js";
import type { Neighbours, Prediction } from "../model.js";
import { type EstimateRegression, regressionOnEstimates, type WaldTest, waldTest } from "./agreement.js";
import { type MoransI, moransI } from "./moran.js";
import { type Normality, normalityTest } from "./normality.js";

/** Counts of areas by their coefficient of variation (CV): the standard error divided by the size of the estimate. */
export interface CvCounts {
  /** Areas with a CV under 10%. */
  under10: number;
  /** Areas with a CV from 10% to under 20%. */
  from10To20: number;
  /** Areas with a CV from 20% to under 30%. */
  from20To30: number;
  /** Areas with a CV of 30% or more, which includes an uncertain estimate of 0. */
  from30: number;
  /** Areas with no estimate or no standard error, or with both 0. */
  unavailable: number;
}

/** Checks of a model against the sample that it was fitted to. A check that cannot be made is null. */
export interface Diagnostics {
  /** How many areas have a standardised residual. */
  areasChecked: number;
  /** If the model holds, there is a 5% chance that any residual at all lies further than this from 0. */
  outlierLimit: number | null;
  /** The areas beyond that limit. */
  outliers: {
    /** The area's code, as text. */
    area: string;
    /** The area's standardised residual. */
    residual: number;
  }[];
  /** The test that the standardised residuals are normal. */
  normality: Normality | null;
  /** The test for a spatial pattern in the standardised residuals, where neighbours are known. */
  moransI: MoransI | null;
  /** The regression of the direct estimates on the model's. Shrinkage alone lifts its slope above 1. */
  regression: EstimateRegression | null;
  /** The test that the direct estimates agree with the model's. It is lenient, since they share a sample. */
  wald: WaldTest | null;
  /** How precise the estimates are before the model, and after it. */
  cv: {
    /** The counts for the direct estimates. */
    direct: CvCounts;
    /** The counts for the model's estimates. */
    model: CvCounts;
  };
  /** What these checks cannot show, in a sentence. */
  caveat: string;
}

export interface DiagnosticInput {
  areas: readonly string[];
  sample: Sample;
  /** As reported, before any smoothing; NaN where there is none. */
  directVariance: Float64Array;
  fit: Pick<Prediction, "estimate" | "mse" | "summary">;
  residuals: Float64Array;
  neighbours?: Neighbours;
}

const OUTLIER_CHANCE = 0.05;
/** Several tests run on every estimate, so only strong evidence draws a warning. */
export const WARNING_LEVEL = 0.01;
const CAVEAT =
  "These checks use only the sampled areas, so they cannot vouch for unsampled ones: that takes an independent sample.";

export function diagnose({ areas, sample, directVariance, fit, residuals, neighbours }: DiagnosticInput): {
  diagnostics: Diagnostics;
  notices: Notice[];
} {
  let areasChecked = 0;
  for (let area = 0; area < residuals.length; area++) if (Number.isFinite(residuals[area])) areasChecked++;
  // Šidák's allowance for the number of areas.
  const limit = -normalQuantile(-Math.expm1(Math.log1p(-OUTLIER_CHANCE) / areasChecked) / 2);
  const outlying: number[] = [];
  for (let area = 0; area < residuals.length; area++) {
    if (Math.abs(residuals[area]) > limit && Number.isFinite(residuals[area])) outlying.push(area);
  }
  const diagnostics: Diagnostics = {
    areasChecked,
    outlierLimit: areasChecked > 0 ? limit : null,
    outliers: outlying.map((area) => ({ area: areas[area], residual: residuals[area] })),
    normality: normalityTest(residuals),
    moransI: neighbours ? moransI(residuals, neighbours) : null,
    regression: regressionOnEstimates(sample.estimate, fit.estimate, sample.variance),
    wald: waldTest(sample.estimate, sample.variance, fit.estimate, fit.mse),
    cv: { direct: countByCv(sample.estimate, directVariance), model: countByCv(fit.estimate, fit.mse) },
    caveat: CAVEAT,
  };
  return { diagnostics, notices: noticesOf(diagnostics, outlying, fit) };
}

function countByCv(estimates: Float64Array, variances: Float64Array): CvCounts {
  const counts = { under10: 0, from10To20: 0, from20To30: 0, from30: 0, unavailable: 0 };
  for (let area = 0; area < estimates.length; area++) {
    // The nudge puts a published CV of exactly 20% in the same band whichever way it was rounded.
    const squared = variances[area] / (estimates[area] * estimates[area]) + 1e-14;
    if (squared < 0.01) counts.under10++;
    else if (squared < 0.04) counts.from10To20++;
    else if (squared < 0.09) counts.from20To30++;
    else if (Number.isNaN(squared)) counts.unavailable++;
    else counts.from30++;
  }
  return counts;
}

function noticesOf({ moransI }: Diagnostics, outlying: number[], { summary }: DiagnosticInput["fit"]): Notice[] {
  const notices: Notice[] = [];
  if (outlying.length > 0) {
    notices.push({
      code: "outlying-areas",
      message: `${counted(outlying.length, "area lies", "areas lie")} further from the model than chance explains. Check the data there: if it is right, the model may pull such an area too far towards the others.`,
      areas: outlying,
      note: "outlier: far from what the model expects",
    });
  }
  const clustered = moransI && moransI.pValue < WARNING_LEVEL && moransI.statistic > moransI.expected;
  if (clustered && summary.spatialCorrelation === undefined) {
    notices.push({
      code: "spatial-pattern",
      message: `Neighbouring areas have similar residuals (Moran's I ${moransI.statistic.toFixed(2)}, ${pValueText(moransI.pValue)}). With ${mention("neighbours")}, the hierarchical and spatial models of a single round use that.`,
    });
  }
  return notices;
}
