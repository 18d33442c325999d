import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { cholesky, choleskySolve, dot } from "../../numerics/dense.js";
import { findMinimum } from "../../numerics/roots.js";
import { extent, median, sum, tabulate } from "../../numerics/vectors.js";
import { type BinIndex, EVEN_BINS } from "../../survey/census/bins.js";
import { type Respondents, sampleSizes } from "../../survey/census/respondents.js";
import { type Maximum, maximiseLikelihood } from "./likelihood.js";
import type { ScaleRequest } from "./microdata.js";
import { addOuterProduct, areaSums, solve } from "./mixed.js";
import { logJacobian, type Scale, toScale } from "./scale.js";

/** A first fit, to the survey alone. It chooses the scale, and gives the index along which the census is binned. */
export interface Pilot extends Maximum {
  scale: Scale;
  /** The mean and standard deviation of the transformed values. */
  centre: number;
  sd: number;
  index: BinIndex;
  indexSd: number;
  scaleWasChosen: boolean;
  notices: Notice[];
}

/** Below 0 the values would have no mean. */
const POWERS = { least: 0, greatest: 2 };

export function pilotFit(respondents: Respondents, request: ScaleRequest = {}): Pilot {
  const { x, values, names } = respondents;
  const size = names.length + 1;
  const rows = checkedRows(respondents);
  const fitOn = (scale: Scale) => {
    const t = values.map((value) => toScale(scale, value));
    const [centre, sd] = meanAndSd(t);
    for (let record = 0; record < t.length; record++) rows[record * (size + 1) + size] = t[record] - centre;
    const sums = areaSums(respondents, rows, size);
    const maximum = maximiseLikelihood(sums, "reml");
    // The restricted likelihood has one degree of freedom fewer for each coefficient, and so has its Jacobian.
    const profile = maximum.criterion + (1 - size / t.length) * logJacobian(scale, values);
    return { ...maximum, scale, centre, sd, sums, profile };
  };
  const scales =
    request.transform === "box-cox"
      ? [bestPower((scale) => fitOn(scale).profile, request.shift ?? 0)]
      : candidateScales(values, request);
  const { sums, profile: _, ...best } = scales.map(fitOn).reduce((a, b) => (b.profile > a.profile ? b : a));
  const { areaVariance, errorVariance } = best;
  if (!(errorVariance > 1e-10 * best.sd ** 2)) {
    throw new AreawiseError(
      "no-variation",
      `The covariates and the areas give every record's value exactly, so there is nothing to model. Check that ${mention("covariates")} does not hold the outcome, and that the outcome varies within areas.`,
    );
  }
  const coefficients = solve(sums, { area: () => areaVariance, cluster: 0, error: errorVariance })
    .coefficients()
    .slice(1);
  const [centre, indexSd] = meanAndSd(
    tabulate(values.length, (record) => dot(x, coefficients, size - 1, record * (size - 1))),
  );
  // The even bins reach 4.5 standard deviations of the index each way.
  const width = Math.max(Math.sqrt(errorVariance) / 6, (9 * indexSd) / EVEN_BINS);
  return {
    ...best,
    index: { coefficients, centre, width, errorVariance },
    indexSd,
    scaleWasChosen: request.transform === undefined || request.transform === "box-cox",
    notices: best.scale.shift === (request.shift ?? 0) ? [] : [chosenShiftNotice(best.scale.shift)],
  };
}

/** Each record's intercept and covariates, with room for its value. It throws if they cannot be fitted. */
export function checkedRows(respondents: Respondents): Float64Array {
  const { x, values, names } = respondents;
  const width = names.length + 2;
  const rows = new Float64Array(values.length * width);
  for (let record = 0; record < values.length; record++) {
    rows[record * width] = 1;
    rows.set(x.subarray(record * names.length, (record + 1) * names.length), record * width + 1);
  }
  requireEstimable(respondents, rows, ["(intercept)", ...names]);
  return rows;
}

function chosenShiftNotice(shift: number): Notice {
  return {
    code: "shift-chosen",
    message: `Some values are 0 or less, so ${shift} was added to all of them before they were transformed. The results are for the values as they are. To choose another amount, give ${mention("shift")}.`,
  };
}

export function meanAndSd(values: Float64Array): [mean: number, sd: number] {
  const mean = sum(values) / values.length;
  return [mean, Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / values.length)];
}

function bestPower(profile: (scale: Scale) => number, shift: number): Scale {
  const power = findMinimum((power) => -profile({ power, shift }), POWERS.least, POWERS.greatest, 22);
  return { power: Number(power.toFixed(3)), shift };
}

/** Values of 0 or less need a shift before a root or a log, and a few sizes of it are tried unless one is given. */
export function candidateScales(values: Float64Array, { transform, shift }: ScaleRequest): Scale[] {
  if (transform) return [{ power: transform === "log" ? 0 : 1, shift: shift ?? 0 }];
  const [least] = extent(values);
  const typical = median(values.filter((value) => value !== least));
  const shifts =
    shift !== undefined || least > 0
      ? [shift ?? 0]
      : [0.1, 0.3, 1].map((share) => roundedUp(share * Math.abs(typical || least) - least));
  const curved = shifts
    .filter((shift) => least + shift > 0)
    .flatMap((shift) => [0.5, 0].map((power) => ({ power, shift })));
  return [{ power: 1, shift: shift ?? 0 }, ...curved];
}

/** To two significant digits. */
function roundedUp(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((Math.ceil(value / unit) * unit).toPrecision(3));
}

/** Throws if there are too few records or areas for these columns, or if the columns are collinear. */
export function requireEstimable(respondents: Respondents, rows: Float64Array, names: readonly string[]): void {
  const size = names.length;
  const records = respondents.values.length;
  const sampled = sampleSizes(respondents).filter((count) => count > 0).length;
  if (sampled < 3 || records < sampled + size + 2) {
    throw new AreawiseError(
      "too-few-areas",
      `The survey has ${counted(records, "record")} in ${counted(sampled, "area")}. A unit-level model needs at least 3 sampled areas, and here ${size + 2} more records than areas. Add records, drop covariates, or use ${mention("method", "direct")}.`,
    );
  }
  const products = new Float64Array(size * size);
  for (let record = 0; record < records; record++)
    addOuterProduct(products, rows.subarray(record * (size + 1), record * (size + 1) + size), 1);
  const factor = products.slice();
  if (cholesky(factor, size, 1e-10) === size) return;
  const last = names.findIndex((_, j) => factor[j * size + j] === 0);
  // The regression of the first redundant column on those before it shows which of them give it.
  const multiples = tabulate(size, (j) => products[Math.max(j, last) * size + Math.min(j, last)]);
  choleskySolve(factor, size, multiples);
  const length = (j: number): number => Math.sqrt(products[j * size + j]);
  const others = names.filter((_, j) => j > 0 && j < last && Math.abs(multiples[j]) * length(j) > 1e-4 * length(last));
  const problem =
    others.length === 0
      ? `The covariate ${quoted(names[last])} is the same in every record of the survey, so it explains nothing. Remove it`
      : `The covariates ${listed([...others, names[last]], 12)} are collinear in the survey's records: one can be worked out from the others. Remove one`;
  throw new AreawiseError("collinear-covariates", `${problem} from ${mention("covariates")}.`, { column: names[last] });
}
