/** Some units' values, and how many each stands for: an area's sample, or its census. Nothing is missing. */
export interface Population {
  values: Float64Array;
  weights: Float64Array;
  /** The lines, as numbers for all the units or one for each. A line that is not given excludes nobody. */
  below?: number | Float64Array;
  above?: number | Float64Array;
  /** For a ratio. */
  denominators?: Float64Array;
}

interface Described {
  /** As the user asks for it, such as "gap" or "quantile:0.1". A rate is asked for as a "mean" with a line. */
  name: string;
  /** As a sentence calls it, such as "poverty gap". */
  title: string;
  /**
   * What values it can take, if no unit's value is negative: a "share" lies between 0 and 1, a "value" lies among the
   * units' values and has their unit of measure, and an "amount" has no upper bound.
   */
  range: "share" | "value" | "amount";
  /** Whether a group of areas has the weighted mean of their values, their sum, or a value that they do not fix. */
  overAreas: "mean" | "sum" | "neither";
  /** Its value in a population, or NaN if it has none. An ordered indicator needs the values in ascending order. */
  evaluate(population: Population): number;
}

/** A weighted sum over the units, or one such sum over another. It is accumulated as the records pass. */
export interface SummedIndicator extends Described {
  kind: "summed";
  /** What a unit adds to the sum. A line that is not given is Infinity for `below`, and -Infinity for `above`. */
  unitValue(value: number, below: number, above: number): number;
  /** What the sum is divided by: the units' weight, their weighted denominators, or nothing. */
  divisor: "weight" | "denominator" | "none";
  /** Only where it depends on a line: the α of (1 − y/z)^α, which is 0 for a rate, 1 for the gap and 2 for severity. */
  povertyOrder?: 0 | 1 | 2;
}

/** A function of the whole distribution. The records are kept, and each area's are sorted. */
export interface OrderedIndicator extends Described {
  kind: "ordered";
  /** Only for a quantile: the share of the weight that lies below it. */
  share?: number;
  /**
   * Each unit's influence, in a sorted sample. The estimate varies as the weighted total of these does. A quantile
   * uses `shareError`, the design's standard error of the share of the weight below it, where that is known.
   */
  influence(sample: Population, shareError?: number): Float64Array;
  /**
   * Models take their input to be unbiased, which these estimates are not in a small sample. This is what to multiply
   * one by, given Kish's size of its sample, or NaN if the sample is too small to be used.
   */
  smallSampleFactor(size: number): number;
}

/** What is measured in each area. Direct estimates and census prediction use the same objects. */
export type Indicator = SummedIndicator | OrderedIndicator;

/** Completes a summed indicator, whose value in a population follows from its terms and its divisor. */
export function summed(parts: Omit<SummedIndicator, "kind" | "evaluate">): SummedIndicator {
  const { unitValue, divisor } = parts;
  const evaluate = ({ values, weights, below = Infinity, above = -Infinity, denominators }: Population): number => {
    let total = 0;
    let base = 0;
    for (let i = 0; i < values.length; i++) {
      total += weights[i] * unitValue(values[i], lineAt(below, i), lineAt(above, i));
      base += weights[i] * (divisor === "denominator" ? (denominators?.[i] ?? NaN) : 1);
    }
    return divisor === "none" ? total : base === 0 ? NaN : total / base;
  };
  return { ...parts, kind: "summed", evaluate };
}

export function lineAt(line: number | Float64Array, unit: number): number {
  return typeof line === "number" ? line : line[unit];
}
