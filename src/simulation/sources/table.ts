import { requestsFor } from "../../analysis/study/area-columns.js";
import { checkedNumbers, type LoadedAreas, levelsOf } from "../../analysis/study/load-areas.js";
import { itsColumns, lookUpColumn } from "../../io/table/columns.js";
import { tableFrom } from "../../io/table/memory.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { filled, indicesWhere, sum } from "../../numerics/vectors.js";
import { optionError } from "../../options/declare.js";
import { levelColumn, levelValue } from "../../options/levels.js";
import { readAreaRows } from "../../survey/areas/area-rows.js";
import type { Survey } from "../experiment.js";
import { MOST_INTERVIEWS } from "../sampling/allocation.js";
import { framed, frameFor } from "./framed.js";
import type { Source, SourceOptions, Wants } from "./source.js";

/** A table with each area's true value. */
export function tableSource(table: Table, options: SourceOptions, wants: Wants): Source {
  const { area = "area", truth: truthName = "truth", spread, se, percent } = options;
  const tables = [table, ...(options.frame ? [tableFrom(options.frame, "the frame")] : [])];
  const has = (name: string): boolean => tables.some((source) => lookUpColumn(source, name) !== undefined);
  if (options.truth === undefined && !has(truthName)) {
    throw new AreawiseError(
      "missing-option",
      `Say which column of ${table.name} holds the true values, with ${mention("truth", "COL")}. For the output of estimate that is ${mention("truth", "estimate")}. ${itsColumns(table)}`,
    );
  }
  const sizeName = options.size ?? (wants.sizes && has("n") ? "n" : undefined);
  if (sizeName === undefined && wants.sizes && se === undefined)
    throw new AreawiseError(
      "missing-option",
      `Say which column of ${table.name} holds the areas' sample sizes, with ${mention("size", "COL")}. ${itsColumns(table)}`,
    );
  const unusedSizes = sizeName === undefined && has("n") ? "n" : undefined;
  const wanted = [
    ...requestsFor("text", "size", unusedSizes),
    ...requestsFor("number", "size", sizeName),
    ...requestsFor("number", "spread", levelColumn(spread)),
    ...requestsFor("number", "se", se),
    ...wants.columns,
  ];
  const frame = frameFor(options, wanted, table);
  const requests = [
    ...requestsFor("number", "truth", truthName),
    ...wanted.filter((one) => !frame?.requests.includes(one)),
  ];
  const rows = readAreaRows(table, {
    area,
    where: options.where,
    whereOption: "where",
    keepTotals: options.keepTotals,
    keepCodes: options.keepCodes,
    knownTotals: frame?.rows.totals,
    measures: [],
    attributes: requests,
  });
  const { loaded } = framed(table, rows, frame, { rows, requests });

  const notices = shrunkenNotice(table, truthName);
  const attribute = loaded.attribute("truth", truthName);
  const truth = levelsOf(
    attribute,
    percent,
    `gives no true value. Fill it in, or leave the area out with ${mention("where")}.`,
  );
  const isRate = (spread ?? se) === undefined || percent === true || attribute.percent;
  const rateScale = isRate ? (percent ? 100 : 1) : undefined;
  const stray = truth.findIndex((value) => rateScale !== undefined && (value < 0 || value > rateScale));
  if (stray >= 0) {
    const cure = percent
      ? `Correct it, or for a mean leave ${mention("percent")} out and`
      : `For percentages add ${mention("percent")}; for a mean`;
    throw attribute.error(
      stray,
      `is not a rate from 0 to ${rateScale}. ${cure} give ${mention("spread")} or ${mention("se")}.`,
    );
  }
  // The output of estimate has a column n even where it knows no sizes.
  const isBlank = (name: string): boolean => loaded.attribute("size", name).numbers?.every(Number.isNaN) === true;
  const size =
    sizeName === undefined || (se !== undefined && options.size === undefined && isBlank(sizeName))
      ? undefined
      : sizesOf(loaded, sizeName, notices);
  const survey = surveyOf(loaded, options, size, notices);
  return {
    kind: "table",
    presentSizes: unusedSizes && loaded.attribute("size", unusedSizes).texts?.map(Number),
    loaded,
    truth,
    rateScale,
    binomial: survey.kind === "counts",
    survey,
    components: [],
    notices,
  };
}

