import { dot } from "../../../numerics/dense.js";
import { clamp, extent, filled, pick, sum, tabulate } from "../../../numerics/vectors.js";
import type { Coefficient } from "../../design.js";
import { coefficientsOf } from "../../design.js";
import type { ModelInput } from "../../model.js";
import { sampledAreas } from "../normal-sample.js";
import type { Scale } from "./measurement.js";
import { logSizesOf } from "./units.js";

/** The scale on which a covariate enters, with what it takes to put any area's value on it. */
export type CovariateScale =
  | { kind: "plain" }
  /** `padding` keeps a value of 0, or of `whole`, finite. */
  | { kind: "log"; padding: number }
  | { kind: "logit"; padding: number; whole: number };

/** One column of the regression, standardised over the areas of the fit. */
export interface Term {
  name: string;
  /** Its column in the design, or the log of the area's size, or the square of a line in the earlier terms. */
  source: number | "size" | { line: Float64Array };
  scale: CovariateScale;
  mean: number;
  sd: number;
  priorSd: number;
  /** For the size and the squared line: the least and greatest log size, or line, among the sampled areas. */
  sampledRange?: [number, number];
  /** It is the intercept of one round. */
  isRound?: boolean;
}

/** The standard deviations of the coefficients' normal priors, in the model's units. */
const VAGUE = 5;
const CURVATURE_PRIOR = 0.2;
const SIZE_PRIOR: Record<Scale, number> = { logit: 0.2, identity: 0.1, log: 0.1 };

/** The power by which the spread follows size is trusted to a factor of ten beyond the sampled areas' sizes. */
const SIZE_REACH = Math.log(10);

export function termsOf(input: ModelInput, scale: Scale): Term[] {
  const plain = { kind: "plain" } as const;
  const terms = input.design.names.map((name, j) =>
    j === 0
      ? { name, source: j, scale: plain, mean: 0, sd: 1, priorSd: VAGUE }
      : termOf(name, j, input.design.columns[j], plain, VAGUE),
  );
  const sizes = logSizesOf(input);
  if (!sizes) return terms;
  const sampledRange = extent(pick(sizes.values, sampledAreas(input.sample)));
  return [...terms, { ...termOf(sizes.name, "size", sizes.values, plain, SIZE_PRIOR[scale]), sampledRange }];
}

function termOf(
  name: string,
  source: Term["source"],
  given: Float64Array,
  scale: CovariateScale,
  priorSd: number,
): Term {
  const values = onScale(given, scale);
  const mean = values[0] + sum(values.map((value) => value - values[0])) / values.length;
  const sd = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / values.length);
  return { name: scale.kind === "plain" ? name : `${scale.kind}(${name})`, source, scale, mean, sd, priorSd };
}

function onScale(values: Float64Array, scale: CovariateScale): Float64Array {
  if (scale.kind === "plain") return values;
  if (scale.kind === "log") return values.map((value) => Math.log(Math.max(0, value) + scale.padding));
  const { padding, whole } = scale;
  return values.map((value) =>
    Math.log((clamp(value, 0, whole) + padding) / (whole - clamp(value, 0, whole) + padding)),
  );
}

/** The same covariate on the other scales that suit it: the logit if it looks like a rate, the log if it is skewed. */
export function otherScalesOf(term: Term, { design }: ModelInput): Term[] {
  if (typeof term.source !== "number" || term.source === 0) return [];
  const values = design.columns[term.source];
  const [least, greatest] = extent(values);
  if (least < 0 || new Set(values).size < 5) return [];
  const whole = greatest <= 1 ? 1 : 100;
  // Values on the edge are moved in by half the gap to those just inside it, which a few tiny ones must not settle.
  const paddingOf = (gaps: Float64Array): number => {
    const inside = gaps.filter((gap) => gap > 0).sort();
    return inside.length === gaps.length ? 0 : inside[Math.floor(0.05 * inside.length)] / 2;
  };
  const scales: CovariateScale[] = [];
  if (greatest <= whole)
    scales.push({ kind: "logit", whole, padding: paddingOf(values.map((value) => Math.min(value, whole - value))) });
  const skewness = sum(values.map((value) => ((value - term.mean) / term.sd) ** 3)) / values.length;
  if (skewness > 0.5) scales.push({ kind: "log", padding: paddingOf(values) });
  return scales.map((scale) => termOf(term.name, term.source, values, scale, term.priorSd));
}

/**
 * Tukey's (1949) one term for curvature: the square of the covariates' fitted line. A line that is straight on the
 * model's scale overshoots in the most extreme areas if the truth levels off there, and those are the areas at stake.
 */
export function curvatureTerm(terms: readonly Term[], coefficients: Float64Array, input: ModelInput): Term | undefined {
  const line = coefficients.map((value, j) => (j > 0 && terms[j].source !== "size" && !terms[j].isRound ? value : 0));
  const heights = heightsOf(line, regressorsOf(terms, input).rows, terms.length);
  const sampledRange = extent(pick(heights, sampledAreas(input.sample)));
  const values = squaredWithin(heights, sampledRange);
  // The square of a line through a few categories is just another such line.
  if (new Set(values).size < 8) return undefined;
  return { ...termOf("(curvature)", { line }, values, { kind: "plain" }, CURVATURE_PRIOR), sampledRange };
}

function heightsOf(line: Float64Array, rows: Float64Array, size: number): Float64Array {
  return tabulate(rows.length / size, (area) => dot(rows, line, line.length, area * size));
}

/** Beyond the sampled areas the square goes on along its tangent. A parabola would turn back, and make the neediest look well off. */
function squaredWithin(heights: Float64Array, [least, greatest]: [number, number]): Float64Array {
  return heights.map((height) => height * height - (height - clamp(height, least, greatest)) ** 2);
}

/** The standardised covariates of some areas, by rows, and the log of each area's size over the typical one. */
export function regressorsOf(
  terms: readonly Term[],
  input: ModelInput,
): { rows: Float64Array; relativeSize: Float64Array } {
  const areas = input.sample.estimate.length;
  const rows = new Float64Array(areas * terms.length);
  let relativeSize = filled(areas, 0);
  terms.forEach(({ source, scale, mean, sd, sampledRange: [least, greatest] = [-Infinity, Infinity] }, j) => {
    let values: Float64Array;
    if (source === "size") values = logSizesOf(input)?.values ?? filled(areas, mean);
    else if (typeof source === "number") values = onScale(input.design.columns[source], scale);
    else values = squaredWithin(heightsOf(source.line, rows, terms.length), [least, greatest]);
    for (let area = 0; area < areas; area++) rows[area * terms.length + j] = (values[area] - mean) / sd;
    if (source === "size")
      relativeSize = values.map((value) => clamp(value, least - SIZE_REACH, greatest + SIZE_REACH) - mean);
  });
  return { rows, relativeSize };
}

/** The coefficients of the covariates as they were given, in units of `unit` and about `origin`. */
export function plainCoefficients(
  terms: readonly Term[],
  estimates: Float64Array,
  covariance: Float64Array,
  origin: number,
  unit: number,
): Coefficient[] {
  const size = terms.length;
  const transform = new Float64Array(size * size);
  terms.forEach(({ mean, sd }, j) => {
    transform[j] = (-unit * mean) / sd;
    transform[j * size + j] = unit / sd;
  });
  const coefficients = coefficientsOf({ names: terms.map(({ name }) => name), size, transform }, estimates, covariance);
  coefficients[0].estimate += origin;
  return coefficients;
}
