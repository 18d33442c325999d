import { Collector, programStyle } from "../../io/table/collector.js";
import { findColumn, lookUpColumn, type WholeColumns } from "../../io/table/columns.js";
import { FieldList } from "../../io/table/fields.js";
import { cellError, type Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import { indicesWhere } from "../../numerics/vectors.js";
import { PairIndex } from "../design/pair-index.js";
import { conditionColumn } from "./conditions.js";
import { findKeyColumns } from "./key-columns.js";
import { readSelected, Selection } from "./selection.js";

export interface LongLayout {
  /** NAME_COL:VALUE_COL. */
  long: string;
  area: string;
  by?: string;
  where?: readonly string[];
  keepTotals?: boolean;
}

/**
 * Turns a table with a row for each area and measure into one with a column for each measure. Conditions on the long
 * table's own columns pick its rows; the others, which can only be about measures, are handed back in `where`.
 */
export function widened(table: Table, layout: LongLayout): { table: Table; where: string[] } {
  const [nameColumn, valueColumn] = longColumns(table, layout.long);
  const conditions = layout.where ?? [];
  const own = conditions.filter((text) => conditionColumn(table, text) !== undefined);
  const fields = new FieldList(layout);
  for (const column of table.columns.keys()) fields.addText(column);
  const { whole, selected } = readSelected(table, fields, new Selection(table, fields, own));
  const keyColumns = findKeyColumns(table, layout.area, "area");
  if (layout.by !== undefined) keyColumns.push(findColumn(table, layout.by, "by"));
  const rows = indicesWhere(whole.rows, (row) => selected[row] === 1);
  const { rowsOfKey, measures } = arranged(table, whole, rows, keyColumns, nameColumn);

  const { texts, positions } = whole;
  const names = texts[nameColumn];
  const kept = [...table.columns.keys()].filter((column) => column !== nameColumn && column !== valueColumn);
  const rowsOfMeasure = [...measures.values()];
  const textAt = (column: number, row: number | undefined): string =>
    row === undefined ? "" : (texts[column].levels[texts[column].codes[row]] ?? "");
  const keyAt = new Map(rowsOfKey.map(([first], key) => [positions[first], key]));

  /** A column such as the population must say the same on all of an area's rows that fill it. */
  const sharedCell = (column: number, key: number): string => {
    const [first, ...rest] = rowsOfKey[key].filter((row) => texts[column].codes[row] >= 0);
    const other = rest.find((row) => texts[column].codes[row] !== texts[column].codes[first]);
    if (other === undefined) return textAt(column, first);
    throw cellError(
      table,
      { position: positions[other], column, value: textAt(column, other) },
      `differs from ${quoted(textAt(column, first))} on ${table.unit} ${positions[first]}, for the same area. With ${mention("long")}, this column needs one value for each area.`,
    );
  };
  const wide: Table = {
    ...table,
    columns: [
      ...kept.map((column) => table.columns[column]),
      ...[...measures.keys()].map((level) => names.labels[level] ?? names.levels[level]),
    ],
    descriptions: [...kept.map((column) => table.descriptions[column]), ...rowsOfMeasure.map(() => undefined)],
    labelled: kept.map((column) => table.labelled?.[column] === true),
    valueLabels: kept.map((column) => table.valueLabels?.[column]),
    positionOf: (position, column) =>
      positions[rowsOfMeasure[column - kept.length]?.get(keyAt.get(position) ?? -1) ?? -1] ?? position,
    scan(request, visit) {
      const values = (): string[][] => rows.map((row) => [textAt(valueColumn, row)]);
      const collector = new Collector(wide, table.numberStyle ?? { ...programStyle, rows: values }, request, visit);
      for (const field of collector.texts) {
        const { levels, labels } = texts[kept[field.column]] ?? { levels: [], labels: [] };
        for (const [at, level] of levels.entries()) if (labels[at] !== undefined) field.codeOf(level, labels[at]);
      }
      const used = new Set([...request.texts, ...request.numbers.map(({ column }) => column)]);
      const cells: string[] = [];
      for (const [key, [first]] of rowsOfKey.entries()) {
        for (const column of used) {
          cells[column] =
            column < kept.length
              ? sharedCell(kept[column], key)
              : textAt(valueColumn, rowsOfMeasure[column - kept.length].get(key));
        }
        collector.addRow(positions[first], cells);
      }
      return collector.finish(whole.sha256, whole.notices);
    },
  };
  return { table: wide, where: conditions.filter((text) => !own.includes(text)) };
}

/** Either name may hold a colon, so each colon is tried in turn. */
function longColumns(table: Table, text: string): number[] {
  const splits = [...text.matchAll(/:/g)].map(({ index }) => [text.slice(0, index), text.slice(index + 1)]);
  const names = splits.find((split) => split.every((name) => lookUpColumn(table, name) !== undefined)) ?? splits[0];
  const columns = names?.map((name) => findColumn(table, name, "long"));
  if (columns && columns[0] !== columns[1]) return columns;
  throw new AreawiseError(
    "invalid-option",
    `${mention("long")} cannot be ${quoted(text)}. It takes NAME_COL:VALUE_COL, the column that names each measure and the column that holds its value.`,
  );
}

/** The rows of each key, and for each measure the row that gives it for each key. */
function arranged(
  table: Table,
  { texts, positions }: WholeColumns,
  rows: readonly number[],
  keyColumns: readonly number[],
  nameColumn: number,
): { rowsOfKey: number[][]; measures: Map<number, Map<number, number>> } {
  const indexes = keyColumns.map(() => new PairIndex());
  const rowsOfKey: number[][] = [];
  const measures = new Map<number, Map<number, number>>();
  const names = texts[nameColumn];
  for (const row of rows) {
    const key = keyColumns.reduce((sofar, column, at) => indexes[at].numberOf(sofar, texts[column].codes[row] + 1), 0);
    const measure = names.codes[row];
    const cell = { position: positions[row], column: nameColumn, value: names.levels[measure] ?? "" };
    if (measure < 0) throw cellError(table, cell, "names no measure. Fill it in, or remove the row.");
    const rowOfKey = measures.get(measure) ?? new Map<number, number>();
    const earlier = rowOfKey.get(key);
    if (earlier !== undefined) {
      const column = table.columns.findIndex(
        (_, at) => texts[at].codes[row] !== texts[at].codes[earlier] && 2 * texts[at].levels.length <= rows.length,
      );
      const condition =
        column < 0 ? undefined : `${table.columns[column]}=${texts[column].levels[texts[column].codes[row]] ?? ""}`;
      const complaint = `is repeated: the same area also has it on ${table.unit} ${positions[earlier]}. Keep one row for each area and measure, for instance with ${mention("where", condition)}.`;
      throw cellError(table, cell, complaint, "repeated-area");
    }
    measures.set(measure, rowOfKey.set(key, row));
    rowsOfKey[key] ??= [];
    rowsOfKey[key].push(row);
  }
  return { rowsOfKey, measures };
}
