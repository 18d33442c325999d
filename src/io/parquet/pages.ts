import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert } from "hyparquet/src/convert.js";
import { decompressPage, readDataPage } from "hyparquet/src/datapage.js";
import type { ColumnDecoder, DecodedArray, PageHeader } from "hyparquet/src/types.js";
import { unsignedAt } from "../bytes/byte-reader.js";
import { crc32 } from "../bytes/crc32.js";
import { limits } from "../faults.js";
import { Runs } from "./runs.js";

/** A page of a column. Its rows stay packed until they are taken, since one page may have millions. */
export interface Page {
  rows: number;
  /** The column's dictionary, which its pages share, or else this page's values that are not null. */
  values: DecodedArray;
  /** For each row that is not null, its place in `values`. Without them, the rows take the values in turn. */
  places: Runs | undefined;
  /** For each row: 0 if it is null, else 1. Without them no row is null. */
  levels: Runs | undefined;
}

const BOOLEANS = [false, true];

/**
 * The pages of a column chunk. Each is unpacked and checked here before hyparquet decodes its values, since hyparquet
 * allocates whatever a page asks for and verifies no checksum.
 */
export function* pagesOf(bytes: Uint8Array, rows: number, decoder: ColumnDecoder): Generator<Page> {
  const { codec, compressors } = decoder;
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  let dictionary: DecodedArray | undefined;
  let total = 0;
  while (reader.offset < bytes.length - 1) {
    const header = parquetHeader(reader);
    const { compressed_page_size: packedSize, uncompressed_page_size: size, data_page_header_v2: version2 } = header;
    total += size;
    if (!isPlausible(header, rows) || total > limits.unpackedBytes || reader.offset + packedSize > bytes.length) {
      throw new Error("a page's header is not valid");
    }
    const page = bytes.subarray(reader.offset, reader.offset + packedSize);
    if (header.crc !== undefined && header.crc >>> 0 !== crc32(page)) throw new Error("a page fails its checksum");

    // A data page of version 2 keeps its levels outside what is compressed.
    const levelsEnd = version2 ? version2.repetition_levels_byte_length + version2.definition_levels_byte_length : 0;
    const packed = page.subarray(levelsEnd);
    let body = packed;
    // Where every value is null there is nothing to unpack, though a writer may have packed that nothing.
    if (size <= levelsEnd) body = new Uint8Array(0);
    else if (version2?.is_compressed !== false) body = decompressPage(packed, size - levelsEnd, codec, compressors);
    if (header.type === "DICTIONARY_PAGE") {
      const unpacked = { ...decoder, compressors: { [codec]: () => body } };
      dictionary = convert(readPage(reader, header, unpacked, undefined, undefined, 0).data ?? [], decoder);
    } else {
      reader.offset += packedSize;
      yield dataPage(
        header,
        page.subarray(version2?.repetition_levels_byte_length, levelsEnd),
        body,
        dictionary,
        decoder,
      );
    }
  }
}

function isPlausible(header: PageHeader, rows: number): boolean {
  const { compressed_page_size: packedSize, uncompressed_page_size: size, data_page_header_v2: version2 } = header;
  const counts = version2 ? [version2.num_values, version2.num_nulls, version2.repetition_levels_byte_length] : [];
  return (
    [packedSize, size, header.data_page_header?.num_values ?? 0, ...counts].every(
      (count) => Number.isInteger(count) && count >= 0,
    ) &&
    ((header.data_page_header ?? version2)?.num_values ?? 0) <= rows &&
    (header.dictionary_page_header?.num_values ?? 0) <= 8 * size + 1
  );
}

function dataPage(
  header: PageHeader,
  outerLevels: Uint8Array,
  body: Uint8Array,
  dictionary: DecodedArray | undefined,
  decoder: ColumnDecoder,
): Page {
  const own = header.type === "DATA_PAGE" ? header.data_page_header : header.data_page_header_v2;
  if (!own) throw new Error("a page is of an unknown kind");
  const { num_values: rows, encoding } = own;
  const nullable = decoder.element.repetition_type !== "REQUIRED";
  const start = header.type === "DATA_PAGE" && nullable ? 4 + unsignedAt(body, 0, 4, true) : 0;
  const levelBytes = start > 0 ? body.subarray(4, start) : outerLevels;
  const present = nullable ? countPresent(new Runs(levelBytes, 1), rows) : rows;
  const levels = present < rows ? new Runs(levelBytes, 1) : undefined;
  const data = body.subarray(start);
  if (present === 0) return { rows, levels, values: [], places: undefined };
  if (encoding === "RLE" && decoder.type === "BOOLEAN")
    return { rows, levels, values: BOOLEANS, places: new Runs(data.subarray(4), 1) };
  if (encoding === "RLE" || encoding.endsWith("_DICTIONARY")) {
    if (!dictionary || data.length === 0) throw new Error("a page lacks its dictionary or its codes");
    return { rows, levels, values: dictionary, places: new Runs(data.subarray(1), data[0]) };
  }
  // With the levels taken off, the values are those of a column that has no nulls.
  const plain = {
    num_values: present,
    encoding,
    definition_level_encoding: encoding,
    repetition_level_encoding: encoding,
  };
  const { dataPage: values } = readDataPage(data, plain, { ...decoder, schemaPath: decoder.schemaPath.slice(0, 1) });
  return { rows, levels, values: convert(values, decoder), places: undefined };
}

function countPresent(levels: Runs, rows: number): number {
  const some = new Int32Array(1024);
  let present = 0;
  for (let left = rows; left > 0; left -= some.length) {
    const count = Math.min(left, some.length);
    levels.read(some, count);
    for (let row = 0; row < count; row++) present += some[row] & 1;
  }
  return present;
}