export function sizesOf(loaded: LoadedAreas, name: string, notices: Notice[]): Float64Array {
  const given = checkedNumbers(
    loaded.attribute("size", name),
    (n) => n === 0 || (n >= 1 && n <= MOST_INTERVIEWS),
    "is no sample size. Give the number of respondents, at most a thousand million, or 0 for an unsampled area.",
  );
  const areas = indicesWhere(given.length, (area) => Math.abs(given[area] - Math.round(given[area])) > 1e-6);
  if (areas.length > 0) {
    const message = `${counted(areas.length, "sample size was", "sample sizes were")} rounded to a whole number.`;
    notices.push({ code: "sizes-rounded", message, areas });
  }
  return given.map(Math.round);
}

function surveyOf(
  loaded: LoadedAreas,
  options: SourceOptions,
  known: Float64Array | undefined,
  notices: Notice[],
): Survey {
  const { spread, se, percent } = options;
  const size = known ?? new Float64Array(loaded.shown.length);
  const onScale = (key: string, name: string, holds: (value: number) => boolean, complaint: string): Float64Array => {
    const attribute = loaded.attribute(key, name);
    return checkedNumbers(attribute, holds, complaint).map((value) =>
      attribute.percent && !percent ? value / 100 : value,
    );
  };
  if (se !== undefined) {
    const given = onScale(
      "se",
      se,
      (value) => !(value < 0),
      "is a negative standard error. Correct it, or leave it empty.",
    );
    return { kind: "estimates", size: known, se: completed(given, known, se, notices) };
  }
  if (spread === undefined) return { kind: "counts", size };
  const fixed = levelValue(spread, percent);
  if (fixed !== undefined && !(fixed > 0)) throw optionError("spread", spread, "a number above 0, or a column");
  const complaint = "is no standard deviation. Every area needs one above 0.";
  return {
    kind: "means",
    size,
    spread:
      fixed === undefined
        ? onScale("spread", String(spread), (value) => value > 0, complaint)
        : filled(size.length, fixed),
  };
}

/** The standard deviation of one answer that standard errors imply, pooled over the areas that have one. */
export function pooledSpread(se: Float64Array, size: Float64Array): number {
  const weights = size.map((n, area) => (se[area] > 0 ? n : 0));
  return Math.sqrt(sum(weights.map((n, area) => n * n * se[area] ** 2)) / sum(weights));
}

/** A standard error that is 0 or missing in a sampled area is not certainty. */
function completed(se: Float64Array, size: Float64Array | undefined, name: string, notices: Notice[]): Float64Array {
  if (!se.some((value, area) => value > 0 && size?.[area] !== 0))
    throw new AreawiseError(
      "invalid-value",
      `No sampled area has a standard error above 0 in ${quoted(name)}. Check ${mention("se")}.`,
      { column: name },
    );
  const areas = indicesWhere(se.length, (area) => !(se[area] > 0) && size?.[area] !== 0);
  if (areas.length > 0) {
    const remedy = size ? "the pooled variance was used there" : "no sample is drawn there";
    const message = `${counted(areas.length, "area has", "areas have")} a standard error that is 0 or missing; ${remedy}.`;
    notices.push({ code: size ? "pooled-variance" : "no-usable-variance", message, areas });
  }
  const pooled = size ? pooledSpread(se, size) : NaN;
  return se.map((value, area) => (size?.[area] === 0 ? NaN : value || pooled / Math.sqrt(size?.[area] ?? 1)));
}

function shrunkenNotice(table: Table, truthName: string): Notice[] {
  if (truthName.trim().toLowerCase() !== "estimate" || lookUpColumn(table, "shrinkage") === undefined) return [];
  const message =
    "The true values here are a model's estimates. Those are shrunken, so they understate the spread between areas, which flatters the methods that shrink and can hide areas in need.";
  return [{ code: "shrunken-truth", message }];
}
