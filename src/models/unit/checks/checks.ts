import { mention } from "../../../messages/mentions.js";
import type { Notice } from "../../../messages/notices.js";
import { short } from "../../../messages/numbers.js";
import { dot } from "../../../numerics/dense.js";
import { indicesWhere, pick, sum, tabulate } from "../../../numerics/vectors.js";
import { recordsOf } from "../../../survey/census/respondents.js";
import type { ModelInput } from "../../model.js";
import type { AreaEffect } from "../area-effect.js";
import { microdataOf } from "../microdata.js";
import { meanAndSd } from "../pilot.js";
import { meanTerms } from "../terms.js";
import { areaVarianceAt, meanVariances, type Observed, type UnitFit } from "../unit-fit.js";
import { groupAgreement } from "./agreement.js";
import { extrapolationNotices, outlyingRecordNotices } from "./extremes.js";
import { summariseResiduals } from "./residuals.js";
import type { UnitLevelSummary } from "./summary.js";

/** The fewest residuals behind one point of a plot. */
const LEAST_BATCH = { units: 10, areas: 3 };
/** The direct and the model's figure for the whole survey draw a warning this many standard errors apart. */
const DISAGREEMENT = 3;

export function checkUnitModel(
  fit: UnitFit,
  input: ModelInput,
  { regression, residuals, expected, precisions }: Observed,
  effects: readonly AreaEffect[],
  estimate: Float64Array,
): { unitLevel: UnitLevelSummary; notices: Notice[] } {
  const { respondents, census, units, covariateMeans, measure } = microdataOf(input);
  const { terms } = fit;
  const variances = meanVariances(fit.nodes);
  const { error, cluster } = variances;
  const synthetic = tabulate(
    effects.length,
    (area) => dot(meanTerms(terms, input, area), fit.coefficients) + terms.centre,
  );
  const areaVariances = synthetic.map((_, area) => areaVarianceAt(variances, (units?.[area] ?? 1) / fit.typicalUnits));
  const sampled = indicesWhere(effects.length, (area) => !Number.isNaN(effects[area].residual));
  let [within, degrees, ofAreas] = [0, 0, 0];
  for (let area = 0; area < effects.length; area++) {
    const [from, to] = recordsOf(respondents, area);
    if (from === to) continue;
    within += (to - from) * meanAndSd(regression.subarray(from, to))[1] ** 2;
    degrees += to - from - 1;
    ofAreas += ((to - from) * areaVariances[area]) / regression.length;
  }
  const share = (explained: number, left: number): number => explained / (explained + left);
  const standardised = residuals.map((residual, record) => residual / Math.sqrt(error / precisions[record] + cluster));
  const unitLevel: UnitLevelSummary = {
    records: regression.length,
    censusUnits: census && units ? sum(units) : null,
    ...terms.scale,
    scaleWasChosen: fit.scaleWasChosen,
    clusterVariance: cluster > 0 ? cluster : null,
    weightsAreInformative: fit.errors.tilt !== undefined,
    explained: {
      overall: share(meanAndSd(regression)[1] ** 2, ofAreas + cluster + error),
      withinAreas: share(within / degrees || 0, cluster + error),
      betweenAreas: share(meanAndSd(synthetic)[1] ** 2, sum(areaVariances) / effects.length) || 0,
    },
    unitResiduals: summariseResiduals(
      standardised,
      expected.map((value) => value + terms.centre),
      LEAST_BATCH.units,
    ),
    areaResiduals: summariseResiduals(
      Float64Array.from(sampled, (area) => effects[area].residual),
      pick(synthetic, sampled),
      LEAST_BATCH.areas,
    ),
    covariates: covariateMeans,
    agreement: groupAgreement(input, estimate, synthetic),
  };
  const notices = [
    ...outlyingRecordNotices(respondents, standardised),
    ...(census ? extrapolationNotices(respondents, census) : []),
  ];
  const [whole] = unitLevel.agreement;
  // A direct quantile or Gini is itself biased in a small sample, so only sums are held to this.
  if (
    whole &&
    measure.indicator.kind === "summed" &&
    Math.abs(whole.model - whole.direct) > DISAGREEMENT * whole.directSe
  ) {
    const cure = fit.estimated ? `, or try ${mention("method", "hierarchical")}` : "";
    notices.push({
      code: "model-disagrees-with-survey",
      message: `Over all the sampled areas the model gives ${short(whole.model)}, and the survey ${short(whole.direct)} with a standard error of ${short(whole.directSe)}. Compare the covariates' means in the two files and look at the residuals${cure}.`,
    });
  }
  return { unitLevel, notices };
}
