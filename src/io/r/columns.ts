import { DAY_MILLISECONDS, dateText, isoDateText } from "../cells/dates.js";
import { localTimes } from "../parquet/time-zones.js";
import type { Value, Variable } from "../table/labelled.js";
import { ROW_NAMES } from "../table/row-names.js";
import { attribute, type RObject, TYPE } from "./objects.js";
import type { Vectors } from "./vectors.js";

export interface Column extends Variable {
  /** Gives a function that returns the next row's value at each call. A list or a nested table has none. */
  open?: () => () => Value;
}

export interface RTable {
  rows: number;
  columns: Column[];
}

export function isDataFrame(vectors: Vectors, object: RObject): boolean {
  return object.type === TYPE.list && vectors.attribute(object, "class").includes("data.frame");
}

export function isMatrix(vectors: Vectors, object: RObject): boolean {
  return vectors.of(attribute(object, "dim"))?.length === 2 && vectors.of(object) !== undefined;
}

/** A data frame, which may be a tibble or a data.table. */
export function dataFrameTable(vectors: Vectors, frame: RObject): RTable {
  const names = vectors.attribute(frame, "names");
  const rowNames = vectors.of(attribute(frame, "row.names"));
  // Rows that are only numbered are stored as NA followed by their count.
  const [first, count] = rowNames?.length === 2 ? vectors.attribute(frame, "row.names") : [];
  const isNumbered = Number.isNaN(first);
  const rows = isNumbered ? Math.abs(Number(count)) : (rowNames?.length ?? 0);
  const columns = frame.items.map((item, k) => columnOf(vectors, item, String(names[k] || `column ${k + 1}`), rows));
  if (rowNames && !isNumbered && !names.includes(ROW_NAMES)) columns.push(plainColumn(ROW_NAMES, rowNames.open));
  return { rows, columns };
}

/** A matrix, whose columns are called V1, V2 and so on if they have no names, as in R. */
export function matrixTable(vectors: Vectors, matrix: RObject, width: number): RTable {
  const rows = Number(vectors.attribute(matrix, "dim")[0]);
  const [rowNames, columnNames] = attribute(matrix, "dimnames")?.items ?? [];
  const names = vectors.values(columnNames);
  const cells = vectors.of(matrix);
  const columns = Array.from({ length: width }, (_, k) =>
    plainColumn(String(names[k] || `V${k + 1}`), cells && (() => asWritten(cells.type, cells.open(k * rows)))),
  );
  const named = vectors.of(rowNames);
  return { rows, columns: named ? [...columns, plainColumn(ROW_NAMES, named.open)] : columns };
}

function plainColumn(name: string, open: Column["open"]): Column {
  return { name, description: undefined, labels: new Map(), open };
}

function asWritten(type: number, next: () => Value): () => Value {
  if (type !== TYPE.logical) return next;
  return () => {
    const value = next();
    return Number.isNaN(value) ? "" : value ? "TRUE" : "FALSE";
  };
}

function columnOf(vectors: Vectors, object: RObject, name: string, rows: number): Column {
  const classes = vectors.attribute(object, "class");
  const vector = vectors.of(object, classes.includes("integer64"));
  if (vector?.length !== rows) return plainColumn(name, undefined);
  // The package haven keeps the labels of Stata, SPSS and SAS files in these attributes.
  const labelled = attribute(object, "labels");
  const texts = labelled ? vectors.attribute(labelled, "names") : [];
  const labels = texts.length === 0 ? [] : vectors.values(labelled).map((code, k) => [code, String(texts[k])] as const);
  const [description] = vectors.attribute(object, "label");
  return {
    name,
    description: description ? String(description) : undefined,
    labels: new Map(classes.includes("factor") ? [] : labels.filter(([code]) => !Number.isNaN(code))),
    open() {
      const next = asWritten(vector.type, vector.open());
      const meaning = meaningOf(vectors, object, classes);
      return meaning ? () => meaning(next()) : next;
    },
  };
}

/** For a column whose stored values stand for something else: what R shows for each. */
function meaningOf(vectors: Vectors, object: RObject, classes: Value[]): ((stored: Value) => Value) | undefined {
  if (classes.includes("factor")) {
    const levels = vectors.attribute(object, "levels");
    return (code) => levels[Number(code) - 1] ?? "";
  }
  if (classes.includes("Date")) return (days) => dateText(Math.floor(Number(days)) * DAY_MILLISECONDS) ?? days;
  if (classes.includes("POSIXct")) {
    const inZone = localTimes(String(vectors.attribute(object, "tzone")[0] || "UTC"));
    return (seconds) => {
      const local = inZone?.(new Date(1000 * Number(seconds)));
      if (typeof local === "string") return isoDateText(local.replace(/(?<=T.*)[+-].*/, ""));
      return dateText(1000 * Number(seconds)) ?? seconds;
    };
  }
  const missing = new Set(vectors.attribute(object, "na_values"));
  const [low, high] = vectors.attribute(object, "na_range");
  if (missing.size === 0 && low === undefined) return undefined;
  return (value) => (missing.has(value) || (value >= low && value <= high) ? Number.NaN : value);
}
