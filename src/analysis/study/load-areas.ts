import { lookUpColumn } from "../../io/table/columns.js";
import { type TableData, tableFrom } from "../../io/table/memory.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";
import type { InputOptions, ShapeOptions } from "../../options/input.js";
import { type AreaRows, type Attribute, type AttributeRequest, readAreaRows } from "../../survey/areas/area-rows.js";
import { listAreas } from "../../survey/areas/frame.js";
import { findKeyColumns } from "../../survey/areas/key-columns.js";
import { RecordAttribute } from "../../survey/areas/record-attributes.js";
import type { RecordDesign } from "../../survey/design/design.js";
import type { RecordSink } from "../../survey/design/scan.js";
import { estimatesFromAreaTable } from "../../survey/direct/area-table.js";
import { type DirectEstimates, rearranged, requireOrdinaryValues } from "../../survey/direct/direct.js";
import { estimatesFromRecords } from "../../survey/direct/from-records.js";
import { type Input, inputOf } from "../provenance.js";
import { type NoisyNames, withErrorColumns } from "./noisy-columns.js";
import { reshaped } from "./reshape.js";

/** The survey and the frame, joined. Areas are in sorted order; `shown` is the order for results. */
export interface LoadedAreas {
  direct: DirectEstimates;
  shown: Int32Array;
  /** Each area's code as the survey spells it; undefined where it is unsampled. */
  sampleCodes?: (string | undefined)[];
  /** The column that was asked for under this option and name. */
  attribute(option: string, name: string): Attribute;
  /** The covariates that were given as COL:SE_COL. */
  noisy?: NoisyNames;
  notices: Notice[];
  inputs: Input[];
}

export type LoadOptions = ShapeOptions &
  Pick<RecordDesign, "modelCovariates"> &
  Partial<Pick<InputOptions, "frame" | "frameArea" | "frameWhere">> & { period?: string };

/** Reads each file once, since one may be standard input. An attribute is looked up in the frame, else in an area table. */
export function loadAreas(
  data: TableData,
  given: LoadOptions,
  requests: readonly AttributeRequest[] = [],
  role = "data",
  moreSinks: readonly RecordSink[] = [],
): LoadedAreas {
  const sources = readSources(data, given, requests, role, moreSinks);
  const { table, frame, direct, rows, ofFrame, ofTable } = sources;
  const list = listAreas(direct, table.name, frame, rows?.totals);
  const joined = rearranged(direct, list.codes, list.inSample);
  return {
    direct: {
      ...joined,
      labels: joined.labels ?? (frame?.labels && Array.from(list.inFrame, (place) => frame.labels?.[place])),
    },
    shown: list.shown,
    sampleCodes: Array.from(list.inSample, (place) => direct.areas[place]),
    attribute(option, name) {
      const matches = (request: AttributeRequest): boolean => request.option === option && request.name === name;
      if (frame && ofFrame.some(matches)) return frame.attribute(ofFrame.findIndex(matches), list.inFrame, list.codes);
      if (rows && ofTable.some(matches)) return rows.attribute(ofTable.findIndex(matches), list.inSample, list.codes);
      return sources.recorded(
        option,
        name,
        Array.from(list.inSample, (place) => direct.areas[place]),
        list.codes,
      );
    },
    noisy: sources.noisy,
    notices: [...joined.notices, ...(frame?.notices ?? []), ...list.notices],
    inputs: sources.inputs,
  };
}

/** The survey and the frame as they were read, before they are joined. */
export interface Sources {
  table: Table;
  direct: DirectEstimates;
  /** Undefined for respondents' records. */
  rows: AreaRows | undefined;
  frame: AreaRows | undefined;
  /** The attributes that each of the two was asked for. */
  ofTable: AttributeRequest[];
  ofFrame: AttributeRequest[];
  /** An attribute that the records hold, for the areas `codes`, which the survey spells as in `sampled`. */
  recorded(option: string, name: string, sampled: readonly (string | undefined)[], codes: readonly string[]): Attribute;
  noisy: NoisyNames;
  inputs: Input[];
}

