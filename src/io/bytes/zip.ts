import { unzipSync } from "fflate";
import { quoted } from "../../messages/notices.js";
import { damaged, decoding, limits, tooLarge } from "../faults.js";
import { crc32 } from "./crc32.js";

const DIRECTORY_ENTRY = 0x02014b50;

/** An archive's files, each verified. Its unpacked size is checked before anything is unpacked. */
export function unzipped(
  bytes: Uint8Array,
  name: string,
  limit: number = limits.unpackedBytes,
): Record<string, Uint8Array> {
  const checksums = new Set<number>();
  let entries = 0;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = bytes.indexOf(0x50); at >= 0 && at + 20 <= bytes.length; at = bytes.indexOf(0x50, at + 1)) {
    if (view.getUint32(at, true) !== DIRECTORY_ENTRY) continue;
    checksums.add(view.getUint32(at + 16, true));
    entries++;
  }
  const files = decoding(name, "a zip archive", () => {
    let total = 0;
    const measure = ({ originalSize }: { originalSize: number }): boolean => {
      if (entries-- === 0) throw damaged(name, "its list of files is incomplete");
      total += originalSize;
      if (!(total <= limit)) throw tooLarge(name, limit);
      return false;
    };
    unzipSync(bytes, { filter: measure });
    return unzipSync(bytes, { filter: (file) => !/^__MACOSX\/|\/$/.test(file.name) });
  });
  for (const [path, content] of Object.entries(files)) {
    if (!checksums.has(crc32(content))) throw damaged(name, `${quoted(path)} inside it fails its checksum`);
  }
  return files;
}
