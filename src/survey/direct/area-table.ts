import { findColumn, type NumberColumn } from "../../io/table/columns.js";
import { cellError, type Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { extent, median, pick } from "../../numerics/vectors.js";
import { type AreaRows, type AttributeRequest, readAreaRows } from "../areas/area-rows.js";
import { type DirectColumn, type DirectEstimates, requireFewComponents, sortedOrder } from "./direct.js";

const MEASURES = ["estimate", "count", "size", "se", "variance", "cv", "moe"] as const;
type Measure = (typeof MEASURES)[number];

/** The columns of a table with one row for each area: an estimate with its precision, or counts. */
export interface AreaTableDesign extends Partial<Record<Measure, string>> {
  area: string;
  by?: string;
  moeLevel?: 90 | 95 | 99;
  cvPercent?: boolean;
  where?: readonly string[];
  missing?: readonly string[];
  percent?: boolean;
}

/** Publishers multiply by these rounded quantiles, so dividing by them gives their standard errors back. */
const MARGIN_FACTORS = { 90: 1.645, 95: 1.96, 99: 2.576 };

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
    measures: columns.map((column, i) => ({ column, missing: measures[i] === "size" ? undefined : design.missing })),
    attributes,
  });
  requireFewComponents(rows.groups.length);
  const groups = Array.from(sortedOrder(rows.groups.map(({ name }) => name)), (group) => rows.groups[group]);
  const notices = [...rows.notices];
  const direct = groups.map((group) => {
    const read = (measure: Measure): Cells | undefined => {
      const field = measures.indexOf(measure);
      return field < 0 ? undefined : cellsOf(rows, columns[field], rows.measures[field], group.rows);
    };
    notices.push(...markNotices(rows.measures, group));
    const column = columnOf(read, design);
    return { ...column, name: group.name || table.columns[columns[0]] };
  });
  return { direct: { areas: rows.areas, labels: rows.labels, columns: direct, notices, sha256: rows.sha256 }, rows };
}

/** One measure's cells, by area. */
interface Cells {
  values: Float64Array;
  percent: boolean;
  /** Names the file and column, to begin a message about all the cells. */
  title: string;
  /** 1 where the publisher's sign says that there is no sampling error. */
  exact: Float64Array;
  /** Throws for the first area whose value fails. */
  require(holds: (value: number, area: number) => boolean, complaint: (area: number) => string): void;
}

function cellsOf(
  { table, positions }: AreaRows,
  column: number,
  { values: all, percent, marks }: NumberColumn,
  rows: Int32Array,
): Cells {
  const values = pick(all, rows);
  return {
    values,
    percent,
    title: `${table.name}, column ${quoted(table.columns[column])}`,
    exact:
      marks.size === 0
        ? new Float64Array(rows.length)
        : Float64Array.from(rows, (row) => Number(marks.get(row)?.kind === "no-sampling-error")),
    require(holds, complaint) {
      for (let area = 0; area < values.length; area++) {
        if (Number.isNaN(values[area]) || holds(values[area], area)) continue;
        throw cellError(
          table,
          { position: positions[rows[area]], column, value: String(values[area]) },
          complaint(area),
        );
      }
    },
  };
}

type Reader = (measure: Measure) => Cells | undefined;

