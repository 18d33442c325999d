import { AreawiseError } from "../../messages/errors.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import type { NumberStyle } from "../cells/decimal-mark.js";
import { checkColumnCount, emptyFile } from "../faults.js";
import { Collector, programStyle } from "./collector.js";
import type { Table } from "./table.js";

/** An opened file, rows as objects, or named columns. */
export type TableData = Table | readonly object[] | Record<string, ArrayLike<unknown>>;

/** Cells in memory, however they are arranged. */
export interface Cells {
  columns: string[];
  count: number;
  firstPosition: number;
  cellsOf(column: number): (row: number) => unknown;
}

export function isTable(data: TableData): data is Table {
  return typeof (data as Table | null)?.scan === "function";
}

export function tableFrom(data: TableData, name: string): Table {
  if (isTable(data)) return data;
  return tableOfCells(cellsFrom(data, name), name, programStyle, null);
}

export function tableOfCells(
  cells: Cells,
  name: string,
  style: NumberStyle,
  sha256: string | null,
  notices: readonly Notice[] = [],
): Table {
  const { columns, count, firstPosition, cellsOf } = cells;
  if (count === 0 || columns.length === 0) throw emptyFile(name, count === 0 ? "has no rows" : "has no columns");
  checkColumnCount(name, columns.length);
  function* rows(): Iterable<unknown[]> {
    const readers = columns.map((_, column) => cellsOf(column));
    for (let row = 0; row < count; row++) yield readers.map((cell) => cell(row));
  }
  const table: Table = {
    name,
    columns,
    descriptions: columns.map(() => undefined),
    unit: "row",
    scan(request, visit) {
      const collector = new Collector(table, { ...style, rows }, request, visit);
      collector.addColumns(count, firstPosition, cellsOf);
      return collector.finish(sha256, notices);
    },
  };
  return table;
}

export function cellsFrom(data: unknown, name: string): Cells {
  if (Array.isArray(data)) return Array.isArray(data[0]) ? fromArrays(data, name) : fromObjects(data, name);
  if (isRecord(data) && !ArrayBuffer.isView(data) && !(Symbol.iterator in data)) return fromColumns(data, name);
  throw notATable(name, "is not a table");
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function notATable(name: string, complaint: string, line?: number): AreawiseError {
  return new AreawiseError(
    "malformed-file",
    `${name} ${complaint}. Give rows, as in [{ "area": "A", "value": 1 }], or columns, as in { "area": ["A"], "value": [1] }.`,
    { file: name, line },
  );
}

export function rowLengthError(name: string, row: number, columns: number): AreawiseError {
  return new AreawiseError(
    "malformed-file",
    `${name}, row ${row}: this is not an array of ${counted(columns, "value")}, as the header is. Give it one value for each column.`,
    { file: name, line: row },
  );
}

function fromObjects(rows: readonly unknown[], name: string): Cells {
  const keys = new Set<string>();
  let previous: string[] = [];
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (!isRecord(row)) throw notATable(name, `has something other than an object as row ${index + 1}`, index + 1);
    const own = Object.keys(row);
    for (let at = 0; at < own.length; at++) if (own[at] !== previous[at]) keys.add(own[at]);
    previous = own;
  }
  const columns = [...keys];
  const records = rows as Record<string, unknown>[];
  return {
    columns,
    count: rows.length,
    firstPosition: 1,
    cellsOf(column) {
      const key = columns[column];
      if (key in Object.prototype) return (row) => (Object.hasOwn(records[row], key) ? records[row][key] : null);
      return (row) => records[row][key];
    },
  };
}

/** The Census API's shape: the first array holds the names. */
function fromArrays(rows: readonly unknown[][], name: string): Cells {
  const columns = rows[0].map((cell) => (typeof cell === "object" ? "" : String(cell)));
  const odd = rows.findIndex((row) => !Array.isArray(row) || row.length !== columns.length);
  if (odd >= 0) throw rowLengthError(name, odd + 1, columns.length);
  return { columns, count: rows.length - 1, firstPosition: 2, cellsOf: (column) => (row) => rows[row + 1][column] };
}

function fromColumns(data: Record<string, unknown>, name: string): Cells {
  const columns = Object.keys(data);
  const arrays = columns.map((column) => {
    const cells = data[column] as ArrayLike<unknown> | null;
    if (typeof cells === "object" && Number.isSafeInteger(cells?.length)) return cells as ArrayLike<unknown>;
    throw notATable(name, `is not a table, since ${quoted(column)} is not an array`);
  });
  const count = arrays[0]?.length ?? 0;
  const odd = arrays.findIndex((cells) => cells.length !== count);
  if (odd >= 0) {
    throw new AreawiseError(
      "malformed-file",
      `${name}: column ${quoted(columns[odd])} has ${counted(arrays[odd].length, "value")}, but ${quoted(columns[0])} has ${count}. Give all columns the same length.`,
      { file: name, column: columns[odd] },
    );
  }
  return {
    columns,
    count,
    firstPosition: 1,
    cellsOf(column) {
      const cells = arrays[column];
      return (row) => cells[row];
    },
  };
}
