import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import type { CompressionCodec, Compressors, PageHeader } from "hyparquet/src/types.js";
import { unsignedAt } from "../bytes/byte-reader.js";
import { crc32 } from "../bytes/crc32.js";
import { limits } from "../faults.js";

export interface ChunkShape {
  rows: number;
  codec: CompressionCodec;
  nullable: boolean;
}

/**
 * Checks the pages of a column chunk, since hyparquet allocates whatever they ask for and verifies no checksum.
 * The pages are unpacked for this, and the result hands them to hyparquet so that they are unpacked only once.
 */
export function checkedPages(bytes: Uint8Array, shape: ChunkShape, compressors: Compressors): Compressors {
  const unpacked = new Map<number, Uint8Array>();
  const reader = { view: new DataView(bytes.buffer), offset: 0 };
  let total = 0;
  while (reader.offset < bytes.length - 1) {
    const header = parquetHeader(reader);
    const { compressed_page_size: packedSize, uncompressed_page_size: size, data_page_header_v2: version2 } = header;
    const values = (header.data_page_header ?? version2)?.num_values ?? 0;
    const counts = version2 ? [version2.num_values, version2.num_nulls, version2.repetition_levels_byte_length] : [];
    const entries = header.dictionary_page_header?.num_values ?? 0;
    total += size;
    const plausible = packedSize >= 0 && size >= 0 && total <= limits.unpackedBytes && values <= shape.rows;
    if (!plausible || entries > 8 * size + 1 || !counts.every((count) => Number.isInteger(count) && count >= 0))
      throw new Error("a page's header is not valid");
    const page = new Uint8Array(bytes.buffer, reader.offset, packedSize);
    reader.offset += packedSize;
    if (header.crc !== undefined && header.crc >>> 0 !== crc32(page)) throw new Error("a page fails its checksum");

    // A data page of version 2 keeps its levels outside what is compressed.
    const levelsEnd = version2 ? version2.repetition_levels_byte_length + version2.definition_levels_byte_length : 0;
    const packed = page.subarray(levelsEnd);
    const isPacked = version2?.is_compressed !== false && size > levelsEnd;
    const body = isPacked ? decompressPage(packed, size - levelsEnd, shape.codec, compressors) : packed;
    unpacked.set(packed.byteOffset, body);
    if (header.type !== "DICTIONARY_PAGE")
      checkData(header, page.subarray(version2?.repetition_levels_byte_length, levelsEnd), body, shape.nullable);
  }
  return { [shape.codec]: (packed: Uint8Array) => unpacked.get(packed.byteOffset) ?? packed };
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
