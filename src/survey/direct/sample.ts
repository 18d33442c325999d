/** One quantity's direct estimates in every area, ready for a model. NaN is missing. */
export interface Sample {
  /** NaN exactly where the area has no usable sample. */
  estimate: Float64Array;
  /** Positive wherever there is an estimate, or 0 for a value known without error. */
  variance: Float64Array;
  /** Effective sample sizes, 0 where unsampled; undefined if they are not known. */
  size: Float64Array | undefined;
  /** 1 for proportions and 100 for percentages; undefined for what is not known to be a rate. */
  rateScale: number | undefined;
  /** The estimates are shares of `size` yes-or-no answers, so binomial formulas apply. */
  binomial: boolean;
  /** Where the units are known: the share of each area's units that was not asked. */
  unasked?: Float64Array;
}

export function unitOf(rateScale: number | undefined): "proportion" | "percent" | null {
  return rateScale === undefined ? null : rateScale === 100 ? "percent" : "proportion";
}
