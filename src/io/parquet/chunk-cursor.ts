import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import type { Compressors, RowGroup, SchemaTree } from "hyparquet/src/types.js";
import { quoted } from "../../messages/notices.js";
import type { Seekable } from "../bytes/source.js";
import { damaged, decoding, limits, tooLarge } from "../faults.js";
import { BATCH_ROWS, type Collector } from "../table/collector.js";
import { type Page, pagesOf } from "./pages.js";
import type { ColumnValues } from "./values.js";

const NULL = -1;
const UNSEEN = -2;

/** Steps through the cells of one column of a row group. */
export class ChunkCursor {
  private readonly file: string;
  private readonly column: ColumnValues;
  private readonly pages: Iterator<Page>;
  private page: Page = { rows: 0, values: [], places: undefined, levels: undefined };
  private rowsLeft = 0;
  private valuesTaken = 0;
  /** The page's values as cells. A dictionary's are each read once as a number and as text, however many rows have them. */
  private cells: ArrayLike<unknown> = [];
  private numbers: Float64Array | undefined;
  private codes: Int32Array | undefined;
  /** For each of the rows that were taken last: its place among the cells, or NULL. */
  private readonly places = new Int32Array(BATCH_ROWS);
  private readonly levels = new Int32Array(BATCH_ROWS);

  constructor(source: Seekable, group: RowGroup, schema: SchemaTree, column: ColumnValues, compressors: Compressors) {
    const { element, utf8 } = column;
    this.file = source.name;
    this.column = column;
    this.pages = decoding(this.file, "Parquet", () => {
      const chunk = group.columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === element.name)?.meta_data;
      if (!chunk) throw damaged(this.file, `a row group lacks the column ${quoted(element.name)}`);
      const rows = Number(group.num_rows);
      const sizes = [chunk.total_uncompressed_size, chunk.total_compressed_size, 8 * rows];
      if (Math.max(...sizes.map(Number)) > limits.unpackedBytes) {
        throw tooLarge(this.file, limits.unpackedBytes, "Save it with smaller row groups.");
      }
      const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
      return pagesOf(source.slice(start, start + Number(chunk.total_compressed_size)), rows, {
        ...chunk,
        pathInSchema: chunk.path_in_schema,
        element,
        schemaPath: [schema, { element, children: [], count: 1, path: [element.name] }],
        parsers: DEFAULT_PARSERS,
        compressors,
        utf8,
      });
    });
  }

  /** How many cells can be taken without decoding another page. It is at least one. */
  rowsAtHand(): number {
    if (!this.hasMore()) throw this.wrongLength();
    return this.rowsLeft;
  }

  /** Takes up the next rows, which must be at hand and fit in a batch. */
  take(count: number): void {
    const { page, places, levels } = this;
    let present = count;
    decoding(this.file, "Parquet", () => {
      page.levels?.read(levels, count);
      for (let row = 0; page.levels && row < count; row++) present -= 1 - (levels[row] & 1);
      page.places?.read(places, present);
    });
    if (!page.places) for (let k = 0; k < present; k++) places[k] = this.valuesTaken + k;
    const { length } = this.cells;
    for (let k = 0; k < present; k++) if (places[k] < 0 || places[k] >= length) throw this.wrongLength();
    this.valuesTaken += present;
    this.rowsLeft -= count;
    for (let row = count - 1; row >= present; row--) places[row] = levels[row] & 1 ? places[--present] : NULL;
  }

  /** Stores the rows that were taken last, after those that the collector holds. */
  putNumbers(collector: Collector, field: Collector["numbers"][number], count: number): void {
    const { cells, places } = this;
    this.numbers ??= numbersIn(cells);
    const { numbers } = this;
    for (let k = 0, row = collector.length; k < count; k++, row++) {
      const place = places[k];
      if (place === NULL) collector.putNumber(field, row, null);
      else if (Number.isNaN(numbers[place])) collector.putNumber(field, row, cells[place]);
      else field.putNumber(row, numbers[place]);
    }
  }

  putTexts(collector: Collector, field: Collector["texts"][number], count: number): void {
    const { cells, places } = this;
    this.codes ??= new Int32Array(cells.length).fill(UNSEEN);
    const { codes } = this;
    for (let k = 0, row = collector.length; k < count; k++, row++) {
      const place = places[k];
      field.codes[row] = place === NULL ? -1 : codes[place];
      if (field.codes[row] !== UNSEEN) continue;
      collector.putText(field, row, cells[place]);
      codes[place] = field.codes[row];
    }
  }

  requireEnd(): void {
    if (this.hasMore()) throw this.wrongLength();
  }

  private hasMore(): boolean {
    const { toCell } = this.column;
    return decoding(this.file, "Parquet", () => {
      while (this.rowsLeft === 0) {
        const { done, value: page } = this.pages.next();
        if (done) return false;
        const { values } = page;
        if (values !== this.page.values) {
          if (Array.isArray(values) && values.includes(undefined)) throw this.wrongLength();
          this.cells = toCell ? Array.from(values, (value) => toCell(value as never)) : values;
          this.numbers = undefined;
          this.codes = undefined;
        }
        this.page = page;
        this.rowsLeft = page.rows;
        this.valuesTaken = 0;
      }
      return true;
    });
  }

  private wrongLength(): Error {
    return damaged(this.file, `the column ${quoted(this.column.element.name)} has the wrong number of rows`);
  }
}

/** NaN for a cell that is no plain number. */
function numbersIn(cells: ArrayLike<unknown>): Float64Array {
  if (cells instanceof Float64Array) return cells;
  if (cells instanceof Int32Array) return new Float64Array(cells);
  const numbers = new Float64Array(cells.length);
  for (let place = 0; place < numbers.length; place++) {
    const cell = cells[place];
    numbers[place] = typeof cell === "number" || typeof cell === "bigint" ? Number(cell) : NaN;
  }
  return numbers;
}
