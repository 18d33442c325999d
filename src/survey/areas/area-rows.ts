import { findColumn, type NumberColumn, readColumns, type WholeColumns } from "../../io/table/columns.js";
import { cellError, type NumberRequest, type Table, type TextColumn } from "../../io/table/table.js";
import { AreawiseError, type ErrorCode } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere, pick } from "../../numerics/vectors.js";
import { Selection } from "./selection.js";

/** A column that says something about each area: its population, a covariate, its name. */
export interface AttributeRequest {
  name: string;
  /** The key of the option that names the column. */
  key: string;
  /** `either` is numbers or categories, as the cells show. */
  kind: "number" | "text" | "either";
}

/** One value for each area: `numbers` or `texts`, with NaN and null for missing. */
export interface Attribute {
  name: string;
  numbers?: Float64Array;
  texts?: (string | null)[];
  /** Its cells carried percent signs. */
  percent: boolean;
  /** An error about one area's cell. */
  error(area: number, complaint: string, code?: ErrorCode): AreawiseError;
}

export interface AreaRowsRequest {
  area: string;
  areaKey: string;
  by?: string;
  where?: readonly string[];
  /** Absent where no option filters this table. */
  whereKey?: string;
  measures: readonly NumberRequest[];
  attributes: readonly AttributeRequest[];
}

/** A table with one row for each area, or for each subpopulation of each area. */
export interface AreaRows {
  table: Table;
  /** In the file's order. */
  areas: string[];
  labels: (string | undefined)[] | undefined;
  /** One nameless group without `by`. */
  groups: { name: string; rows: Int32Array }[];
  measures: NumberColumn[];
  positions: Float64Array;
  /** The attribute asked for in place `request`, for a list of areas given by their positions here; -1 is absent. */
  attribute(request: number, source: Int32Array, codes: readonly string[]): Attribute;
  notices: Notice[];
  sha256: string | null;
}

export function readAreaRows(table: Table, request: AreaRowsRequest): AreaRows {
  const selection = new Selection(table, request.where, request.whereKey);
  const asked = { numbers: [...request.measures], texts: [...selection.columns], either: [] as number[] };
  const areaColumn = findColumn(table, request.area, request.areaKey);
  const areaField = asked.texts.push(areaColumn) - 1;
  const byColumn = request.by === undefined ? undefined : findColumn(table, request.by, "by");
  const byField = byColumn === undefined ? undefined : asked.texts.push(byColumn) - 1;
  const fields = request.attributes.map(({ name, key, kind }) => {
    const column = findColumn(table, name, key);
    const length =
      kind === "number"
        ? asked.numbers.push({ column })
        : kind === "text"
          ? asked.texts.push(column)
          : asked.either.push(column);
    return { column, kind, field: length - 1 };
  });
  const whole = readColumns(table, asked);
  const { positions, texts } = whole;
  const kept = indicesWhere(whole.rows, (row) => selection.keeps(texts, row));
  selection.requireMatches(texts, kept.length);

  const codesOf = (column: number, field: number, what: string): Numbering => {
    const empty = kept.find((row) => texts[field].codes[row] < 0);
    if (empty === undefined) return numberLevels(texts[field], kept);
    const cure = `Fill it in, or leave such rows out with ${filterOf(request, `${table.columns[column]}!=`)}.`;
    throw cellError(table, { position: positions[empty], column, value: "" }, `names no ${what}. ${cure}`);
  };
  const areas = codesOf(areaColumn, areaField, "area");
  const groups =
    byColumn === undefined || byField === undefined ? undefined : codesOf(byColumn, byField, "subpopulation");
  const rowsOf = (groups?.levels ?? [""]).map(() => new Int32Array(areas.levels.length).fill(-1));
  const firstRow = new Int32Array(areas.levels.length).fill(-1);
  for (let i = 0; i < kept.length; i++) {
    const area = areas.numbers[i];
    const rows = rowsOf[groups ? groups.numbers[i] : 0];
    if (rows[area] >= 0) {
      const cure = `Keep one row for each area, for instance with ${filterOf(request)}${request.whereKey === "where" ? `; for respondents' records use ${mention("value")}` : ""}.`;
      const cell = { position: positions[kept[i]], column: areaColumn, value: areas.levels[area] };
      throw cellError(
        table,
        cell,
        `is repeated: that area is also on ${table.unit} ${positions[rows[area]]}. ${cure}`,
        "repeated-area",
      );
    }
    rows[area] = kept[i];
    if (firstRow[area] < 0) firstRow[area] = kept[i];
  }
  return {
    table,
    areas: areas.levels,
    labels: areas.labels.some((label) => label !== undefined) ? areas.labels : undefined,
    groups: rowsOf.map((rows, group) => ({ name: groups ? (groups.labels[group] ?? groups.levels[group]) : "", rows })),
    measures: whole.numbers.slice(0, request.measures.length),
    positions,
    attribute(index, source, codes) {
      if (groups) requireOneValue(attributeAt.bind(null, table, whole, fields[index]), rowsOf, firstRow, areas.levels);
      return attributeAt(
        table,
        whole,
        fields[index],
        source.map((area) => (area < 0 ? -1 : firstRow[area])),
        codes,
      );
    },
    notices: whole.notices,
    sha256: whole.sha256,
  };
}

