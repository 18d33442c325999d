import { MissingCodeWatch, unusedCodesNotice } from "../../io/cells/missing-codes.js";
import { findColumn, type NumberColumn, type WholeColumns } from "../../io/table/columns.js";
import { type Field, FieldList } from "../../io/table/fields.js";
import { cellError, type NumberRequest, type Table, type TextColumn } from "../../io/table/table.js";
import { AreawiseError, type ErrorCode } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere, pick } from "../../numerics/vectors.js";
import { largerAreaColumn } from "./column-names.js";
import { isRoundedCode, ROUNDED_CODE } from "./doubtful-codes.js";
import { AreaKey, type KeyColumns, UNKNOWN_AREA } from "./key.js";
import { readSelected, Selection } from "./selection.js";
import { TotalRows } from "./total-rows.js";

/** A column that says something about each area: its population, a covariate, its name. */
export interface AttributeRequest {
  name: string;
  /** The option that names the column, such as `population`. */
  option: string;
  /** A covariate is read as numbers or as categories, whichever its cells hold. */
  kind: "number" | "text" | "covariate";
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

export interface AreaRowsRequest extends KeyColumns {
  /** It is given where the subpopulations that `by` names are the rounds of a survey. */
  period?: string;
  where?: readonly string[];
  /** The option that gives `where`, for messages. It is absent where no option filters this table. */
  whereOption?: string;
  measures: readonly (NumberRequest & { option: string })[];
  attributes: readonly AttributeRequest[];
  /** The codes that another table showed to be totals. */
  knownTotals?: readonly string[];
}

/** A table with one row for each area, or for each subpopulation of each area. */
export interface AreaRows {
  table: Table;
  /** In the file's order. */
  areas: string[];
  labels: (string | undefined)[] | undefined;
  /** The codes of the rows that were skipped as totals. */
  totals: string[];
  /** Each subpopulation's row for each area, or -1. Without `by` there is one group, with no name. */
  groups: { name: string; code: string; rows: Int32Array }[];
  measures: NumberColumn[];
  positions: Float64Array;
  /** One of the requested attributes, for the areas `codes`. `source` gives each one's position in `areas`, or -1. */
  attribute(request: number, source: Int32Array, codes: readonly string[]): Attribute;
  /** The same from any rows of the table. */
  attributeOfRows(request: number, rows: Int32Array, codes: readonly string[]): Attribute;
  notices: Notice[];
  sha256: string | null;
}

/** Measures of precision never add up to a total's. */
const PRECISIONS = ["se", "variance", "cv", "moe", "denominatorMoe", "lower", "upper"];
/** Counts and precisions take values such as 99 by chance, and a code among them does little harm or is an error anyway. */
const UNWATCHED = new Set(["size", "count", ...PRECISIONS]);

export function readAreaRows(table: Table, request: AreaRowsRequest): AreaRows {
  const asked = new FieldList(request);
  const covariates: number[] = [];
  const selection = new Selection(table, asked, request.where, request.whereOption);
  // The key knows totals only by their names. `TotalRows` has the whole table to judge by.
  const key = new AreaKey(table, { ...request, keepTotals: true }, asked);
  const measures = request.measures.map(
    ({ option, ...number }): AttributeField => ({
      option,
      kind: "number",
      ...asked.addNumber({ ...number, published: "noted" }),
    }),
  );
  const fields = request.attributes.map(({ name, option, kind }): AttributeField => {
    const column = findColumn(table, name, option);
    if (kind === "covariate") return { option, kind, column, field: covariates.push(column) - 1 };
    return {
      option,
      kind,
      ...(kind === "number" ? asked.addNumber({ column, published: "warned" }) : asked.addText(column)),
    };
  });
  const clues = {
    key,
    numbers: [...fields, ...measures].filter(({ kind, option }) => kind === "number" && !PRECISIONS.includes(option)),
    label: fields.find(({ option }) => option === "label"),
    population: fields.find(({ option }) => option === "population"),
    knownTotals: request.knownTotals,
  };
  const totalRows = request.keepTotals ? undefined : new TotalRows(table, clues, asked);
  const { whole, selected } = readSelected(table, { ...asked, covariates }, selection);
  const { positions, texts } = whole;
  const totals = totalRows?.find(
    whole,
    indicesWhere(whole.rows, (row) => selected[row] === 1),
  );
  for (const row of totals?.rows ?? []) selected[row] = 0;
  const keys = key.read({ texts, length: whole.rows }, selected);
  const kept = indicesWhere(whole.rows, (row) => selected[row] === 1 && keys.areas.codes[row] !== UNKNOWN_AREA);
  const notices = [...whole.notices, ...(totals?.notices ?? []), ...key.notices()];
  if (kept.length === 0)
    throw new AreawiseError("empty-file", `No row of ${table.name} names an area. ${notices.at(-1)?.message}`, {
      file: table.name,
    });
  requireKeys(table, request, key, whole, kept);

  const missing = request.measures.find((measure) => measure.missing)?.missing;
  notices.push(...unusedCodesNotice(table.name, missing, whole.missingFound));
  for (const watched of request.keepCodes ? [] : [...measures, ...fields]) {
    const { option, kind, column, field } = watched;
    const values = kind === "text" ? undefined : (kind === "number" ? whole.numbers : whole.covariates)[field].values;
    if (!(values instanceof Float64Array) || UNWATCHED.has(option)) continue;
    const watch = new MissingCodeWatch();
    watch.add(pick(values, kept));
    notices.push(...watch.notices(table, column, measures.includes(watched)));
  }

  const areas = numberLevels(keys.areas, kept);
  const groups = keys.subpopulations && numberLevels(keys.subpopulations, kept);
  const rowsOf = (groups?.levels ?? [""]).map(() => new Int32Array(areas.levels.length).fill(-1));
  const firstRow = new Int32Array(areas.levels.length).fill(-1);
  for (let i = 0; i < kept.length; i++) {
    const area = areas.numbers[i];
    const rows = rowsOf[groups ? groups.numbers[i] : 0];
    if (rows[area] >= 0)
      throw repeatedAreaError(
        table,
        request,
        key,
        areas.levels[area],
        [rows[area], kept[i]].map((row) => positions[row]),
      );
    rows[area] = kept[i];
    if (firstRow[area] < 0) firstRow[area] = kept[i];
  }
  return {
    table,
    areas: areas.levels,
    totals: totals?.codes ?? [],
    labels: areas.labels.some((label) => label !== undefined) ? areas.labels : undefined,
    groups: rowsOf.map((rows, group) => ({
      name: groups ? (groups.labels[group] ?? groups.levels[group]) : "",
      code: groups?.levels[group] ?? "",
      rows,
    })),
    measures: measures.map(({ field }) => whole.numbers[field]),
    positions,
    attribute(index, source, codes) {
      if (groups)
        requireOneValuePerArea(attributeAt.bind(null, table, whole, fields[index]), rowsOf, firstRow, areas.levels);
      return attributeAt(
        table,
        whole,
        fields[index],
        source.map((area) => (area < 0 ? -1 : firstRow[area])),
        codes,
      );
    },
    attributeOfRows: (index, rows, codes) => attributeAt(table, whole, fields[index], rows, codes),
    notices,
    sha256: whole.sha256,
  };
}

function requireKeys(
  table: Table,
  request: AreaRowsRequest,
  key: AreaKey,
  whole: WholeColumns,
  rows: readonly number[],
): void {
  for (const part of [...key.parts, ...(key.by ? [key.by] : [])]) {
    const { column, field } = part;
    const empty = rows.find((row) => whole.texts[field].codes[row] < 0);
    if (empty === undefined) continue;
    const cure = `Fill it in, or leave such rows out with ${filterMention(request, `${table.columns[column]}!=`)}.`;
    const complaint = `names no ${part !== key.by ? "area" : request.period === undefined ? "subpopulation" : "round"}. ${cure}`;
    throw cellError(table, { position: whole.positions[empty], column, value: "" }, complaint);
  }
}

function repeatedAreaError(
  table: Table,
  request: AreaRowsRequest,
  { parts }: AreaKey,
  value: string,
  [first, position]: readonly number[],
): AreawiseError {
  const { column } = parts[parts.length - 1];
  const region = largerAreaColumn(
    table,
    parts.map((part) => part.column),
  );
  const bothColumns = `${region === undefined ? "REGION" : table.columns[region]},${request.area}`;
  const inRound = request.period === undefined ? "" : " in each round";
  const ofRounds = inRound ? "" : `; for several rounds use ${mention("period")}`;
  const others =
    request.whereOption === "where"
      ? `${ofRounds}; for a row for each measure use ${mention("long")}, and for respondents' records use ${mention("value")}`
      : "";
  const cure = isRoundedCode(value)
    ? `It ${ROUNDED_CODE}.`
    : `Keep one row for each area${inRound}, for instance with ${filterMention(request)}${others}. If two areas share a name, give ${mention(request.areaOption ?? "area", bothColumns)}.`;
  return cellError(
    table,
    { position, column, value },
    `is repeated${inRound && " within one round"}: that area is also on ${table.unit} ${first}. ${cure}`,
    "repeated-area",
  );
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

type AttributeField = Field & Pick<AttributeRequest, "option" | "kind">;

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
  const { values } = kind === "number" ? whole.numbers[field] : whole.covariates[field];
  if (Array.isArray(values)) attribute.texts = Array.from(rows, (row) => values[row] ?? null);
  else attribute.numbers = pick(values, rows);
  return attribute;
}

/** What describes an area must be the same on the rows of all its subpopulations. */
function requireOneValuePerArea(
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

function filterMention({ whereOption }: AreaRowsRequest, condition?: string): string {
  return whereOption === undefined ? "a filter of your own" : mention(whereOption, condition);
}