export function readSources(
  data: TableData,
  given: LoadOptions,
  asked: readonly AttributeRequest[],
  role = "data",
  moreSinks: readonly RecordSink[] = [],
): Sources {
  const shaped = reshaped(tableFrom(data, role === "data" ? "the data" : mention(role)), given, role);
  const { table, options } = shaped;
  const frameTable = options.frame && tableFrom(options.frame, "the frame");
  const { area = "", value } = options;
  const isIn = (source: Table | undefined, { name }: { name: string }): boolean =>
    source !== undefined && lookUpColumn(source, name) !== undefined;
  const { requests, noisy } = withErrorColumns(asked, (name) => isIn(frameTable, { name }) || isIn(table, { name }));
  // Of the columns about areas, only a group's can be read from respondents' records.
  const ofRecords = requests.filter(
    (request) =>
      value && request.option === "group" && !isIn(frameTable, request) && (isIn(table, request) || !frameTable),
  );
  const others = requests.filter((request) => !ofRecords.includes(request));
  const ofFrame = others.filter(
    (request) => frameTable && (isIn(frameTable, request) || value || !isIn(table, request)),
  );
  const ofTable = others.filter((request) => !ofFrame.includes(request));
  if (value && ofTable.length > 0) {
    const [{ option, name }] = ofTable;
    throw new AreawiseError(
      "missing-option",
      `${mention(option)} ${quoted(name)} must be a column about areas, and ${table.name} has a row for each respondent. Add ${mention("frame", "FILE")}, with one row for each area and that column.`,
    );
  }
  // The frame is small, so its faults are found before a large survey is read.
  const frame = frameTable && readFrame(frameTable, options, ofFrame);
  const inRecords = ofRecords.map((request) => new RecordAttribute(table, { ...options, area }, request));
  const sinks = [...inRecords.map(({ sink }) => sink), ...moreSinks];
  const { direct, rows } = value
    ? { direct: estimatesFromRecords(table, { ...options, area, value }, sinks), rows: undefined }
    : estimatesFromAreaTable(table, { ...options, area, knownTotals: frame?.totals }, ofTable);
  requireOrdinaryValues(direct, table.name);
  return {
    table,
    direct,
    rows,
    frame,
    ofTable,
    ofFrame,
    recorded(option, name, sampled, codes) {
      const found = inRecords[ofRecords.findIndex((request) => request.option === option && request.name === name)];
      if (!found) throw new Error(`The column ${name} of ${option} was not read.`);
      return found.attribute(sampled, codes);
    },
    noisy,
    inputs: [
      inputOf(role, table, direct.sha256),
      ...shaped.inputs(),
      ...(frame ? [inputOf("frame", frame.table, frame.sha256)] : []),
    ],
  };
}

function readFrame(table: Table, options: LoadOptions, attributes: readonly AttributeRequest[]): AreaRows {
  const area = options.frameArea ?? options.area ?? "";
  if (options.frameArea === undefined)
    findKeyColumns(table, area, "area", ` (or, for the frame alone, ${mention("frameArea")})`);
  const period =
    options.period !== undefined && lookUpColumn(table, options.period) !== undefined ? options.period : undefined;
  return readAreaRows(table, {
    area,
    by: period,
    period,
    areaOption: "frameArea",
    where: options.frameWhere,
    whereOption: "frameWhere",
    keepTotals: options.keepTotals,
    keepCodes: options.keepCodes,
    measures: [],
    attributes,
  });
}

/** An attribute's numbers, once every area's has passed a check. NaN, for a missing one, is checked too. */
export function checkedNumbers(
  attribute: Attribute,
  holds: (value: number) => boolean,
  complaint: string,
): Float64Array {
  const numbers = attribute.numbers ?? new Float64Array();
  for (let area = 0; area < numbers.length; area++) if (!holds(numbers[area])) throw attribute.error(area, complaint);
  return numbers;
}

/** A column of values on the estimates' scale, where "25%" means what it does in a flag. */
export function levelsOf(attribute: Attribute, percent: boolean | undefined, complaint: string): Float64Array {
  const numbers = checkedNumbers(attribute, Number.isFinite, complaint);
  return attribute.percent && !percent ? numbers.map((value) => value / 100) : numbers;
}
