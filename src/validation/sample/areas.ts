import { type Input, inputOf } from "../../analysis/provenance.js";
import { checkedNumbers } from "../../analysis/study/load-areas.js";
import { reshaped } from "../../analysis/study/reshape.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed, type Notice } from "../../messages/notices.js";
import { clamp, filled, sum } from "../../numerics/vectors.js";
import { optionError } from "../../options/declare.js";
import { type Level, levelColumn, levelValue } from "../../options/levels.js";
import { type Attribute, type AttributeRequest, readAreaRows } from "../../survey/areas/area-rows.js";
import { sortedOrder } from "../../survey/direct/direct.js";
import { columnNameFor } from "../inputs/columns.js";
import { groupsInFrame } from "../inputs/groups.js";
import type { ResolvedValidationSampleOptions } from "./options.js";
import type { ValidationSampleSummary } from "./result.js";

/** The areas to draw from, in sorted order, so that the draw does not depend on the file's. NaN is unknown. */
export interface SampleAreas {
  codes: string[];
  labels?: (string | null)[];
  groups?: (string | null)[];
  size?: Float64Array;
  estimate: Float64Array;
  se?: Float64Array;
  shrinkage: Float64Array;
  direct: Float64Array;
  directSe: Float64Array;
  population: Float64Array;
  notices: Notice[];
  inputs: Input[];
}

export function readSampleAreas(file: Table, given: ResolvedValidationSampleOptions): SampleAreas {
  const { table, options } = reshaped(file, given);
  const { group, frame, percent, where, keepTotals, keepCodes } = options;
  const columnOf = (given: Level | undefined, usual: string): string | undefined =>
    given === undefined ? columnNameFor(table, usual) : levelColumn(given);
  const wanted: [string, string | undefined, AttributeRequest["kind"]][] = [
    ["size", options.size ?? columnNameFor(table, "n"), "number"],
    ["estimate", columnOf(options.estimate, "estimate"), "number"],
    ["se", columnOf(options.se, "se"), "number"],
    ["population", options.population ?? columnNameFor(table, "population"), "number"],
    ["group", frame ? undefined : group, "text"],
    ["label", columnNameFor(table, "label"), "text"],
    ["shrinkage", columnNameFor(table, "shrinkage"), "covariate"],
    ["direct", columnNameFor(table, "direct"), "covariate"],
    ["directSe", columnNameFor(table, "directSe"), "covariate"],
  ];
  const attributes = wanted.flatMap(([option, name, kind]) => (name === undefined ? [] : [{ option, name, kind }]));
  const rows = readAreaRows(table, {
    area: options.area ?? "area",
    by: columnNameFor(table, "component"),
    where,
    whereOption: "where",
    keepTotals,
    keepCodes,
    measures: [],
    attributes,
  });
  if (rows.groups.length > 1) {
    const names = rows.groups.map(({ name }) => name);
    throw new AreawiseError(
      "ambiguous-input",
      `${table.name} has the components ${listed(names)}. Plan for the one that matters most, as with ${mention("where", `component=${names[0]}`)}.`,
      { file: table.name },
    );
  }
  const order = sortedOrder(rows.areas);
  const codes = Array.from(order, (area) => rows.areas[area]);
  const attribute = (option: string): Attribute | undefined => {
    const place = attributes.findIndex((request) => request.option === option);
    return place < 0 ? undefined : rows.attribute(place, order, codes);
  };
  const numbers = (option: string, least = -Infinity): Float64Array | undefined => {
    const found = attribute(option);
    if (!found?.numbers) return undefined;
    const values = checkedNumbers(found, (value) => !(value < least), "is negative. Correct it, or leave it empty.");
    return found.percent && !percent ? values.map((value) => value / 100) : values;
  };
  const constant = (given: Level | undefined): Float64Array | undefined => {
    const value = given === undefined ? undefined : levelValue(given, percent);
    return value === undefined ? undefined : filled(codes.length, value);
  };
  const statedSe = constant(options.se);
  if (statedSe && !(statedSe[0] > 0)) throw optionError("se", options.se, "a number above 0, or a column");
  const unknown = filled(codes.length, NaN);
  const notices = [...rows.notices];
  const inputs = [inputOf("data", table, rows.sha256)];
  return {
    codes,
    labels: attribute("label")?.texts,
    groups:
      frame && group !== undefined
        ? groupsInFrame({ ...options, group, frame }, codes, table.name, notices, inputs)
        : attribute("group")?.texts,
    size: numbers("size", 0),
    estimate: constant(options.estimate) ?? numbers("estimate") ?? unknown,
    se: statedSe ?? numbers("se", 0),
    shrinkage: numbers("shrinkage") ?? unknown,
    direct: numbers("direct") ?? unknown,
    directSe: numbers("directSe") ?? unknown,
    population: numbers("population", 0) ?? unknown,
    notices,
    inputs,
  };
}

/** The variance among each area's respondents, if the file or the options tell it. */
export function unitVariances(
  { estimate, direct, directSe, size }: SampleAreas,
  { unitSd, rate, percent }: ResolvedValidationSampleOptions,
): { values: Float64Array; from: ValidationSampleSummary["unitVarianceFrom"] } | undefined {
  if (unitSd !== undefined) return { values: filled(estimate.length, unitSd ** 2), from: "option" };
  const scale = percent ? 100 : 1;
  // A model's estimate of a rate may pass its bounds a little; a direct one cannot.
  const known = estimate.filter((value) => !Number.isNaN(value));
  const couldBeRate =
    known.length > 0 &&
    known.every((value) => Math.abs(value / scale - 0.5) <= 0.55) &&
    (rate || !direct.some((value) => value < 0 || value > scale));
  if (rate && !couldBeRate) {
    throw new AreawiseError(
      "invalid-option",
      `${mention("rate")} needs estimates from 0 to ${scale}. Give them, or a typical one, with ${mention("estimate")}${percent ? "" : `, and add ${mention("percent")} for percentages`}.`,
    );
  }
  if (rate ?? couldBeRate) {
    const typical = sum(known) / known.length;
    const rates = estimate.map((value) => clamp((Number.isNaN(value) ? typical : value) / scale, 0.005, 0.995));
    return { values: rates.map((p) => scale * scale * p * (1 - p)), from: "rate" };
  }
  const degrees = directSe.map((se, area) => (se >= 0 ? Math.max(0, (size?.[area] ?? NaN) - 1) : NaN));
  const pooled = sum(degrees.map((df, area) => df * (df + 1) * directSe[area] ** 2)) / sum(degrees);
  return pooled > 0 ? { values: filled(estimate.length, pooled), from: "direct" } : undefined;
}