interface Numbering {
  /** For each of the rows, its level's number. */
  numbers: Int32Array;
  levels: string[];
  labels: (string | undefined)[];
}

/** The levels that some rows have, numbered in the order in which they come. */
function numberLevels({ codes, levels, labels }: TextColumn, rows: readonly number[]): Numbering {
  const numberOf = new Int32Array(levels.length).fill(-1);
  const numbering: Numbering = { numbers: new Int32Array(rows.length), levels: [], labels: [] };
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]];
    if (numberOf[code] < 0) {
      numberOf[code] = numbering.levels.push(levels[code]) - 1;
      numbering.labels.push(labels[code]);
    }
    numbering.numbers[i] = numberOf[code];
  }
  return numbering;
}

type AttributeField = { column: number; kind: AttributeRequest["kind"]; field: number };

function attributeAt(
  table: Table,
  whole: WholeColumns,
  { column, kind, field }: AttributeField,
  rows: Int32Array,
  codes: readonly string[],
): Attribute {
  const name = table.columns[column];
  const attribute: Attribute = {
    name,
    percent: kind === "number" && whole.numbers[field].percent,
    error(area, complaint, code = "invalid-value") {
      if (rows[area] < 0) {
        const message = `Area ${quoted(codes[area])} is not in ${table.name}, so it has no value in column ${quoted(name)}. Add it there, or leave it out with ${mention("where")}.`;
        return new AreawiseError(code, message, { file: table.name, column: name, value: codes[area] });
      }
      const value = attribute.texts?.[area] ?? String(attribute.numbers?.[area] ?? NaN).replace("NaN", "");
      return cellError(
        table,
        { position: whole.positions[rows[area]], column, value },
        `for area ${quoted(codes[area])} ${complaint}`,
        code,
      );
    },
  };
  if (kind === "text") {
    const { codes: cells, levels, labels } = whole.texts[field];
    attribute.texts = Array.from(rows, (row) => labels[cells[row]] ?? levels[cells[row]] ?? null);
    return attribute;
  }
  const { values } = kind === "number" ? whole.numbers[field] : whole.either[field];
  if (Array.isArray(values)) attribute.texts = Array.from(rows, (row) => values[row] ?? null);
  else attribute.numbers = pick(values, rows);
  return attribute;
}

/** What describes an area must be the same on the rows of all its subpopulations. */
function requireOneValue(
  at: (rows: Int32Array, codes: readonly string[]) => Attribute,
  rowsOf: readonly Int32Array[],
  firstRow: Int32Array,
  codes: readonly string[],
): void {
  const cellOf = (attribute: Attribute, area: number): unknown => (attribute.numbers ?? attribute.texts)?.[area];
  const first = at(firstRow, codes);
  for (const rows of rowsOf) {
    const other = at(rows, codes);
    const area = rows.findIndex((row, i) => row >= 0 && !Object.is(cellOf(other, i), cellOf(first, i)));
    if (area >= 0)
      throw other.error(
        area,
        `differs from its value on the area's first row. Give one value for each area, or put the column in a ${mention("frame")}.`,
      );
  }
}

function filterOf({ whereKey }: AreaRowsRequest, condition?: string): string {
  return whereKey === undefined ? "a filter of your own" : mention(whereKey, condition);
}
