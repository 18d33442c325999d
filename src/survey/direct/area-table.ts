import { findColumn, type NumberColumn } from "../../io/table/columns.js";
import { lookAlikeNotice } from "../../io/table/join.js";
import type { Table } from "../../io/table/table.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere } from "../../numerics/vectors.js";
import { type AreaRows, type AreaRowsRequest, type AttributeRequest, readAreaRows } from "../areas/area-rows.js";
import type { KeyColumns } from "../areas/key.js";
import { requireFewRounds } from "../rounds/periods.js";
import { type DirectColumn, type DirectEstimates, requireFewComponents, sortedOrder } from "./direct.js";
import { type GivenVariances, givenVariances, type PrecisionOptions, proportionVariances } from "./given-variances.js";
import { type Cells, cellsOf, MEASURES, type Measure, type MeasureReader } from "./measure-cells.js";
import { fillInBounds, fillInVariances, withoutStandIns } from "./open-ended.js";

/** The columns of a table with one row for each area: an estimate with its precision, or counts. */
export interface AreaTableDesign
  extends KeyColumns,
    PrecisionOptions,
    Pick<AreaRowsRequest, "where" | "knownTotals" | "period">,
    Partial<Record<Measure, string>> {
  missing?: readonly string[];
}

export function estimatesFromAreaTable(
  table: Table,
  design: AreaTableDesign,
  attributes: readonly AttributeRequest[] = [],
): { direct: DirectEstimates; rows: AreaRows } {
  const measures = MEASURES.filter((measure) => design[measure] !== undefined);
  const columns = measures.map((measure) => findColumn(table, design[measure] ?? "", measure));
  const rows = readAreaRows(table, {
    ...design,
    whereOption: "where",
    measures: measures.map((option, i) => ({
      option,
      column: columns[i],
      missing: option === "size" ? undefined : design.missing,
      margin: option === "moe" || option === "denominatorMoe",
    })),
    attributes,
  });
  if (design.period === undefined) requireFewComponents(rows.groups.length);
  else requireFewRounds(rows.groups.length, { file: table.name, column: design.period });
  const groups = Array.from(sortedOrder(rows.groups.map(({ name }) => name)), (group) => rows.groups[group]);
  const notices = [...rows.notices];
  // An area that is spelt in another way in one round, or for one subpopulation, would be split in two.
  const lookAlikes = groups.length > 1 ? lookAlikeNotice(rows.areas, table.name, design.area) : undefined;
  if (lookAlikes) notices.push(lookAlikes);
  const direct = groups.map((group) => {
    const cells = columns.map((column, field) => cellsOf(rows, column, rows.measures[field], group.rows));
    notices.push(...markNotices(rows.measures, group));
    const column = columnOf((measure) => cells[measures.indexOf(measure)], design, notices);
    return { ...column, name: group.name || table.columns[columns[0]] };
  });
  return { direct: { areas: rows.areas, labels: rows.labels, columns: direct, notices, sha256: rows.sha256 }, rows };
}

/** The areas' estimates on the result's scale, with their variances if the table states them. */
interface Figures {
  estimate: Float64Array;
  given: GivenVariances | undefined;
  isRate: boolean;
  /** The areas whose estimate is only a bound. */
  openEnded?: number[];
}

function columnOf(read: MeasureReader, design: AreaTableDesign, notices: Notice[]): Omit<DirectColumn, "name"> {
  const [size, count, denominator] = [read("size"), read("count"), read("denominator")];
  size?.require(
    (n) => n === 0 || n >= 1,
    () => "is no sample size. Give the number of respondents, or 0 for an unsampled area.",
  );
  const cells = count ?? read("estimate");
  if (!cells) throw new Error("An area table needs an estimate or a count.");
  cells.require(
    (_, area) => cells.exact[area] === 0,
    () => "was read from a sign that belongs in a margin of error. Check that this is the column of estimates.",
  );
  const scale = design.percent ? 100 : 1;
  const {
    estimate,
    given,
    isRate,
    openEnded = [],
  }: Figures = count
    ? { estimate: sharesOf(count, size, scale, "size"), given: undefined, isRate: true }
    : denominator
      ? overDenominator(cells, denominator, read, design, notices)
      : asPublished(cells, read, design, notices);
  const base = count ? size : denominator;
  if (base) notices.push(...unusedCountNotice(cells, base));
  if (size && !count) {
    const complaint = (area: number): string =>
      `is an estimate, but its sample size is ${Number.isNaN(size.values[area]) ? "missing" : 0}. Give the size, or leave the estimate empty.`;
    cells.require((_, area) => size.values[area] > 0 || Number.isNaN(estimate[area]), complaint);
  }
  const respondents = size?.values.map((n) => n || 0);
  const variance =
    given?.values ??
    estimate.map((rate, area) =>
      (respondents?.[area] ?? 0) > 1 ? (rate * (scale - rate)) / ((respondents?.[area] ?? 0) - 1) : NaN,
    );
  const whole = { estimate, variance: variance.map((value, area) => (Number.isNaN(estimate[area]) ? NaN : value)) };
  return {
    ...(openEnded.length === 0 ? whole : { ...withoutStandIns(whole, openEnded, cells), withBounds: whole }),
    varianceIsGiven: given !== undefined,
    exact: given?.exact ?? cells.exact,
    sizes: respondents && {
      respondents,
      effective: respondents,
      weight: respondents,
      withinVariance: variance.map((value, area) => value * respondents[area]),
    },
    rateScale: isRate ? scale : undefined,
    binomial: !given,
  };
}

