import { findColumn, lookUpColumn } from "../../io/table/columns.js";
import { type TableData, tableFrom } from "../../io/table/memory.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, quoted } from "../../messages/notices.js";
import type { Design } from "../../models/design.js";
import { chooseLogs } from "../../models/unit/covariate-scales.js";
import type { Measure, Microdata, ScaleRequest } from "../../models/unit/microdata.js";
import { pilotFit } from "../../models/unit/pilot.js";
import { extent, tabulate } from "../../numerics/vectors.js";
import { asksForUnitModel } from "../../options/census.js";
import type { ResolvedEstimateOptions } from "../../options/estimate.js";
import type { AttributeRequest } from "../../survey/areas/area-rows.js";
import { findKeyColumns, hasKeyColumns } from "../../survey/areas/key-columns.js";
import { compareCovariates } from "../../survey/census/compare.js";
import { withLogs } from "../../survey/census/log-covariates.js";
import { type ReadRespondents, RespondentReader } from "../../survey/census/read-respondents.js";
import { type Respondents, respondentsFor, sampleSizes } from "../../survey/census/respondents.js";
import { scanCensus } from "../../survey/census/scan-census.js";
import type { DirectColumn } from "../../survey/direct/direct.js";
import { indicatorsOf, usesLine } from "../../survey/indicators/indicators.js";
import { linesOf, type ResolvedLine, SIDES } from "../../survey/indicators/line.js";
import { mean } from "../../survey/indicators/mean.js";
import { inputOf } from "../provenance.js";
import { designFor } from "./area-columns.js";
import { censusAreas, joinCensus, requireRoomForSample, unusedCountNotices } from "./census.js";
import { frameMeans, meanRequests } from "./frame-means.js";
import { type LoadedAreas, loadAreas } from "./load-areas.js";
import { reshaped } from "./reshape.js";
import { unitsFor } from "./units.js";

/** The survey, with what a census or a frame says of the population's units. */
export interface LoadedUnits {
  loaded: LoadedAreas;
  /** The covariates of the areas. For a model of the areas, they include the census's means. */
  design: Design;
  /** The census's count of units in each area, where the model has a use for it. */
  units?: Float64Array;
  /** The census's count of people in each area. */
  persons?: Float64Array;
  /** Only where a unit-level model is to be fitted. */
  unitModel?: { microdata: Omit<Microdata, "measure">; scale: ScaleRequest };
}

