import { AreawiseError } from "../../messages/errors.js";
import type { Notice } from "../../messages/notices.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { checkColumnCount, emptyFile } from "../faults.js";
import { type Reading, readingOption } from "../read-options.js";
import { Collector } from "../table/collector.js";
import { isRecord, notATable, rowLengthError } from "../table/memory.js";
import type { Table } from "../table/table.js";
import type { RowList } from "./document.js";

/** A list of rows, and the names of its columns if they stand apart from it. */
export interface ListLayout extends RowList {
  names?: string[];
}

/** The table of a list of objects, or of a list of arrays whose first holds the names. Its rows are streamed. */
export function listTable(list: ListLayout, reading: Reading, sha256: () => string, notices: () => Notice[]): Table {
  const { name } = reading;
  const [first, second] = list.rows();
  const ofArrays = Array.isArray(first);
  const numbered = ofArrays && reading.options.headerRows === 0;
  const givenNames = list.names ?? (numbered ? first.map((_, at) => `column ${at + 1}`) : undefined);
  const hasHeader = ofArrays && !givenNames;
  if (reading.options.headerRows !== undefined && reading.options.headerRows !== (numbered ? 0 : 1)) {
    throw headerRowsError(reading);
  }
  const columns = givenNames ?? (ofArrays ? first.map(columnName) : list.keys());
  if (hasHeader && second === undefined) throw emptyFile(name, "has no rows");
  if (columns.length === 0) throw emptyFile(name, "has no columns");
  checkColumnCount(name, columns.length);

  /** Each row's cells in the wanted columns. The array may be overwritten by the next row. */
  function* rows(wanted: readonly number[]): Iterable<unknown[]> {
    const cells: unknown[] = columns.map(() => null);
    let position = 0;
    for (const row of list.rows()) {
      if (++position === 1 && hasHeader) continue;
      if (ofArrays) {
        if (!Array.isArray(row) || row.length !== columns.length) throw rowLengthError(name, position, columns.length);
        yield row;
        continue;
      }
      if (!isRecord(row)) throw notATable(name, `has something other than an object as row ${position}`, position);
      for (const column of wanted) cells[column] = Object.hasOwn(row, columns[column]) ? row[columns[column]] : null;
      yield cells;
    }
  }
  const style = numberStyle(reading, "fraction", () => rows([...columns.keys()]));
  const table: Table = {
    name,
    columns,
    descriptions: columns.map(() => undefined),
    unit: "row",
    scan(request, visit) {
      const collector = new Collector(table, style, request, visit);
      let position = hasHeader ? 2 : 1;
      for (const cells of rows([...request.texts, ...request.numbers.map(({ column }) => column)])) {
        collector.addRow(position++, cells);
      }
      return collector.finish(sha256(), notices());
    },
  };
  return table;
}

export function columnName(cell: unknown): string {
  return typeof cell === "object" ? "" : String(cell);
}

export function headerRowsError(reading: Reading): AreawiseError {
  return new AreawiseError(
    "invalid-option",
    `In JSON, ${readingOption(reading, "headerRows", 0)} says that a list of arrays has no names first, and no other number applies. For ${reading.name}, leave it out.`,
    { file: reading.name },
  );
}
