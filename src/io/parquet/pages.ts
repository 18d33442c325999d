import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert } from "hyparquet/src/convert.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import type { ColumnDecoder, DecodedArray, PageHeader } from "hyparquet/src/types.js";
import { unsignedAt } from "../bytes/byte-reader.js";
import { crc32 } from "../bytes/crc32.js";
import { limits } from "../faults.js";

/**
 * The values of a column chunk, one page at a time. Each page is unpacked and checked here before hyparquet decodes it,
 * since hyparquet allocates whatever a page asks for and verifies no checksum.
 */
export function* pageValues(bytes: Uint8Array, rows: number, decoder: ColumnDecoder): Generator<DecodedArray> {
  const { codec, compressors, element } = decoder;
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
    const isDictionary = header.type === "DICTIONARY_PAGE";
    const levels = page.subarray(version2?.repetition_levels_byte_length, levelsEnd);
    if (!isDictionary) checkData(header, levels, body, element.repetition_type !== "REQUIRED");
    if (version2 && version2.num_nulls === version2.num_values) {
      reader.offset += packedSize;
      yield new Array(version2.num_values).fill(null);
      continue;
    }
    const unpacked = { ...decoder, compressors: { [codec]: () => body } };
    const { data = [] } = readPage(reader, header, unpacked, dictionary, undefined, 0);
    if (isDictionary) dictionary = convert(data, decoder);
    else yield data;
  }
}

function isPlausible(header: PageHeader, rows: number): boolean {
  const { compressed_page_size: packedSize, uncompressed_page_size: size, data_page_header_v2: version2 } = header;
  const counts = version2 ? [version2.num_values, version2.num_nulls, version2.repetition_levels_byte_length] : [];
  return (
    [packedSize, size, ...counts].every((count) => Number.isInteger(count) && count >= 0) &&
    ((header.data_page_header ?? version2)?.num_values ?? 0) <= rows &&
    (header.dictionary_page_header?.num_values ?? 0) <= 8 * size + 1
  );
}

function checkData(header: PageHeader, outerLevels: Uint8Array, body: Uint8Array, nullable: boolean): void {
  const { num_values: count = 0, encoding = "PLAIN" } = header.data_page_header ?? header.data_page_header_v2 ?? {};
  const start = header.data_page_header && nullable ? 4 + unsignedAt(body, 0, 4, true) : 0;
  const levels = start > 0 ? body.subarray(4, start) : outerLevels;
  if (nullable && runsLength(levels, 1, count) < count) throw new Error("a page lacks some of its rows");
  if (encoding === "RLE") runsLength(body.subarray(start + 4), 1, count);
  else if (encoding.endsWith("_DICTIONARY") && start < body.length) {
    if (body[start] > 32) throw new Error("a page's codes are too wide");
    runsLength(body.subarray(start + 1), body[start], count);
  }
}

/** How many values some run-length and bit-packed runs hold. No run may be longer than its page. */
function runsLength(bytes: Uint8Array, bits: number, most: number): number {
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  let total = 0;
  while (reader.offset < bytes.length && total < most) {
    const header = readVarInt(reader);
    const length = header & 1 ? 8 * (header >>> 1) : header >>> 1;
    if (length > most + 1024) throw new Error("a run of values is longer than its page");
    reader.offset += header & 1 ? Math.max(1, (length * bits) / 8) : Math.ceil(bits / 8);
    total += length;
  }
  return total;
}