/** Reads the survey and then the census, each once. The first fit between them says how the census is to be binned. */
export function loadUnits(
  data: TableData,
  options: ResolvedEstimateOptions,
  requests: readonly AttributeRequest[],
): LoadedUnits {
  const shaped = reshaped(tableFrom(data, "the data"), options);
  const survey = shaped.table;
  const frame = options.frame && tableFrom(options.frame, "the frame");
  const census = options.census && censusTable(tableFrom(options.census, "the census"), options);
  const covariates = options.covariates ?? [];
  const ofUnits = covariates.filter((name) => has(survey, name) && (!census || has(census, name) || !has(frame, name)));
  if (census) for (const name of ofUnits) findColumn(census, name, "covariates");
  const ofAreas = requests.filter(({ option, name }) => option !== "covariates" || !ofUnits.includes(name));
  const ofCensus = ofAreas.filter(({ name }) => census && !has(frame, name) && (!frame || has(census, name)));
  const ofFrame = [
    ...ofAreas.filter((request) => !ofCensus.includes(request)),
    ...(frame && !census ? meanRequests(frame, ofUnits) : []),
  ];

  const design = { ...shaped.options, area: options.area ?? "", value: options.value ?? [] };
  const reader = new RespondentReader(
    survey,
    design,
    ofUnits,
    asksForUnitModel(options) ? lineColumnOf(options) : undefined,
  );
  const before = loadAreas(survey, { ...shaped.options, frame, modelCovariates: [] }, ofFrame, "data", [reader.sink]);
  const read = reader.finish(before.sampleCodes ?? before.direct.areas);
  const inputs = [...before.inputs, ...shaped.inputs()];
  const isYesOrNo = read.respondents.values.every((value) => value === 0 || value === 1);
  const modelsUnits = asksForUnitModel(options) && !(isYesOrNo && census && requireModelOfAreas(options));
  const scale = modelsUnits ? scaleOf(options, read) : {};
  const areaCovariates = covariates.filter((name) => !ofUnits.includes(name));

  if (!census) {
    const means = frameMeans(before, frame as Table, ofUnits, read.respondents);
    const compared = compareCovariates(read.respondents, survey.name, before.direct.areas, {
      file: (frame as Table).name,
      means,
    });
    const units =
      options.units === undefined ? undefined : unitsFor(before, options.units, [sampleSizes(read.respondents)]);
    return {
      loaded: { ...before, inputs, notices: [...before.notices, ...read.notices, ...compared.notices] },
      design: designFor(before, areaCovariates),
      unitModel: { microdata: { respondents: read.respondents, means, units, covariateMeans: compared.means }, scale },
    };
  }

  // A model of the areas needs only their means, which one bin for each area holds.
  const oneBin = {
    coefficients: new Float64Array(read.respondents.names.length),
    centre: 0,
    width: 1,
    errorVariance: 1,
  };
  const isHierarchical = modelsUnits && options.method !== "nested-error";
  const logs = isHierarchical && options.fit === undefined ? chooseLogs(read.respondents, scale) : [];
  const modelled = withLogs(read.respondents, logs);
  const scanned = scanCensus(census, {
    ...options,
    area: options.censusArea ?? design.area,
    areaOption: "censusArea",
    where: options.censusWhere,
    count: options.censusCount,
    cluster: isHierarchical ? options.cluster : undefined,
    denominator: modelsUnits ? options.denominator : undefined,
    covariates: modelled.covariates,
    index: modelsUnits ? pilotFit(modelled, scale).index : oneBin,
    attributes: ofCensus,
  });
  const joined = joinCensus(before, frame !== undefined, survey.name, scanned);
  const { areas } = joined.loaded.direct;
  const plain = respondentsFor(read.respondents, joined.source);
  const respondents = withLogs(plain, logs);
  const notices = [...joined.loaded.notices, ...read.notices, ...scanned.notices];
  const counts = censusAreas(scanned, joined.inCensus, respondents, notices);
  const compared = compareCovariates(plain, survey.name, areas, {
    file: census.name,
    means: counts.plainMeans,
    sds: counts.sds,
  });
  const loaded: LoadedAreas = {
    ...joined.loaded,
    attribute(option, name) {
      const own = ofCensus.findIndex((request) => request.option === option && request.name === name);
      return own < 0 ? before.attribute(option, name) : scanned.frame.attribute(own, joined.inCensus, areas);
    },
    notices: [...notices, ...unusedCountNotices(census, options), ...compared.notices],
    inputs: [...inputs, inputOf("census", census, scanned.sha256)],
  };
  const units =
    options.units === undefined ? counts.units : unitsFor(loaded, options.units, [sampleSizes(respondents)]);
  requireRoomForSample(units, respondents, areas, survey.name, census);
  const ofFrameAlone = designFor(loaded, areaCovariates);
  const microdata = { respondents, means: counts.means, units, census: counts.census, covariateMeans: compared.means };
  return {
    loaded,
    design: modelsUnits ? ofFrameAlone : withMeans(ofFrameAlone, respondents, counts.means),
    units: asksForUnitModel(options) ? units.map(Math.ceil) : undefined,
    persons: counts.persons.map((persons, area) => (persons * units[area]) / counts.units[area]),
    unitModel: modelsUnits ? { microdata, scale } : undefined,
  };
}

/** What is to be predicted for one column of direct estimates. */
export function measureOf({ indicator = mean, lines = {}, factor = 1 }: DirectColumn): Measure {
  // The values have been divided by a line that is a column.
  const at = (line: ResolvedLine | undefined, none: number): number => (typeof line === "object" ? 1 : (line ?? none));
  return { indicator, below: at(lines.below, Infinity), above: at(lines.above, -Infinity), factor };
}

