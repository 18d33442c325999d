import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice } from "../../messages/notices.js";
import { normalQuantile } from "../../numerics/normal.js";
import { extent, indicesWhere, median } from "../../numerics/vectors.js";
import type { Cells, MeasureReader } from "./measure-cells.js";

export interface PrecisionOptions {
  moeLevel?: 90 | 95 | 99;
  cvPercent?: boolean;
  percent?: boolean;
}

export type GivenVariances = Pick<Cells, "values" | "exact" | "markOf">;

/** Publishers multiply by these rounded quantiles, so dividing by them gives their standard errors back. */
const MARGIN_FACTORS = { 90: 1.645, 95: 1.96, 99: 2.576 };

const NOUNS = { se: "standard error", variance: "variance", cv: "coefficient of variation", moe: "margin of error" };

/** The sampling variances that a table states, in whichever form. The estimates are multiplied by `factor`. */
export function givenVariances(
  read: MeasureReader,
  options: PrecisionOptions,
  estimate: Cells,
  factor: number,
  notices: Notice[],
): GivenVariances | undefined {
  const [lower, upper] = [read("lower"), read("upper")];
  if (lower && upper) return fromLimits(lower, upper, estimate, options, factor, notices);
  const measure = (["se", "variance", "cv", "moe"] as const).find((name) => read(name) !== undefined);
  const cells = measure && read(measure);
  if (!measure || !cells) return undefined;
  requireNotNegative(cells, NOUNS[measure]);
  if (measure === "cv") {
    const inPercent = cells.percent || options.cvPercent === true;
    if (!inPercent && options.cvPercent === undefined && median(cells.values) > 1) {
      throw new AreawiseError(
        "ambiguous-input",
        `${cells.title}: most coefficients of variation exceed 1, as percentages would. Add ${mention("cvPercent")} if they are, or ${mention("cvPercent", false)} if not.`,
      );
    }
    const values = cells.values.map((cv, area) => (cv * (inPercent ? 0.01 : 1) * estimate.values[area] * factor) ** 2);
    return { ...cells, values };
  }
  requireSameUnits(cells, estimate, options);
  const divisor = measure === "moe" ? MARGIN_FACTORS[options.moeLevel ?? 95] : 1;
  const values = cells.values.map((value) =>
    measure === "variance" ? value * factor * factor : ((value * factor) / divisor) ** 2,
  );
  return { ...cells, values };
}

/**
 * The variance of a count over a denominator, by the US Census Bureau's formula for a proportion:
 * (var X − p² var Y) / Y². Where that is not positive, the Bureau adds the two terms, as for a ratio.
 */
export function proportionVariances(
  count: Cells,
  ofCount: GivenVariances,
  denominator: Cells,
  margin: Cells | undefined,
  { moeLevel = 95, percent }: PrecisionOptions,
): GivenVariances {
  if (margin) requireNotNegative(margin, NOUNS.moe);
  const ofDenominator = (area: number): number => ((margin?.values[area] || 0) / MARGIN_FACTORS[moeLevel]) ** 2;
  const values = ofCount.values.map((variance, area) => {
    const whole = denominator.values[area];
    const shared = (count.values[area] / whole) ** 2 * ofDenominator(area);
    return (variance > shared ? variance - shared : variance + shared) * ((percent ? 100 : 1) / whole) ** 2;
  });
  return { ...ofCount, values, exact: ofCount.exact.map((exact, area) => (ofDenominator(area) > 0 ? 0 : exact)) };
}

/** Half the interval's width over the normal quantile. Where a limit was cut at 0 or 100%, the other half is used. */
function fromLimits(
  lower: Cells,
  upper: Cells,
  estimate: Cells,
  options: PrecisionOptions,
  factor: number,
  notices: Notice[],
): GivenVariances {
  for (const limit of [lower, upper]) requireSameUnits(limit, estimate, options);
  const cure = `Correct it, or check that ${mention("lower")} and ${mention("upper")} are not swapped.`;
  lower.require(
    (value, area) => !(value > estimate.values[area]),
    (area) => `is a lower limit above its estimate, ${estimate.values[area]}. ${cure}`,
  );
  upper.require(
    (value, area) => !(value < estimate.values[area]),
    (area) => `is an upper limit below its estimate, ${estimate.values[area]}. ${cure}`,
  );
  const ceiling = options.percent || estimate.percent ? 100 : 1;
  const [below, above] = [lower, upper].map(({ values }) =>
    values.map((end, area) => Math.abs(end - estimate.values[area])),
  );
  const [hasFloor, hasCeiling] = [extent(lower.values)[0] === 0, extent(upper.values)[1] === ceiling];
  const isCut = (area: number): boolean =>
    (hasFloor && lower.values[area] === 0 && above[area] > 1.1 * below[area]) ||
    (hasCeiling && upper.values[area] === ceiling && below[area] > 1.1 * above[area]);
  const areas = indicesWhere(below.length, isCut);
  if (areas.length > 0) {
    notices.push({
      code: "limit-at-bound",
      message: `${counted(areas.length, "area has", "areas have")} a confidence limit that stops at the end of the scale, so the standard error there comes from the other limit.`,
      areas,
    });
  }
  const quantile = normalQuantile(0.5 + (options.moeLevel ?? 95) / 200);
  const values = below.map((low, area) => {
    const margin = isCut(area) ? Math.max(low, above[area]) : (low + above[area]) / 2;
    return ((margin * factor) / quantile) ** 2;
  });
  return { ...lower, values };
}

function requireNotNegative(cells: Cells, noun: string): void {
  cells.require(
    (value) => value >= 0,
    () => `is a negative ${noun}. Correct it, or leave it empty, or list it in ${mention("missing")} if it is a code.`,
  );
}

function requireSameUnits(cells: Cells, estimate: Cells, { percent }: PrecisionOptions): void {
  if (cells.percent === estimate.percent || percent || !(extent(cells.values)[1] > 0)) return;
  throw new AreawiseError(
    "ambiguous-input",
    `${(cells.percent ? cells : estimate).title} has percent signs, but ${(cells.percent ? estimate : cells).title} has none, so their units are unclear. Add ${mention("percent")} if both are in percentage points.`,
  );
}
