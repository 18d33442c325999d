import type { Notice } from "../../messages/notices.js";
import { FieldList, namedTexts } from "./fields.js";
import type { Batch, NumberRequest, ScanRequest, Table } from "./table.js";

/** Makes the cells of added columns during one scan. Its fields are in the order in which they were requested. */
export interface AddedCells {
  read(batch: Batch): Pick<Batch, "numbers" | "texts" | "marks" | "words">;
  /** Call after the last row. */
  finish(): { percent: readonly boolean[]; missingFound?: readonly string[]; notices: readonly Notice[] };
}

/**
 * The table with further columns, whose cells are made from its own as it is scanned. `begin` gets the request for the
 * added columns, numbered from 0, and the request for the table's own, to which it adds whatever it needs.
 */
export function withAddedColumns(
  table: Table,
  added: Pick<Table, "columns" | "descriptions" | "labelled">,
  begin: (request: ScanRequest, own: FieldList) => AddedCells | undefined,
): Table {
  const width = table.columns.length;
  return {
    ...table,
    columns: [...table.columns, ...added.columns],
    descriptions: [...table.descriptions, ...added.descriptions],
    labelled: [...table.columns.map((_, column) => table.labelled?.[column] === true), ...(added.labelled ?? [])],
    scan(request, visit) {
      const sides = [new FieldList(), new FieldList()];
      const sideOf = (column: number): number => Number(column >= width);
      const placeNumber = (number: NumberRequest): Place => {
        const side = sideOf(number.column);
        return { side, ...sides[side].addNumber({ ...number, column: number.column - side * width }) };
      };
      const numbers = request.numbers.map(placeNumber);
      const named = new Set(namedTexts(request));
      const texts = request.texts.map((column): Place => {
        const side = sideOf(column);
        const own = column - side * width;
        return { side, ...(named.has(column) ? sides[side].addText(own) : sides[side].addClue(own)) };
      });
      const cells = begin(sides[1], sides[0]);
      if (!cells) return table.scan(request, visit);

      const renumbered = <Item extends { field: number }>(items: readonly Item[] = [], side: number): Item[] =>
        items.flatMap((item) => {
          const field = numbers.findIndex((place) => place.side === side && place.field === item.field);
          return field < 0 ? [] : [{ ...item, field }];
        });
      const report = table.scan({ ...sides[0], keepTotals: request.keepTotals }, (batch) => {
        const parts = [batch, cells.read(batch)];
        visit({
          length: batch.length,
          positions: batch.positions,
          numbers: numbers.map(({ side, field }) => parts[side].numbers[field]),
          texts: texts.map(({ side, field }) => parts[side].texts[field]),
          marks: parts.flatMap(({ marks }, side) => renumbered(marks, side)),
          words: parts.flatMap(({ words }, side) => renumbered(words, side)),
        });
      });
      const reports = [report, cells.finish()];
      return {
        ...report,
        percent: numbers.map(({ side, field }) => reports[side].percent[field]),
        missingFound: reports.flatMap(({ missingFound }) => missingFound ?? []),
        notices: reports.flatMap(({ notices }) => notices),
      };
    },
  };
}

/** Where a requested column is found: side 0 is the table's own cells, and side 1 the added ones. */
interface Place {
  side: number;
  field: number;
}
