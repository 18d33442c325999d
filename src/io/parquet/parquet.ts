import { parquetMetadata, parquetSchema } from "hyparquet/src/metadata.js";
import type { Compressors, RowGroup, SchemaTree } from "hyparquet/src/types.js";
import { AreawiseError } from "../../messages/errors.js";
import { type Notice, quoted } from "../../messages/notices.js";
import { unsignedAt } from "../bytes/byte-reader.js";
import { inflate } from "../bytes/gzip.js";
import { type ByteSource, firstBytes, latin1, readForHash, type Seekable, seekable } from "../bytes/source.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { checkColumnCount, damaged, decoding, emptyFile, limits, tooLarge } from "../faults.js";
import type { Reading } from "../read-options.js";
import { BATCH_ROWS, Collector } from "../table/collector.js";
import type { Table } from "../table/table.js";
import { ChunkCursor } from "./chunk-cursor.js";
import { timeZones } from "./time-zones.js";
import { columnValues } from "./values.js";

/** A Parquet file, decoded a page at a time, and only in the columns asked for. */
export async function openParquet(input: ByteSource, reading: Reading): Promise<Table> {
  const { name } = reading;
  const source = seekable(input);
  const { groups, schema, zones } = readFooter(source);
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
      const wanted = [...new Set([...request.texts, ...request.numbers.map(({ column }) => column)])];
      const columns = wanted.map((column) => {
        const { element } = plainColumn(schema, column, name);
        return decoding(name, "Parquet", () => columnValues(element, zones.get(element.name)));
      });
      for (const group of groups) {
        const chunks = columns.map((column) => new ChunkCursor(source, group, schema, column, compressors));
        const chunkOf = (column: number): ChunkCursor => chunks[wanted.indexOf(column)];
        // The columns' pages end on different rows, so each step takes the rows that all of them have at hand.
        for (let left = Number(group.num_rows); left > 0; ) {
          const count = Math.min(left, BATCH_ROWS - collector.length, ...chunks.map((chunk) => chunk.rowsAtHand()));
          for (let k = 0; k < count; k++) collector.positions[collector.length + k] = collector.rows + 1 + k;
          for (const chunk of chunks) chunk.take(count);
          for (const field of collector.numbers) chunkOf(field.request.column).putNumbers(collector, field, count);
          for (const field of collector.texts) chunkOf(field.column).putTexts(collector, field, count);
          collector.advance(count);
          left -= count;
        }
        for (const chunk of chunks) chunk.requireEnd();
      }
      readForHash(source);
      const notices = columns.filter(({ lacksZone }) => lacksZone).map(({ element }) => utcNotice(name, element.name));
      return collector.finish(source.sha256(), notices);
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

function readFooter(source: Seekable): { groups: RowGroup[]; schema: SchemaTree; zones: Map<string, string> } {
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
    if (schema.children.length === 0) throw emptyFile(name, "has no columns");
    if (schema.children.some(({ element }) => typeof element.name !== "string"))
      throw damaged(name, "a column has no name");
    return { groups, schema, zones: timeZones(metadata.key_value_metadata) };
  });
}

function plainColumn(schema: SchemaTree, column: number, name: string): SchemaTree {
  const { element, children } = schema.children[column];
  if (children.length > 0 || element.repetition_type === "REPEATED") {
    throw new AreawiseError(
      "invalid-value",
      `${name}, column ${quoted(element.name)}: its cells are lists or structures. Give each cell one plain value.`,
      { file: name, column: element.name },
    );
  }
  return schema.children[column];
}

function utcNotice(file: string, column: string): Notice {
  return {
    code: "times-in-utc",
    message: `${file}, column ${quoted(column)}: the file does not name the time zone, so the times were read in UTC. A time near midnight may fall on another day than it did locally.`,
  };
}
