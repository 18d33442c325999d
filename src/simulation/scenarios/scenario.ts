import type { Random } from "../../numerics/random.js";
import { findRootNear } from "../../numerics/roots.js";
import { extent, sum } from "../../numerics/vectors.js";
import type { Direction } from "../../policy/evidence.js";
import type { Auxiliary, Survey } from "../experiment.js";

/** A made-up country, with its rates in percent. */
export interface Invented {
  truth: Float64Array;
  population: Float64Array;
  survey: Survey;
  auxiliary: Auxiliary;
}

export interface Scenario {
  title: string;
  /** What the areas' codes begin with. */
  prefix: string;
  /** The judgements that hold unless the user gives others. */
  threshold: number;
  direction: Direction;
  penalty: number;
  invent(random: Random): Invented;
}

/** Bends values, keeping their order, so that they have a published range and total. */
export function spanning(values: Float64Array, low: number, high: number, total: number): Float64Array {
  const [least, greatest] = extent(values);
  const logs = values.map((value) => Math.log((value - least) / (greatest - least)));
  const bent = new Float64Array(values.length);
  const shortfallAt = (logPower: number): number => {
    const power = Math.exp(logPower);
    for (let i = 0; i < bent.length; i++) bent[i] = low + (high - low) * Math.exp(power * logs[i]);
    return total - sum(bent);
  };
  shortfallAt(findRootNear(shortfallAt, 0, 0.25, 1e-7));
  return bent;
}

export function rounded(values: Float64Array, decimals: number): Float64Array {
  return values.map((value) => Math.round(value * 10 ** decimals) / 10 ** decimals);
}

/** The positions of the values, from the least to the greatest. */
export function rising(values: Float64Array): number[] {
  return Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
}

/**
 * Last year's survey of the same size. The papers say only that its rates are a scaled perturbation of this year's;
 * here they are 5% lower, and stray by a tenth of their value.
 */
export function previousYear(truth: Float64Array, survey: Survey, random: Random): Auxiliary {
  return { name: "previous", truth: truth.map((rate) => 0.95 * rate * Math.exp(0.1 * random.normal())), survey };
}
