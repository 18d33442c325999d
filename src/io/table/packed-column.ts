import { quoted } from "../../messages/notices.js";
import { withAddedColumns } from "./added-columns.js";
import { Collector, programStyle } from "./collector.js";
import { type Batch, cellError, type Table } from "./table.js";

/** Eurostat's first column, as in "freq,unit,geo\TIME_PERIOD": the dimensions, and then what the other columns are. */
const PACKED = /^(\w+(?:,\w+)*)\\\w+$/;

/** If the first column packs several, the table with each of them as a column of its own. The packed one stays. */
export function unpacked(table: Table): Table {
  const names = PACKED.exec(table.columns[0])?.[1].split(",");
  if (!names || names.some((name) => table.columns.includes(name))) return table;
  const heading = { name: table.name, unit: table.unit, columns: names, descriptions: names.map(() => undefined) };
  return withAddedColumns(table, heading, (request, own) => {
    if (request.numbers.length + request.texts.length === 0) return undefined;
    const { field } = own.addText(0);
    const cellsOfLevel: string[][] = [];
    let latest: Batch;
    const collector = new Collector(heading, programStyle, request, (batch) => {
      latest = { ...batch, marks: [...batch.marks], words: [...(batch.words ?? [])] };
    });
    return {
      read({ texts, positions, length }) {
        const { codes, levels } = texts[field];
        for (let row = 0; row < length; row++) {
          const value = levels[codes[row]] ?? "";
          const cells = cellsOfLevel[codes[row]] ?? value.split(",");
          if (cells.length !== names.length)
            throw cellError(
              table,
              { position: positions[row], column: 0, value },
              `does not have ${names.length} parts, as the column's name does. Correct it.`,
            );
          cellsOfLevel[codes[row]] = cells;
          collector.addRow(positions[row], cells);
        }
        collector.flush();
        return latest;
      },
      finish() {
        const message = `${table.name}: the first column, ${quoted(table.columns[0])}, was split at its commas into the columns ${names.join(", ")}. Its whole name still gives it unsplit.`;
        return collector.finish(null, names.length > 1 ? [{ code: "column-unpacked", message }] : []);
      },
    };
  });
}
