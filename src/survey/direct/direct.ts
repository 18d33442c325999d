import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { pick, tabulate } from "../../numerics/vectors.js";
import type { Indicator } from "../indicators/indicator.js";
import type { Lines, ResolvedLine } from "../indicators/line.js";
import type { RecordSummary } from "./record-summary.js";

/** One quantity as the survey measured it in each area. NaN is missing. */
export interface DirectColumn {
  /** The outcome, the subpopulation, or both as "outcome:group". */
  name: string;
  estimate: Float64Array;
  /** As the design gives it, or as the user gave it. */
  variance: Float64Array;
  varianceIsGiven: boolean;
  /** Where some figures are open-ended, as "2,500-" is: the two columns with stand-ins there, for the models to use. */
  withBounds?: Pick<DirectColumn, "estimate" | "variance">;
  /** 1 where a variance of 0 is known to mean no sampling error. */
  exact: Float64Array;
  /** Undefined where the input does not say how large the samples are. */
  sizes?: Sizes;
  /** The degrees of freedom of each variance, where they are fewer than the sample's size suggests. */
  degrees?: Float64Array;
  /** The variances already allow for the share of each area that was sampled. */
  hasFiniteCorrection?: boolean;
  /** For a mean or rate from records, if a model will use them. */
  records?: RecordSummary;
  rateScale: number | undefined;
  binomial: boolean;
  /** For records: what was measured, and at which lines. */
  indicator?: Indicator;
  lines?: Lines<ResolvedLine>;
  /** For records: what the indicator of the file's numbers was multiplied by, such as 100 for a rate in percent. */
  factor?: number;
  /** It is a total, a ratio or a quantile of values that are never negative, so its intervals stop at 0. */
  nonNegative?: boolean;
  /** What an estimate is multiplied by to remove its bias before a model takes it; NaN if none should. */
  smallSampleFactor?: Float64Array;
}

export interface Sizes {
  respondents: Float64Array;
  effective: Float64Array;
  /** Each area's weight in the national figure. */
  weight: Float64Array;
  /** The variance among an area's respondents. For a total, it is what gives the variance of the total over the weight. */
  withinVariance: Float64Array;
}

export interface DirectEstimates {
  areas: string[];
  /** The areas' names, where the file labels its codes. */
  labels?: (string | undefined)[];
  columns: DirectColumn[];
  /** For each area in turn, the K × K sampling covariances; undefined where the columns are independent. */
  covariances?: Float64Array;
  notices: Notice[];
  sha256: string | null;
}

/** The work grows with the square of the number of components. */
const MOST_COMPONENTS = 60;

export function requireFewComponents(components: number): void {
  if (components <= MOST_COMPONENTS) return;
  throw new AreawiseError(
    "limit-exceeded",
    `${mention("by")}, ${mention("value")} and ${mention("indicator")} make ${counted(components, "component")} in each area, and the limit is ${MOST_COMPONENTS}. Merge subpopulations, or pick some with ${mention("where")}.`,
  );
}

/** The square of a larger value cannot be held in a number. */
const GREATEST_VALUE = 1e150;

/** Some programs write a missing value as the greatest number that they can hold, such as 8.988e307. */
export function requireOrdinaryValues({ areas, columns }: DirectEstimates, file: string): void {
  for (const { name, estimate } of columns) {
    const area = estimate.findIndex((value) => Math.abs(value) > GREATEST_VALUE);
    if (area < 0) continue;
    throw new AreawiseError(
      "invalid-value",
      `${file}: ${quoted(name)} comes to ${estimate[area].toExponential(1)} in area ${quoted(areas[area])}, which is too large to be a measurement. Correct it or, if such a number means "no value", name it in ${mention("missing")}.`,
      { file, column: name },
    );
  }
}

/** The estimates of each indicator by themselves, since a model takes one indicator at a time. */
export function byIndicator(direct: DirectEstimates): DirectEstimates[] {
  const { columns, covariances, areas } = direct;
  const size = columns.length;
  const each = columns.filter(({ indicator }) => indicator === columns[0].indicator).length;
  if (each === size) return [direct];
  return Array.from({ length: size / each }, (_, which) => ({
    ...direct,
    columns: columns.slice(which * each, (which + 1) * each),
    covariances:
      covariances &&
      tabulate(areas.length * each * each, (cell) => {
        const [area, k, l] = [Math.floor(cell / each / each), Math.floor(cell / each) % each, cell % each];
        return covariances[(area * size + which * each + k) * size + which * each + l];
      }),
  }));
}

/** The column as a model or a validation takes it, without the bias that some indicators have in a small sample. */
export function withoutSmallSampleBias<Column extends DirectColumn>(column: Column): Column {
  const { smallSampleFactor: factors, estimate, variance, exact, rateScale = Infinity } = column;
  if (factors === undefined) return column;
  const factorOf = (area: number): number => (exact[area] === 1 ? 1 : factors[area]);
  return {
    ...column,
    estimate: estimate.map((value, area) => Math.min(rateScale, value * factorOf(area))),
    variance: variance.map((value, area) => value * factorOf(area) ** 2),
    smallSampleFactor: undefined,
  };
}

/** The same estimates for another list of areas; `source` is each one's former position, or -1 if it is unsampled. */
export function rearranged(direct: DirectEstimates, areas: string[], source: Int32Array): DirectEstimates {
  const position = new Int32Array(direct.areas.length);
  source.forEach((from, to) => {
    if (from >= 0) position[from] = to;
  });
  const counts = (values: Float64Array): Float64Array => pick(values, source).map((value) => value || 0);
  const cells = direct.columns.length ** 2;
  const { covariances, labels } = direct;
  return {
    areas,
    labels: labels && Array.from(source, (from) => labels[from]),
    columns: direct.columns.map(({ sizes, withBounds, ...column }) => ({
      ...column,
      estimate: pick(column.estimate, source),
      variance: pick(column.variance, source),
      withBounds: withBounds && {
        estimate: pick(withBounds.estimate, source),
        variance: pick(withBounds.variance, source),
      },
      exact: pick(column.exact, source),
      degrees: column.degrees && pick(column.degrees, source),
      records: column.records && {
        ...column.records,
        areas: Array.from(source, (from) => column.records?.areas[from]),
      },
      smallSampleFactor: column.smallSampleFactor && pick(column.smallSampleFactor, source),
      sizes: sizes && {
        respondents: counts(sizes.respondents),
        effective: counts(sizes.effective),
        weight: counts(sizes.weight),
        withinVariance: pick(sizes.withinVariance, source),
      },
    })),
    covariances:
      covariances &&
      new Float64Array(areas.length * cells).map(
        (_, i) => covariances[source[Math.floor(i / cells)] * cells + (i % cells)] ?? NaN,
      ),
    notices: direct.notices.map((notice) => ({ ...notice, areas: notice.areas?.map((area) => position[area]) })),
    sha256: direct.sha256,
  };
}

/** Numbers in order of size, then other codes as text. It does not depend on the machine's language. */
export function sortedOrder(codes: readonly string[]): Int32Array {
  const order = codes.map((_, i) => i);
  const numbers = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) {
    const value = codes[i].charCodeAt(0) <= 57 ? Number(codes[i]) : NaN;
    numbers[i] = Number.isFinite(value) ? value : Number.MAX_VALUE;
  }
  return Int32Array.from(order.sort((a, b) => numbers[a] - numbers[b] || (codes[a] < codes[b] ? -1 : 1)));
}
