import { dot } from "../../../numerics/dense.js";
import { copyOf, sum } from "../../../numerics/vectors.js";
import { binOf, FIRST_COVARIATE, PERSONS, SQUARED_INDEX, SQUARED_PERSONS, UNITS } from "../../../survey/census/bins.js";
import { recordsOf } from "../../../survey/census/respondents.js";
import type { ModelInput } from "../../model.js";
import type { AreaEffect } from "../area-effect.js";
import { type Census, microdataOf } from "../microdata.js";
import { writeAreaTerms, writeBends } from "../terms.js";
import type { UnitFit } from "../unit-fit.js";

/** Units of one area that have nearly the same expected value. */
export interface Bin {
  units: number;
  persons: number;
  squaredPersons: number;
  /** Their expected transformed value, with the area's predicted effect. */
  expected: number;
  /** What the spread within the bin and among the clusters adds to the error variance. */
  extraVariance: number;
  z: Float64Array;
}

/** An area's units: those that must be predicted, and those whose values the survey gives. */
export interface AreaUnits {
  bins: Bin[];
  known: { values: Float64Array; weights: Float64Array };
  /** The census's total of a ratio's denominator. */
  denominator: number;
}

/** With `sampleIsKnown`, each respondent takes the place of the census unit that is most like it. */
export function unitsOf(
  fit: UnitFit,
  input: ModelInput,
  census: Census,
  area: number,
  effect: AreaEffect,
  errorVariance: number,
  sampleIsKnown: boolean,
): AreaUnits {
  const { respondents, units } = microdataOf(input);
  const { coefficients, centre, width, errorVariance: indexVariance } = census.bins.index;
  const size = coefficients.length;
  const ofArea = new Float64Array(fit.coefficients.length);
  writeAreaTerms(fit.terms, input, area, ofArea);
  const bins: Bin[] = [];
  const numbers: number[] = [];
  census.bins.visit(census.place[area], (number, sums, at) => {
    const persons = sums[at + PERSONS];
    const z = copyOf(ofArea);
    for (let j = 0; j < size; j++) z[j + 1] = sums[at + FIRST_COVARIATE + j] / persons;
    writeBends(fit.terms, z);
    const spread = Math.max(0, sums[at + SQUARED_INDEX] / persons - (dot(z, coefficients, size, 1) - centre) ** 2);
    numbers.push(number);
    bins.push({
      units: sums[at + UNITS],
      persons,
      squaredPersons: sums[at + SQUARED_PERSONS],
      expected: dot(z, fit.coefficients) + effect.mean,
      extraVariance: (spread * errorVariance) / indexVariance + effect.clusterSpread,
      z,
    });
  });
  // A census that is itself a sample is scaled up to the number of units that is given.
  const counted = bins.reduce((total, bin) => total + bin.units, 0);
  const expansion = (units?.[area] ?? counted) / counted;
  for (const bin of bins) scale(bin, expansion);
  const [from, to] = sampleIsKnown ? recordsOf(respondents, area) : [0, 0];
  const known = { values: respondents.values.subarray(from, to), weights: respondents.persons.subarray(from, to) };
  const personsIn = (): number => bins.reduce((total, bin) => total + bin.persons, 0);
  const unsampledPersons = personsIn() - sum(known.weights);
  for (let record = from; record < to; record++) {
    const own = binOf(dot(respondents.x, coefficients, size, record * size) - centre, width);
    for (let left = 1; left > 1e-9; ) {
      const nearest = nearestBin(bins, numbers, own);
      if (!nearest) break;
      const taken = Math.min(left, nearest.units);
      scale(nearest, 1 - taken / nearest.units);
      left -= taken;
    }
  }
  const correction = unsampledPersons > 0 ? unsampledPersons / personsIn() : 1;
  for (const bin of bins) {
    bin.persons *= correction;
    bin.squaredPersons *= correction * correction;
  }
  return {
    bins: bins.filter((bin) => bin.units > 1e-9),
    known,
    denominator: expansion * (census.denominators?.[area] ?? NaN),
  };
}

function scale(bin: Bin, factor: number): void {
  bin.units *= factor;
  bin.persons *= factor;
  bin.squaredPersons *= factor;
}

function nearestBin(bins: readonly Bin[], numbers: readonly number[], own: number): Bin | undefined {
  let nearest = -1;
  for (let k = 0; k < bins.length; k++)
    if (bins[k].units > 1e-9 && (nearest < 0 || Math.abs(numbers[k] - own) < Math.abs(numbers[nearest] - own)))
      nearest = k;
  return bins[nearest];
}

export function totalOf(bins: readonly Bin[], key: "units" | "persons" | "squaredPersons"): number {
  return bins.reduce((total, bin) => total + bin[key], 0);
}
