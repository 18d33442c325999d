import { readColumn } from "hyparquet/src/column.js";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { parquetMetadata, parquetSchema } from "hyparquet/src/metadata.js";
import type { Compressors, RowGroup, SchemaTree } from "hyparquet/src/types.js";
import { flatten } from "hyparquet/src/utils.js";
import { AreawiseError } from "../../messages/errors.js";
import { quoted } from "../../messages/notices.js";
import { fromFloat32, unsignedAt } from "../bytes/byte-reader.js";
import { inflate } from "../bytes/gzip.js";
import { type ByteSource, firstBytes, latin1, readForHash, type Seekable, seekable } from "../bytes/source.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { checkColumnCount, damaged, decoding, emptyFile, limits, tooLarge } from "../faults.js";
import type { Reading } from "../read-options.js";
import { Collector } from "../table/collector.js";
import type { Table } from "../table/table.js";
import { checkedPages } from "./pages.js";

/** A Parquet file, decoded one row group at a time, and only in the columns asked for. */
export async function openParquet(input: ByteSource, reading: Reading): Promise<Table> {
  const { name } = reading;
  const source = seekable(input);
  const { groups, schema } = readFooter(source);
  checkColumnCount(name, schema.children.length);
  const compressors = await compressorsFor(groups, name);

  const table: Table = {
    name,
    columns: schema.children.map((child) => child.element.name),
    descriptions: schema.children.map(() => undefined),
    unit: "row",
    scan(request, visit) {
      const collector = new Collector(
        table,
        numberStyle(reading, "fraction", () => []),
        request,
        visit,
      );
      const wanted = new Set([...request.texts, ...request.numbers.map(({ column }) => column)]);
      for (const group of groups) {
        const decoded = new Map<number, (row: number) => unknown>();
        for (const column of wanted) {
          decoded.set(
            column,
            decoding(name, "Parquet", () => readChunk(source, group, schema, column, compressors)),
          );
        }
        const cellsOf = (column: number): ((row: number) => unknown) => decoded.get(column) ?? (() => null);
        collector.addColumns(Number(group.num_rows), collector.rows + 1, cellsOf);
      }
      readForHash(source);
      return collector.finish(source.sha256());
    },
  };
  return table;
}

/** Snappy is built into hyparquet; our own gzip verifies its checksum; the others are loaded only when used. */
async function compressorsFor(groups: readonly RowGroup[], name: string): Promise<Compressors> {
  const codecs = groups.flatMap((group) => group.columns.map((chunk) => chunk.meta_data?.codec ?? ""));
  const common = codecs.every((codec) => ["UNCOMPRESSED", "SNAPPY", "GZIP"].includes(codec));
  return {
    ...(common ? {} : (await import("hyparquet-compressors")).compressors),
    SNAPPY: undefined,
    GZIP: (packed, length) => firstBytes(inflate([packed], name), length + 1),
  };
}

function readFooter(source: Seekable): { groups: RowGroup[]; schema: SchemaTree } {
  const { name, size } = source;
  const last = source.slice(Math.max(0, size - 8), size);
  const length = unsignedAt(last, 0, 4, true) + 8;
  if (latin1(last, 4) !== "PAR1" || length > size) throw damaged(name, "it does not end as a Parquet file does");
  if (length > limits.unpackedBytes) throw tooLarge(name);
  return decoding(name, "Parquet", () => {
    const metadata = parquetMetadata(new Uint8Array(source.slice(size - length, size)).buffer);
    const groups = metadata.row_groups.filter((group) => group.num_rows > 0);
    const rows = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
    if (rows !== Number(metadata.num_rows)) throw damaged(name, "its row groups do not add up to its rows");
    if (rows === 0) throw emptyFile(name, "has no rows");
    const schema = parquetSchema(metadata);
    if (schema.children.some(({ element }) => typeof element.name !== "string"))
      throw damaged(name, "a column has no name");
    return { groups, schema };
  });
}

function readChunk(
  source: Seekable,
  group: RowGroup,
  schema: SchemaTree,
  column: number,
  compressors: Compressors,
): (row: number) => unknown {
  const { name } = source;
  const { element, children } = schema.children[column];
  if (children.length > 0 || element.repetition_type === "REPEATED") {
    throw new AreawiseError(
      "invalid-value",
      `${name}, column ${quoted(element.name)}: its cells are lists or structures. Give each cell one plain value.`,
      { file: name, column: element.name },
    );
  }
  const chunk = group.columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === element.name)?.meta_data;
  if (!chunk) throw damaged(name, `a row group lacks the column ${quoted(element.name)}`);
  const rows = Number(group.num_rows);
  if (Math.max(Number(chunk.total_uncompressed_size), 8 * rows) > limits.unpackedBytes) throw tooLarge(name);
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const bytes = new Uint8Array(source.slice(start, start + Number(chunk.total_compressed_size)));
  const view = new DataView(bytes.buffer);
  const shape = { rows, codec: chunk.codec, nullable: element.repetition_type !== "REQUIRED" };
  const { data } = readColumn(
    { view, offset: 0 },
    { groupStart: 0, groupRows: rows, selectStart: 0, selectEnd: rows },
    {
      ...chunk,
      pathInSchema: chunk.path_in_schema,
      element,
      schemaPath: [schema, schema.children[column]],
      parsers: DEFAULT_PARSERS,
      compressors: checkedPages(bytes, shape, compressors),
    },
  );
  const values = flatten(data);
  if (values.length !== rows || (Array.isArray(values) && values.includes(undefined)))
    throw damaged(name, `the column ${quoted(element.name)} lacks some of its rows`);
  if (element.type === "FLOAT") return (row) => (values[row] === null ? null : fromFloat32(values[row]));
  return (row) => values[row];
}
