import { findColumn } from "../../io/table/columns.js";
import { type TableData, tableFrom } from "../../io/table/memory.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import type { Design } from "../../models/design.js";
import { pick } from "../../numerics/vectors.js";
import type { AreaRows, Attribute, AttributeRequest } from "../../survey/areas/area-rows.js";
import { listAreas } from "../../survey/areas/frame.js";
import { type DirectEstimates, rearranged } from "../../survey/direct/direct.js";
import { cellsOfRecords, cellsOfTable } from "../../survey/rounds/cells.js";
import { type Periods, periodsOf } from "../../survey/rounds/periods.js";
import { designFor } from "../study/area-columns.js";
import { type LoadedAreas, type LoadOptions, readSources, type Sources } from "../study/load-areas.js";
import { borrowingNotices, type CellAttribute, cellAttribute, nearestCell } from "./cell-attributes.js";

/** A repeated survey and its frame, joined. Every area has a cell for every round, whether or not it was sampled then. */
export interface LoadedRounds extends Omit<Periods, "find" | "notices"> {
  column: string;
  at: number;
  /** The round `at`, as the rest of the analysis sees it. */
  current: LoadedAreas;
  /** The same with a cell in place of each area. */
  cells: LoadedAreas;
  /** The covariates of the cells, and of the areas in the round `at`. A category may be found in other rounds only. */
  designs: { cells: Design; current: Design };
  /** One round's direct estimates. */
  directIn(round: number): DirectEstimates;
  /** For each cell: the cell from which it has its value of this covariate. */
  donorsOf(covariate: string): Int32Array | undefined;
}

/** The model needs these columns in every round, and the others only in the round that is reported. */
const OF_EVERY_ROUND = ["covariates", "units"];

export function loadRounds(
  data: TableData,
  options: LoadOptions & { period: string; at?: string; covariates?: readonly string[] },
  requests: readonly AttributeRequest[],
): LoadedRounds {
  const sources = readByRound(data, options, requests);
  const { table, frame, rows } = sources;
  const column = table.columns[findColumn(table, options.period, "period")];
  const survey = rows
    ? cellsOfTable(sources.direct, rows, options.count ?? options.estimate ?? "")
    : cellsOfRecords(sources.direct);
  const labels = survey.periods.map(({ name }) => name);
  const periods = periodsOf(
    labels,
    { file: table.name, column },
    survey.periods.map(({ code }) => code),
  );
  const { names, times, unit } = periods;
  const at = roundAt(periods, options.at);
  const list = listAreas(
    { ...survey.direct, areas: survey.areas, labels: survey.labels },
    table.name,
    frame,
    rows?.totals,
  );
  const { codes, shown } = list;

  const everyCell = new Int32Array(codes.length * names.length).map((_, cell) => cell);
  const [areaOf, roundOf] = [(cell: number) => Math.floor(cell / names.length), (cell: number) => cell % names.length];
  const cellsIn = (round: number): Int32Array => Int32Array.from(codes, (_, area) => area * names.length + round);
  const byCell = (ofRound: readonly (Int32Array | undefined)[], places: Int32Array): Int32Array =>
    everyCell.map((cell) => ofRound[roundOf(cell)]?.[places[areaOf(cell)]] ?? -1);
  const entries = byCell(
    names.map((name) => survey.entries[labels.indexOf(name)]),
    list.inSample,
  );
  const cellCodes = Array.from(everyCell, (cell) => `${codes[areaOf(cell)]} in ${names[roundOf(cell)]}`);
  const direct = rearranged(survey.direct, cellCodes, entries);
  const isSampled = (cell: number): boolean => direct.columns.some(({ estimate }) => !Number.isNaN(estimate[cell]));
  const empty = names.find((_, round) => !cellsIn(round).some(isSampled));
  if (empty !== undefined) {
    const message = `${table.name}: no area has an estimate in the round ${quoted(empty)}. Leave it out with ${mention("where", `${column}!=${empty}`)}.`;
    throw new AreawiseError("too-few-areas", message, { file: table.name, column, value: empty });
  }

  const attributesOf = (source: AreaRows | undefined, asked: AttributeRequest[], places: Int32Array): Found[] => {
    if (!source) return [];
    const cellRows = byCell(rowsByRound(source, periods), places);
    return asked.map((request, index) => {
      // A sampled cell's covariate would bend the fit, so it is never guessed.
      const mayBorrow = (cell: number): boolean => request.option !== "covariates" || !isSampled(cell);
      return { ...request, ...cellAttribute(source.attributeOfRows.bind(null, index), cellRows, times, mayBorrow) };
    });
  };
  const found = [
    ...attributesOf(frame, sources.ofFrame, list.inFrame),
    ...attributesOf(rows, sources.ofTable, list.inSample),
  ];
  const find = (option: string, name: string): Found | undefined =>
    found.find((one) => one.option === option && one.name === name);
  const attributeIn =
    (cells: Int32Array, shownAs: readonly string[]) =>
    (option: string, name: string): Attribute => {
      const surveyed = (cell: number): string =>
        survey.direct.areas[entries[nearestCell(cell, times, (other) => entries[other] >= 0)]];
      return (
        find(option, name)?.at(cells, shownAs) ?? sources.recorded(option, name, Array.from(cells, surveyed), shownAs)
      );
    };
  const ofCells = [
    ...direct.notices,
    ...found.flatMap((one) =>
      borrowingNotices(one.name, one, (cell) => OF_EVERY_ROUND.includes(one.option) || roundOf(cell) === at),
    ),
  ];
  const areaLabels = survey.labels
    ? Array.from(list.inSample, (place) => survey.labels?.[place])
    : frame?.labels && Array.from(list.inFrame, (place) => frame.labels?.[place]);
  const directIn = (round: number): DirectEstimates => ({
    ...rearranged({ ...direct, notices: [] }, codes, cellsIn(round)),
    labels: areaLabels,
  });
  const shared = { noisy: sources.noisy, inputs: sources.inputs };
  const cells = { ...shared, direct, shown: everyCell, attribute: attributeIn(everyCell, cellCodes), notices: [] };
  const design = designFor(cells, options.covariates);
  return {
    column,
    names,
    times,
    unit,
    at,
    current: {
      ...shared,
      direct: directIn(at),
      shown,
      attribute: attributeIn(cellsIn(at), codes),
      notices: [
        ...periods.notices,
        ...ofCells.flatMap((notice) => ofAreas(notice, names.length, at)),
        ...(frame?.notices ?? []),
        ...list.notices,
      ],
    },
    cells,
    designs: { cells: design, current: designAt(design, cellsIn(at)) },
    directIn,
    donorsOf: (covariate) => find("covariates", covariate)?.donors,
  };
}