function has(table: Table | undefined, name: string): boolean {
  return table !== undefined && lookUpColumn(table, name) !== undefined;
}

/** The census takes the lookup's columns too, if it has the lookup's key and lacks its area or a covariate. */
function censusTable(table: Table, options: ResolvedEstimateOptions): Table {
  const { area = "", censusArea = area, covariates = [], lookup, lookupBy = options.cluster } = options;
  const isWhole = hasKeyColumns(table, censusArea) && covariates.every((name) => has(table, name));
  const census =
    lookup && lookupBy && !isWhole && hasKeyColumns(table, lookupBy) ? reshaped(table, options).table : table;
  if (options.censusArea === undefined)
    findKeyColumns(census, area, "area", ` (or, for the census alone, ${mention("censusArea")})`);
  return census;
}

/** With a column of lines the model is of each value over its line, which serves only indicators of that one line. */
function lineColumnOf(options: ResolvedEstimateOptions): { name: string; option: string } | undefined {
  const lines = linesOf(options);
  for (const option of SIDES) {
    const line = lines[option];
    if (typeof line !== "object" || !("column" in line)) continue;
    if (Object.keys(lines).length === 1 && indicatorsOf(options).every(usesLine)) return { name: line.column, option };
    throw new AreawiseError(
      "unsupported-combination",
      `With the column ${quoted(line.column)} as ${mention(option)}, a unit-level model predicts each value as a multiple of its line. It then takes no second line, and no indicator that has none. Ask for those in another run.`,
    );
  }
  return undefined;
}

/** A yes or a no has no normal errors, so it goes to the hierarchical model of the areas, unless that was ruled out. */
function requireModelOfAreas({ method, transform, shift, fit }: ResolvedEstimateOptions): true {
  if (method !== "nested-error" && transform === undefined && shift === undefined && fit === undefined) return true;
  throw new AreawiseError(
    "unsupported-combination",
    `Every value is a yes or a no, and a unit-level model predicts a census from numbers. Give the income or score itself with ${mention("below")}, or leave out ${mention("method")}, ${mention("fit")}, ${mention("transform")} and ${mention("shift")} to model the areas' rates on the census's means.`,
  );
}

function scaleOf(
  { transform, shift, census }: ResolvedEstimateOptions,
  { respondents, valueError }: ReadRespondents,
): ScaleRequest {
  // The mean of a transformed value is not the transform of a mean, so without a census there is one scale.
  if (census === undefined || transform === "none") return { transform: "none", shift };
  if (transform !== "log" && transform !== "box-cox" && shift === undefined) return {};
  const enough = Math.floor(-extent(respondents.values)[0]) + 1;
  const fault = valueError(
    (value) => value + (shift ?? 0) <= 0,
    (count) =>
      `is not above 0${shift ? ` even with ${shift} added` : ""}, as ${transform ? mention("transform", transform) : "a transformation"} needs; ${counted(count, "record is", "records are")} like it. Give a ${mention("shift")} of at least ${enough}, or leave out ${mention("transform")} and ${mention("shift")} so that the data choose both.`,
  );
  if (fault) throw fault;
  return { transform: transform as ScaleRequest["transform"], shift };
}

/** The design with the census's means of the units' covariates before the frame's own covariates. */
function withMeans({ names, columns }: Design, respondents: Respondents, means: Float64Array): Design {
  const size = respondents.names.length;
  const ofUnits = respondents.names.map((_, j) => {
    const covariate = respondents.covariates.find(({ column }) => column === j);
    return tabulate(
      columns[0].length,
      (area) => means[area * size + j] + (covariate?.kind === "number" ? covariate.centre : 0),
    );
  });
  return {
    names: [names[0], ...respondents.names, ...names.slice(1)],
    columns: [columns[0], ...ofUnits, ...columns.slice(1)],
  };
}
