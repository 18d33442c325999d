import { AreawiseError } from "../../messages/errors.js";
import { prefixed } from "../../messages/mentions.js";
import type { Notice } from "../../messages/notices.js";
import { CellDecoder, pieceEncoding, textPieces } from "../bytes/encoding.js";
import type { Input } from "../bytes/source.js";
import { textOf } from "../cells/cells.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { DataRows, type Grid } from "../grid/data-rows.js";
import { findLayout } from "../grid/layout.js";
import { firstRows, type GridRow } from "../grid/rows.js";
import { parseDelimiter, type Reading, rowRange } from "../read-options.js";
import { Collector } from "../table/collector.js";
import { namedTexts } from "../table/fields.js";
import type { Table } from "../table/table.js";
import { CsvCursor } from "./cursor.js";
import { guessDelimiter } from "./delimiter.js";
import { PlainRows } from "./plain-rows.js";

/** Delimited text. `opening` is its first few thousand characters. */
export function openCsv(input: Input, reading: Reading, encoding: string | undefined, opening: string): Table {
  const range = rowRange(reading);
  const delimiter = chooseDelimiter(input, reading, encoding, opening);
  const cursorOn = (chunks: Iterable<Uint8Array>, decoder: CellDecoder): CsvCursor =>
    new CsvCursor(reading.name, textPieces(chunks, encoding, reading), delimiter, decoder);
  const newDecoder = (): CellDecoder => new CellDecoder(reading, pieceEncoding(encoding));

  function* rows(): Iterable<GridRow> {
    const cursor = cursorOn(input.look(), newDecoder());
    try {
      while (cursor.line <= range.last) {
        const row = cursor.next();
        if (!row) return;
        if (row.position >= range.first) yield row;
      }
    } finally {
      cursor.close();
    }
  }
  const layout = findLayout(firstRows(rows()), reading, "line");
  const grid: Grid = { reading, unit: "line", layout, rows };
  const lonePoint = delimiter === "," ? "fraction" : delimiter === ";" ? "question" : "guess";
  const style = numberStyle(reading, lonePoint, function* () {
    for (const row of rows()) if (row.position > layout.headerEnd) yield row.cells;
  });

  const table: Table = {
    name: reading.name,
    columns: layout.columns,
    descriptions: layout.descriptions,
    unit: "line",
    numberStyle: style,
    scan(request, visit) {
      const collector = new Collector(table, style, request, visit);
      const decoder = newDecoder();
      const used = [...namedTexts(request), ...request.numbers.map(({ column }) => column)];
      let insideQuotes: Notice | undefined;
      const cursor = cursorOn(input.chunks(), decoder);
      const dataRows = new DataRows(grid, collector, (row) => {
        for (const column of used) decoder.vouchFor(textOf(row.cells[column]), row.position);
        if (cursor.line > row.position + 1) insideQuotes ??= rowsInsideQuotesNotice(row, delimiter, reading.name);
      });
      const plain = layout.flagColumns.size === 0 ? new PlainRows(cursor, collector, layout) : undefined;
      try {
        while (cursor.line <= layout.headerEnd && cursor.next());
        for (;;) {
          if (!dataRows.undecided) plain?.read(range.last);
          const row = cursor.line <= range.last ? cursor.next() : undefined;
          if (!row) break;
          dataRows.take(row);
        }
        cursor.skipRest();
      } finally {
        cursor.close();
      }
      const notices = [
        ...layout.notices,
        ...dataRows.finish(),
        ...decoder.notices(),
        ...(insideQuotes ? [insideQuotes] : []),
      ];
      return collector.finish(input.sha256(), notices);
    },
  };
  return table;
}

function chooseDelimiter(input: Input, reading: Reading, encoding: string | undefined, opening: string): string {
  const { delimiter } = reading.options;
  if (delimiter !== undefined) return parseDelimiter(delimiter, prefixed(reading.role, "delimiter"));
  const declared = /^"?sep=([,;|\t])"?[\r\n]/i.exec(opening);
  if (declared) return declared[1];
  const { first } = rowRange(reading);
  if (first === 1) return guessDelimiter(opening);
  // The lines above the chosen ones may be prose, or another table.
  const decoder = new TextDecoder();
  let text = "";
  let skip = first - 1;
  try {
    for (const piece of textPieces(input.look(), encoding, reading)) {
      const lines = (text + decoder.decode(piece)).split(/\r\n?|\n/);
      const skipped = Math.min(skip, lines.length - 1);
      skip -= skipped;
      text = lines
        .slice(skipped)
        .join("\n")
        .slice(0, 2 ** 17);
      if (skip === 0 && text.length > 2000) break;
    }
  } catch (error) {
    if (!(error instanceof AreawiseError)) throw error;
  }
  return guessDelimiter(text);
}

/** Two stray quotes make one valid field of all the rows between them. */
function rowsInsideQuotesNotice(row: GridRow, delimiter: string, name: string): Notice | undefined {
  const holdsRows = (text: string): boolean => /[\r\n]/.test(text) && text.split(delimiter).length >= row.cells.length;
  if (row.cells.length < 2 || !row.cells.map(textOf).some(holdsRows)) return undefined;
  return {
    code: "rows-inside-quotes",
    message: `${name}, line ${row.position}: a quoted field runs over several lines that look like rows. If they are rows, remove the stray quotes.`,
  };
}
