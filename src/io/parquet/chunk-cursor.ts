import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import type { Compressors, DecodedArray, RowGroup, SchemaTree } from "hyparquet/src/types.js";
import { quoted } from "../../messages/notices.js";
import type { Seekable } from "../bytes/source.js";
import { damaged, decoding, limits, tooLarge } from "../faults.js";
import { pageValues } from "./pages.js";
import type { ColumnValues } from "./values.js";

/** Steps through the cells of one column of a row group. */
export class ChunkCursor {
  private readonly file: string;
  private readonly column: ColumnValues;
  private readonly pages: Iterator<DecodedArray>;
  private cells: ArrayLike<unknown> = [];
  private at = 0;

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
      return pageValues(source.slice(start, start + Number(chunk.total_compressed_size)), rows, {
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
    return this.cells.length - this.at;
  }

  take(count: number): (row: number) => unknown {
    const { cells, at } = this;
    this.at += count;
    return (row) => cells[at + row];
  }

  requireEnd(): void {
    if (this.hasMore()) throw this.wrongLength();
  }

  private hasMore(): boolean {
    const { toCell } = this.column;
    return decoding(this.file, "Parquet", () => {
      while (this.at === this.cells.length) {
        const { done, value: values } = this.pages.next();
        if (done) return false;
        if (Array.isArray(values) && values.includes(undefined)) throw this.wrongLength();
        this.cells = toCell ? Array.from(values, (value) => (value === null ? null : toCell(value as never))) : values;
        this.at = 0;
      }
      return true;
    });
  }

  private wrongLength(): Error {
    return damaged(this.file, `the column ${quoted(this.column.element.name)} has the wrong number of rows`);
  }
}
