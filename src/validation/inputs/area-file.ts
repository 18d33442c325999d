import { type Input, inputOf } from "../../analysis/provenance.js";
import { reshaped } from "../../analysis/study/reshape.js";
import { itsColumns } from "../../io/table/columns.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";
import { pick } from "../../numerics/vectors.js";
import { checkShapeOptions, type ShapeOptions } from "../../options/input.js";
import type { AttributeRequest } from "../../survey/areas/area-rows.js";
import { estimatesFromAreaTable } from "../../survey/direct/area-table.js";
import type { DirectColumn } from "../../survey/direct/direct.js";
import { columnNameFor, ignoringPercentSigns, withExtraColumns } from "./columns.js";

/** One quantity, with the other fields of an `estimate` result where the file has them, and NaN where not. */
export interface FileColumn extends DirectColumn {
  shrinkage: Float64Array;
  direct: Float64Array;
  n: Float64Array;
}

/** Either file of a validation, with the areas in its own order. */
export interface AreaFile {
  name: string;
  codes: string[];
  labels?: (string | null)[];
  groups?: (string | null)[];
  /** The columns are named subpopulations or outcomes. */
  hasComponents: boolean;
  columns: FileColumn[];
  /** It was made by `merge`. */
  isMerged: boolean;
  notices: Notice[];
  /** The file, and any lookup that was joined to it. */
  inputs: Input[];
}

/** Reads a table of areas, whose columns default to those that `estimate` writes. */
export function readAreaFile(file: Table, given: Partial<ShapeOptions>, role: string, group?: string): AreaFile {
  const { table, options: remaining } = given.long ? reshaped(file, given) : { table: file, options: given };
  const options = withDefaultColumns(table, remaining);
  checkShapeOptions(options);
  const { area = "" } = options;
  const others = new Map<number, number[]>();
  const isGiven = [options.se, options.variance, options.cv, options.moe, options.lower].some(
    (name) => name !== undefined,
  );
  const asWritten = options.percent === true && isGiven && (options.size ?? options.denominator) === undefined;
  const source = withExtraColumns(
    asWritten ? ignoringPercentSigns(table, options.cv) : table,
    undefined,
    ["shrinkage", "direct", "n"],
    (values, position) => others.set(position, values),
  );
  const requests = [columnNameFor(table, "label"), group].flatMap((name, i): AttributeRequest[] =>
    name === undefined ? [] : [{ name, option: i === 0 ? "label" : "group", kind: "text" }],
  );
  const design = { ...options, area, percent: options.percent && !asWritten };
  const { direct, rows } = estimatesFromAreaTable(source, design, requests);
  const every = Int32Array.from(rows.areas.keys());
  const texts = (option: string): (string | null)[] | undefined => {
    const place = requests.findIndex((request) => request.option === option);
    return place < 0 ? undefined : rows.attribute(place, every, rows.areas).texts;
  };
  return {
    name: table.name,
    codes: rows.areas,
    labels: texts("label") ?? rows.labels?.map((label) => label ?? null),
    groups: texts("group"),
    hasComponents: options.by !== undefined,
    columns: rows.groups.map(({ name, rows: own }) => {
      const column = direct.columns.find((one) => one.name === name) ?? direct.columns[0];
      const other = (field: number): Float64Array =>
        pick(rows.positions, own).map((position) => others.get(position)?.[field] ?? NaN);
      return {
        ...column,
        rateScale: asWritten ? 100 : column.rateScale,
        shrinkage: other(0),
        direct: other(1),
        n: column.sizes?.respondents ?? other(2),
      };
    }),
    isMerged: columnNameFor(table, "independentlyValidated") !== undefined,
    notices: direct.notices,
    inputs: [inputOf(role, table, direct.sha256)],
  };
}

function withDefaultColumns(table: Table, given: Partial<ShapeOptions>): ShapeOptions {
  const named = (name: string | undefined): string | undefined => name && (columnNameFor(table, name) ?? name);
  const byDefault = (name: string, cure: string): string => {
    if (columnNameFor(table, name) !== undefined) return name;
    throw new AreawiseError(
      "unknown-column",
      `${table.name} has no column ${quoted(name)}. ${cure} ${itsColumns(table)}`,
      { file: table.name, column: name },
    );
  };
  const { area, estimate, count, se, variance, cv, moe, lower, size, by } = given;
  const hasPrecision = [count, variance, cv, moe, lower].some((name) => name !== undefined);
  const sizeSuffices = size !== undefined && columnNameFor(table, "se") === undefined;
  const forRecords =
    "value" in given ? `, or, if it has a row for each respondent, the outcome with ${mention("value")}` : "";
  return {
    ...given,
    area: area ?? byDefault("area", `Name the column of area codes with ${mention("area")}.`),
    estimate:
      named(estimate) ??
      (count
        ? undefined
        : byDefault("estimate", `Name the column of estimates with ${mention("estimate")}${forRecords}.`)),
    se:
      named(se) ??
      (hasPrecision || sizeSuffices
        ? undefined
        : byDefault(
            "se",
            `Say how precise the estimates are with ${mention("se")}, ${mention("variance")}, ${mention("cv")} or ${mention("moe")}.`,
          )),
    by: by ?? columnNameFor(table, "component"),
  } as ShapeOptions;
}
