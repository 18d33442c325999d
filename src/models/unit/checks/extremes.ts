import { mention } from "../../../messages/mentions.js";
import { counted, type Notice } from "../../../messages/notices.js";
import { dot } from "../../../numerics/dense.js";
import { extent, indicesWhere, sum, tabulate } from "../../../numerics/vectors.js";
import { FIRST_COVARIATE, PERSONS, UNITS } from "../../../survey/census/bins.js";
import { type Respondents, recordsOf } from "../../../survey/census/respondents.js";
import type { Census } from "../microdata.js";

/** A record draws a warning this many standard deviations from what the model expects. */
const FAR_RESIDUAL = 7;
/** A census unit does when its index is beyond the survey's by this share of their range, and by two errors. */
const FAR_INDEX = 0.5;

/** The warning goes into reports, so it gives no respondent's value. */
export function outlyingRecordNotices(respondents: Respondents, standardised: Float64Array): Notice[] {
  const far = standardised.map((residual) => Number(Math.abs(residual) > FAR_RESIDUAL));
  const areas = indicesWhere(respondents.firstGroup.length - 1, (area) =>
    far.subarray(...recordsOf(respondents, area)).includes(1),
  );
  if (areas.length === 0) return [];
  const message = `${counted(sum(far), "record lies", "records lie")} over ${FAR_RESIDUAL} standard deviations from what the model expects. One such value can move every area's mean and Gini. Check the values in the areas that are noted, and name any code for no answer with ${mention("missing")}.`;
  return [{ code: "outlying-records", message, areas, note: "has a record far from what the model expects" }];
}

export function extrapolationNotices({ x, values }: Respondents, { bins, place }: Census): Notice[] {
  const { coefficients, errorVariance } = bins.index;
  const size = coefficients.length;
  const [least, greatest] = extent(tabulate(values.length, (record) => dot(x, coefficients, size, record * size)));
  const margin = Math.max(FAR_INDEX * (greatest - least), 2 * Math.sqrt(errorVariance));
  const far = new Float64Array(place.length);
  place.forEach((number, area) => {
    bins.visit(number, (_, sums, at) => {
      const index = dot(sums, coefficients, size, at + FIRST_COVARIATE) / sums[at + PERSONS];
      if (index < least - margin || index > greatest + margin) far[area] += sums[at + UNITS];
    });
  });
  const areas = indicesWhere(far.length, (area) => far[area] > 0);
  if (areas.length === 0) return [];
  const message = `${counted(Math.ceil(sum(far)), "unit")} of the census, in ${counted(areas.length, "area")}, ${sum(far) > 1 ? "have" : "has"} covariates far beyond any in the survey. A few such units can dominate an area's mean or Gini. Look for a code such as 999 that stands for a missing value, or cap the covariate in both files.`;
  return [{ code: "census-beyond-survey", message, areas, note: "has census units far beyond the survey's" }];
}
