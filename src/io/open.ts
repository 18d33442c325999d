import { compressionOf, decompressed } from "./bytes/compression.js";
import { textEncoding } from "./bytes/encoding.js";
import { type ByteSource, bufferStart, firstBytes, type Input, inputFrom } from "./bytes/source.js";
import { openCsv } from "./csv/csv.js";
import { emptyFile } from "./faults.js";
import { binaryFormat, checkOptionsApply, textFormat } from "./formats.js";
import type { Reading, ReadOptions } from "./read-options.js";
import { unpacked } from "./table/packed-column.js";
import type { Table } from "./table/table.js";

export type { ByteSource } from "./bytes/source.js";
export type { ReadOptions } from "./read-options.js";

const HEAD_BYTES = 2 ** 16;
const PIPE_BUFFER_BYTES = 2 ** 22;

/**
 * Opens a table in any format, which is found from its content. `role` says what the file is for, so that
 * messages name its own reading options.
 */
export async function openTable(source: ByteSource, options: ReadOptions = {}, role = "data"): Promise<Table> {
  let input = inputFrom(source);
  if (input.once) bufferStart(input, PIPE_BUFFER_BYTES);
  let head = firstBytes(input.look(), HEAD_BYTES);
  const compression = compressionOf(head);
  if (compression) {
    input = await decompressed(input, compression);
    head = firstBytes(input.look(), HEAD_BYTES);
  }
  if (head.length === 0) throw emptyFile(source.name);
  return { ...unpacked(await openFormat(input, head, { name: source.name, options, role })), readOptions: options };
}

async function openFormat(input: Input, head: Uint8Array, reading: Reading): Promise<Table> {
  const encoding = textEncoding(head, reading);
  const firstText = new TextDecoder(encoding).decode(head);
  const format = reading.options.inputFormat ?? binaryFormat(head) ?? textFormat(firstText, reading);
  checkOptionsApply(format, reading);
  switch (format) {
    case "csv":
      return openCsv(input, reading, encoding, firstText);
    case "json":
      return (await import("./json/json.js")).openJson(input, reading, encoding);
    case "jsonl":
      return (await import("./json/json-lines.js")).openJsonLines(input, reading, encoding);
    case "workbook":
      return (await import("./workbook/workbook.js")).openWorkbook(input, reading);
    case "parquet":
      return (await import("./parquet/parquet.js")).openParquet(input, reading);
    case "stata":
      return (await import("./stata/stata.js")).openStata(input, reading);
    case "spss":
      return (await import("./spss/spss.js")).openSpss(input, reading);
    case "r":
      return (await import("./r/r.js")).openR(input, reading);
    case "xpt":
      return (await import("./sas/transport.js")).openTransport(input, reading);
    case "sas7bdat":
      return (await import("./sas/data-set.js")).openDataSet(input, reading);
    case "gal":
      return (await import("./geo/gal.js")).openGal(input, reading);
  }
}