function designAt({ names, columns, errors }: Design, cells: Int32Array): Design {
  return {
    names,
    columns: columns.map((values) => pick(values, cells)),
    errors: errors?.map((values) => values && pick(values, cells)),
  };
}

type Found = AttributeRequest & CellAttribute;

/** A table of areas has its rounds as subpopulations. Among records each round is a survey with strata of its own. */
function readByRound(
  data: TableData,
  options: LoadOptions & { period: string },
  requests: readonly AttributeRequest[],
): Sources {
  const { period, area, strata, frameArea = area } = options;
  const table = tableFrom(data, "the data");
  if (options.lookup === undefined) findColumn(table, period, "period");
  if (!options.value) return readSources(table, { ...options, by: period }, requests);
  const ownStrata = options.replicates ? undefined : strata === undefined ? period : `${period},${strata}`;
  return readSources(table, { ...options, area: `${period},${area}`, frameArea, strata: ownStrata }, requests);
}

function roundAt({ names, find }: Periods, label: string | undefined): number {
  const round = label === undefined ? names.length - 1 : find(label);
  if (round >= 0) return round;
  throw new AreawiseError(
    "invalid-option",
    `${mention("at")} cannot be ${quoted(label ?? "")}. It takes one of the rounds ${listed(names, 12)}.`,
  );
}

/** Each round's row for each area. A frame without several periods holds for every round. */
function rowsByRound({ table, groups }: AreaRows, { names, find }: Periods): (Int32Array | undefined)[] {
  if (groups.length === 1) return names.map(() => groups[0].rows);
  const rounds = groups.map(({ name }) => find(name));
  const repeated = rounds.findIndex((round, k) => round >= 0 && rounds.indexOf(round) < k);
  if (repeated < 0 && rounds.some((round) => round >= 0))
    return names.map((_, round) => groups[rounds.indexOf(round)]?.rows);
  const problem =
    repeated < 0
      ? `has the periods ${listed(groups.map(({ name }) => name))}, and the survey has ${listed(names)}. Spell them alike, or pick one for all rounds with ${mention("frameWhere")}`
      : `spells the round ${quoted(names[rounds[repeated]])} in two ways. Spell it in one`;
  throw new AreawiseError("invalid-value", `${table.name} ${problem}.`, { file: table.name });
}

/** A notice about cells, as a warning about their areas and a note on those that it concerns in the round `at`. */
function ofAreas({ areas: cells, note, ...notice }: Notice, rounds: number, at: number): Notice[] {
  if (!cells) return [notice];
  const areaOf = (cell: number): number => Math.floor(cell / rounds);
  return [
    { ...notice, areas: [...new Set(cells.map(areaOf))] },
    { code: notice.code, message: "", note, areas: cells.filter((cell) => cell % rounds === at).map(areaOf) },
  ];
}