function columnOf(read: Reader, design: AreaTableDesign): Omit<DirectColumn, "name"> {
  const [size, count] = [read("size"), read("count")];
  size?.require(
    (n) => n === 0 || n >= 1,
    () => "is no sample size. Give the number of respondents, or 0 for an unsampled area.",
  );
  const figures = count ?? read("estimate");
  if (!figures) throw new Error("An area table needs an estimate or a count.");
  figures.require(
    (_, area) => figures.exact[area] === 0,
    () => "was read from a sign that belongs in a margin of error. Check that this is the column of estimates.",
  );
  const scale = design.percent ? 100 : 1;
  const factor = figures.percent && !design.percent ? 0.01 : 1;
  if (count) {
    count.require(
      (value) => value >= 0,
      () => "is a negative count. Correct it, or leave it empty.",
    );
    count.require(
      (value, area) => !(value > (size?.values[area] ?? 0)),
      (area) =>
        `is a count above its sample size, ${size?.values[area]}. Correct it, or check that ${mention("count")} and ${mention("size")} are not swapped.`,
    );
  }
  const estimate = count
    ? count.values.map((value, area) => (scale * value) / (size?.values[area] ?? NaN))
    : figures.values.map((value) => value * factor);
  const given = givenVariances(read, design, figures, factor);
  const isRate = !given || design.percent === true || figures.percent;
  if (isRate && !count) {
    const cure =
      design.percent || figures.percent
        ? `Correct it, or give it as a plain number without ${mention("percent")}.`
        : `For percentages add ${mention("percent")}; for a mean give ${mention("se")}.`;
    figures.require(
      (value) => value >= 0 && value * factor <= scale,
      () => `is not a rate from 0 to ${scale / factor}. ${cure}`,
    );
  }
  if (size && !count) {
    const complaint = (area: number): string =>
      `is an estimate, but its sample size is ${Number.isNaN(size.values[area]) ? "missing" : 0}. Give the size, or leave the estimate empty.`;
    figures.require((_, area) => size.values[area] > 0, complaint);
  }
  const respondents = size?.values.map((n) => n || 0);
  const variance =
    given?.values ??
    estimate.map((rate, area) =>
      (respondents?.[area] ?? 0) > 1 ? (rate * (scale - rate)) / ((respondents?.[area] ?? 0) - 1) : NaN,
    );
  return {
    estimate,
    variance: variance.map((value, area) => (Number.isNaN(estimate[area]) ? NaN : value)),
    varianceIsGiven: given !== undefined,
    exact: given?.exact ?? figures.exact,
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

function givenVariances(
  read: Reader,
  design: AreaTableDesign,
  estimate: Cells,
  factor: number,
): Pick<Cells, "values" | "exact"> | undefined {
  const measure = (["se", "variance", "cv", "moe"] as const).find((name) => design[name] !== undefined);
  const cells = measure && read(measure);
  if (!measure || !cells) return undefined;
  const noun = { se: "standard error", variance: "variance", cv: "coefficient of variation", moe: "margin of error" }[
    measure
  ];
  cells.require(
    (value) => value >= 0,
    () => `is a negative ${noun}. Correct it, or leave it empty, or list it in ${mention("missing")} if it is a code.`,
  );
  if (measure === "cv") {
    const inPercent = cells.percent || design.cvPercent === true;
    if (!inPercent && design.cvPercent === undefined && median(cells.values) > 1) {
      throw new AreawiseError(
        "ambiguous-input",
        `${cells.title}: most coefficients of variation exceed 1, as percentages would. Add ${mention("cvPercent")} if they are, or ${mention("cvPercent", false)} if not.`,
      );
    }
    const values = cells.values.map((cv, area) => (cv * (inPercent ? 0.01 : 1) * estimate.values[area] * factor) ** 2);
    return { values, exact: cells.exact };
  }
  if (cells.percent !== estimate.percent && !design.percent && extent(cells.values)[1] > 0) {
    throw new AreawiseError(
      "ambiguous-input",
      `${(cells.percent ? cells : estimate).title} has percent signs, but ${(cells.percent ? estimate : cells).title} has none, so their units are unclear. Add ${mention("percent")} if both are in percentage points.`,
    );
  }
  const divisor = measure === "moe" ? MARGIN_FACTORS[design.moeLevel ?? 95] : 1;
  const values = cells.values.map((value) =>
    measure === "variance" ? value * factor * factor : ((value * factor) / divisor) ** 2,
  );
  return { values, exact: cells.exact };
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
