import type { ErrorLaw } from "../errors.js";
import type { Measure } from "../microdata.js";
import type { Scale } from "../scale.js";
import type { AreaUnits } from "./unsampled.js";

/** How units' values come about, and what is measured on them. Transformed values are less `centre`. */
export interface UnitModel {
  measure: Measure;
  scale: Scale;
  centre: number;
  errors: ErrorLaw;
  errorVariance: number;
  /** No bin of even width adds more than this to the error variance. */
  mostExtraVariance: number;
  /** No unit's value is negative. */
  isNonNegative: boolean;
}

/** An area's indicator when every unsampled unit's expected value is moved by the same shift. */
export interface Conditional {
  mean: number;
  /** These come from the units' own errors. */
  variance: number;
  skewness: number;
}

/** One area's indicator, as a function of the model's unknowns. */
export interface AreaIndicator {
  bounds: [least: number, greatest: number];
  /** Only for a count of like units beyond a line: how many units are unsampled. */
  trials?: number;
  /** Whether the indicator moves one way as the shift grows. */
  isMonotone: boolean;
  at(shift: number): Conditional;
  /** The derivative of the indicator in each bin's expected value, with no shift. */
  slopes(): Float64Array;
}

export type IndicatorPredictor = (units: AreaUnits) => AreaIndicator;

/** A function of the whole numbers whose values are worked out when they are first needed. */
export function remembered<Value>(valueAt: (k: number) => Value): (k: number) => Value {
  const reach = 4096;
  const near = new Array<Value | undefined>(2 * reach).fill(undefined);
  const far = new Map<number, Value>();
  return (k) => {
    if (k >= -reach && k < reach) {
      near[k + reach] ??= valueAt(k);
      return near[k + reach] as Value;
    }
    if (!far.has(k)) far.set(k, valueAt(k));
    return far.get(k) as Value;
  };
}

/** The cubic through four evenly spaced values, at a share of the way from the second to the third. */
export function cubic(a: number, b: number, c: number, d: number, share: number): number {
  return b + share * (c - b + ((share - 1) * ((2 - share) * (a - 2 * b + c) + (1 + share) * (b - 2 * c + d))) / 6);
}