function asPublished(cells: Cells, read: MeasureReader, design: AreaTableDesign, notices: Notice[]): Figures {
  const scale = design.percent ? 100 : 1;
  const factor = cells.percent && !design.percent ? 0.01 : 1;
  fillInBounds(cells);
  const given = givenVariances(read, design, cells, factor, notices);
  const openEnded = fillInVariances(cells, given, notices);
  const isRate = !given || design.percent === true || cells.percent;
  if (isRate) {
    const cure =
      design.percent || cells.percent
        ? `Correct it, or give it as a plain number without ${mention("percent")}.`
        : `For percentages add ${mention("percent")}; for a mean give ${mention("se")}.`;
    cells.require(
      (value) => value >= 0 && value * factor <= scale,
      (area) =>
        `is not a rate from 0 to ${scale / factor}. ${cells.values[area] <= -1 ? `If it is a code, name it in ${mention("missing")}. ` : ""}${cure}`,
    );
  }
  return { estimate: cells.values.map((value) => value * factor), given, isRate, openEnded };
}

/** An estimated count over the estimated total that it is part of. */
function overDenominator(
  count: Cells,
  denominator: Cells,
  read: MeasureReader,
  design: AreaTableDesign,
  notices: Notice[],
): Figures {
  count.require(
    () => !count.percent,
    () => `has a percent sign, but with ${mention("denominator")} the estimate is a count. Leave that option out.`,
  );
  const estimate = sharesOf(count, denominator, design.percent ? 100 : 1, "denominator");
  const ofCount = givenVariances(read, design, count, 1, notices);
  const given = ofCount && proportionVariances(count, ofCount, denominator, read("denominatorMoe"), design);
  return { estimate, given, isRate: true };
}

/** Counts over their sample sizes or their denominators. 0 over 0 is missing. */
function sharesOf(count: Cells, whole: Cells | undefined, scale: number, option: "size" | "denominator"): Float64Array {
  const [countOption, noun] = option === "size" ? ["count", "sample size"] : ["estimate", "denominator"];
  count.require(
    (value) => value >= 0,
    () => "is a negative count. Correct it, or leave it empty.",
  );
  count.require(
    (value, area) => !(value > (whole?.values[area] ?? 0)),
    (area) =>
      `is a count above its ${noun}, ${whole?.values[area]}. Correct it, or check that ${mention(countOption)} and ${mention(option)} are not swapped.`,
  );
  return count.values.map((value, area) => (scale * value) / (whole?.values[area] ?? NaN));
}

/** In an earlier round, nothing else would show that such a count was left out. */
function unusedCountNotice(count: Cells, base: Cells): Notice[] {
  const areas = indicesWhere(count.values.length, (area) => count.values[area] > 0 && Number.isNaN(base.values[area]));
  if (areas.length === 0) return [];
  const message = `${base.title} is empty for ${counted(areas.length, "area")} with a count, and a count cannot be used without it. Fill it in, or leave the count empty too.`;
  return [{ code: "count-without-base", message, areas }];
}

/** Publishers' signs become notes on their areas. */
function markNotices(measures: readonly NumberColumn[], { name, rows }: AreaRows["groups"][number]): Notice[] {
  const byNote = new Map<string, Set<number>>();
  for (const { marks } of measures) {
    for (let area = 0; marks.size > 0 && area < rows.length; area++) {
      const note = marks.get(rows[area])?.note;
      if (note !== undefined) byNote.set(note, (byNote.get(note) ?? new Set<number>()).add(area));
    }
  }
  return [...byNote].map(([note, areas]) => ({
    code: "publisher-mark",
    message: `${counted(areas.size, "area carries", "areas carry")} the publisher's mark ${note}${name && ` in ${quoted(name)}`}.`,
    areas: [...areas],
    note: name ? `${name}: ${note}` : note,
  }));
}
