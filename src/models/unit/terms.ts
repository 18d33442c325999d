import { dot } from "../../numerics/dense.js";
import { clamp, tabulate } from "../../numerics/vectors.js";
import { recordsOf } from "../../survey/census/respondents.js";
import type { ModelInput } from "../model.js";
import { microdataOf } from "./microdata.js";
import { meanAndSd, type Pilot, requireEstimable } from "./pilot.js";
import { type Scale, toScale } from "./scale.js";

/**
 * How the regression's columns z are made: the intercept, the units' covariates, the bends, and then what describes
 * the area. It is plain data, and makes the same columns for any other survey or census.
 */
export interface Terms {
  names: string[];
  scale: Scale;
  /** What is taken from each transformed value. */
  centre: number;
  /** The index whose square and cube let the regression bend; undefined if it is straight. */
  bends?: { coefficients: Float64Array; centre: number; sd: number };
  ofAreas: AreaTerm[];
}

/** A covariate of the frame, the area's mean of a column of X, or the log of its number of units; standardised. */
export interface AreaTerm {
  source: "frame" | "mean" | "size";
  column: number;
  centre: number;
  sd: number;
}

/** Beyond this many standard deviations of the index the regression is straight again. */
const BEND_REACH = 2.5;
/** The area terms that the model adds stop here, so that one odd area is not predicted by extrapolation. */
const AREA_REACH = 4;

/** `enriched` adds the bends, the area means and the size. */
export function termsOf(input: ModelInput, { scale, centre, index, indexSd }: Pilot, enriched: boolean): Terms {
  const { respondents } = microdataOf(input);
  const { names } = respondents;
  const areas = input.design.columns[0].length;
  const candidates: [string, Pick<AreaTerm, "source" | "column">][] = input.design.names
    .slice(1)
    .map((name, j) => [name, { source: "frame", column: j + 1 }]);
  if (enriched) {
    for (const [column, name] of names.entries()) candidates.push([`area mean of ${name}`, { source: "mean", column }]);
    candidates.push(["log of the area's units", { source: "size", column: 0 }]);
  }
  const ofAreas = candidates
    .map(([name, term]) => {
      const [centre, sd] = meanAndSd(tabulate(areas, (area) => rawValue(term, input, area)));
      return { name, varies: sd > 1e-9 * (Math.abs(centre) || 1), term: { ...term, centre, sd: sd || 1 } };
    })
    .filter(({ varies, term }) => varies || term.source === "frame");
  const bends =
    enriched && indexSd > 0 ? { coefficients: index.coefficients, centre: index.centre, sd: indexSd } : undefined;
  return {
    names: [
      "(intercept)",
      ...names,
      ...(bends ? ["index squared", "index cubed"] : []),
      ...ofAreas.map(({ name }) => name),
    ],
    scale,
    centre,
    bends,
    ofAreas: ofAreas.map(({ term }) => term),
  };
}

function rawValue({ source, column }: Pick<AreaTerm, "source" | "column">, input: ModelInput, area: number): number {
  const { means, units, respondents } = microdataOf(input);
  if (source === "frame") return input.design.columns[column][area];
  return source === "mean" ? means[area * respondents.names.length + column] : Math.log(units?.[area] ?? 1);
}

/** Writes the intercept and the area's terms into a z. */
export function writeAreaTerms({ names, ofAreas }: Terms, input: ModelInput, area: number, z: Float64Array): void {
  z[0] = 1;
  for (const [k, term] of ofAreas.entries()) {
    const value = (rawValue(term, input, area) - term.centre) / term.sd;
    z[names.length - ofAreas.length + k] = term.source === "frame" ? value : clamp(value, -AREA_REACH, AREA_REACH);
  }
}

/** Writes the bends into a z that holds a unit's covariates. */
export function writeBends({ bends }: Terms, z: Float64Array): void {
  if (!bends) return;
  const size = bends.coefficients.length;
  const index = clamp((dot(z, bends.coefficients, size, 1) - bends.centre) / bends.sd, -BEND_REACH, BEND_REACH);
  // Hermite's polynomials, so that the bends leave the meaning of the other coefficients nearly as it is.
  z[size + 1] = (index * index - 1) / Math.SQRT2;
  z[size + 2] = (index * (index * index - 3)) / Math.sqrt(6);
}

/** Each respondent's z and then t, by rows. */
export function respondentRows(terms: Terms, input: ModelInput): Float64Array {
  const { respondents } = microdataOf(input);
  const { x, values, names, firstGroup } = respondents;
  const z = new Float64Array(terms.names.length + 1);
  const rows = new Float64Array(values.length * z.length);
  for (let area = 0; area + 1 < firstGroup.length; area++) {
    const [from, to] = recordsOf(respondents, area);
    if (from < to) writeAreaTerms(terms, input, area, z);
    for (let record = from; record < to; record++) {
      for (let j = 0; j < names.length; j++) z[j + 1] = x[record * names.length + j];
      writeBends(terms, z);
      z[z.length - 1] = toScale(terms.scale, values[record]) - terms.centre;
      rows.set(z, record * z.length);
    }
  }
  return rows;
}

/** Throws if the frame's covariates are collinear, among themselves or with those of the units. */
export function requireFrameTerms(input: ModelInput, pilot: Pilot): void {
  if (input.design.columns.length === 1) return;
  const terms = termsOf(input, pilot, false);
  requireEstimable(microdataOf(input).respondents, respondentRows(terms, input), terms.names);
}

/** The z of a unit with an area's mean covariates. */
export function meanTerms(terms: Terms, input: ModelInput, area: number): Float64Array {
  const { means, respondents } = microdataOf(input);
  const size = respondents.names.length;
  const z = new Float64Array(terms.names.length);
  z.set(means.subarray(area * size, (area + 1) * size), 1);
  writeBends(terms, z);
  writeAreaTerms(terms, input, area, z);
  return z;
}
