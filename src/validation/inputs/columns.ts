import { lookUpColumn } from "../../io/table/columns.js";
import type { Table } from "../../io/table/table.js";
import { snakeCase } from "../../io/write/csv.js";

/** The name that a table has for one of our fields, which are in snake_case in CSV and in camelCase in JSON. */
export function columnNameFor(table: Table, name: string): string | undefined {
  const camel = name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return [name, snakeCase(name), camel].find((one) => lookUpColumn(table, one) !== undefined);
}

/**
 * The table with percent signs ignored in every column but `except`, so that "17%" is 17 and a model's −0.3% is no
 * error.
 */
export function ignoringPercentSigns(table: Table, except: string | undefined): Table {
  const kept = except === undefined ? undefined : lookUpColumn(table, except);
  return withScan(table, (request, visit) => {
    const report = table.scan(request, visit);
    return { ...report, percent: report.percent.map((signed, i) => signed && request.numbers[i].column === kept) };
  });
}

/**
 * The table, with further columns of numbers handed to `onRow` during its one scan, along with the row's position and,
 * if its column is given, its area. A column that is absent, and a cell of text, give NaN.
 */
export function withExtraColumns(
  table: Table,
  area: string | undefined,
  names: readonly string[],
  onRow: (values: number[], position: number, area: string | undefined) => void,
): Table {
  const columns = names.map((name) => lookUpColumn(table, columnNameFor(table, name) ?? name));
  const present = columns.filter((column) => column !== undefined);
  const areaColumn = area === undefined ? undefined : lookUpColumn(table, area);
  if (present.length === 0) return table;
  return withScan(table, (request, visit) => {
    const own = request.numbers.length;
    const fields = columns.map((column) => (column === undefined ? -1 : own + present.indexOf(column)));
    const numbers = [...request.numbers, ...present.map((column) => ({ column, keepWords: true }))];
    const texts = areaColumn === undefined ? request.texts : [...request.texts, areaColumn];
    const report = table.scan({ ...request, numbers, texts }, (batch) => {
      const areas = batch.texts.at(request.texts.length);
      for (let row = 0; row < batch.length; row++) {
        const values = fields.map((field) => (field < 0 ? NaN : batch.numbers[field][row]));
        onRow(values, batch.positions[row], areas?.levels[areas.codes[row]]);
      }
      visit({
        ...batch,
        numbers: batch.numbers.slice(0, own),
        texts: batch.texts.slice(0, request.texts.length),
        marks: batch.marks.filter(({ field }) => field < own),
        words: batch.words?.filter(({ field }) => field < own),
      });
    });
    return { ...report, percent: report.percent.slice(0, own) };
  });
}

function withScan(table: Table, scan: Table["scan"]): Table {
  return { ...table, scan };
}
