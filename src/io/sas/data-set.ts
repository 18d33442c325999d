import { counted } from "../../messages/notices.js";
import { withReader } from "../bytes/byte-reader.js";
import { type ByteSource, seekable } from "../bytes/source.js";
import { emptyFile } from "../faults.js";
import type { Reading } from "../read-options.js";
import type { Table } from "../table/table.js";
import { holdsRow, readSasDictionary } from "./dictionary.js";
import { unpackRoss, unpackRuns } from "./packed-rows.js";
import { Page, readLayout } from "./pages.js";
import { sasTable } from "./variables.js";

/** A .sas7bdat file. Its rows are streamed, a page at a time. */
export function openDataSet(input: ByteSource, reading: Reading): Table {
  const { name } = reading;
  const source = seekable(input);
  const layout = readLayout(source, name);
  const dictionary = readSasDictionary(source, layout, reading);
  const { variables, decoder, rowBytes } = dictionary;
  const expected = dictionary.rows - dictionary.deletedRows;
  if (expected === 0 || variables.length === 0) throw emptyFile(name, "has no rows");
  const unpack = dictionary.isBinaryPacked ? unpackRoss : unpackRuns;
  const unpacked = new Uint8Array(rowBytes);

  function forEachRow(visit: (bytes: Uint8Array, at: number) => void): void {
    withReader(name, source.chunks(), (reader) => {
      let [rows, plainRows] = [0, 0];
      const visitRow = (bytes: Uint8Array, at: number): void => {
        rows++;
        visit(bytes, at);
      };
      reader.skip(layout.headerBytes);
      for (let left = layout.pageCount; left > 0; left--) {
        const start = reader.take(layout.pageBytes);
        const page = new Page(reader.bytes.subarray(start, start + layout.pageBytes), layout);
        for (const subheader of page.subheaders()) {
          const { bytes, isPacked, isRow } = subheader;
          // Once the rows have begun, one that happens to start like a description is still a row.
          if (!holdsRow(subheader, layout) && !(isRow === undefined && rows > 0 && bytes.length === rowBytes)) continue;
          if (isPacked ? !unpack(bytes, unpacked) : bytes.length !== rowBytes)
            throw reader.fault(`its row ${rows + 1} cannot be unpacked`);
          visitRow(isPacked ? unpacked : bytes, 0);
        }
        plainRows += page.forEachPlainRow(dictionary, dictionary.rows - plainRows, visitRow);
      }
      if (rows !== expected) throw reader.fault(`it has ${counted(rows, "row")}, but says that it has ${expected}`);
      reader.skipRest();
    });
  }

  const whole = new DataView(new ArrayBuffer(8));
  /** Every missing value, from "." and "._" to ".Z", is stored as a NaN. */
  function numberAt(bytes: Uint8Array, at: number, width: number): number {
    const shift = layout.littleEndian ? 8 - width : 0;
    if (width < 8) whole.setFloat64(0, 0);
    for (let byte = 0; byte < width; byte++) whole.setUint8(shift + byte, bytes[at + byte]);
    return whole.getFloat64(0, layout.littleEndian);
  }
  return sasTable({ variables, decoder, numberAt, forEachRow, sha256: source.sha256 }, reading);
}
