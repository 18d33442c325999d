import { type Input, latin1 } from "./source.js";

type Compression = "gzip" | "bzip2" | "xz";

/** The compression that a file's first bytes announce, if any. */
export function compressionOf(head: Uint8Array): Compression | undefined {
  const start = latin1(head.subarray(0, 10));
  if (start.startsWith("\x1f\x8b")) return "gzip";
  if (/^BZh[1-9]1AY&SY/.test(start)) return "bzip2";
  return start.startsWith("\xfd7zXZ\0") ? "xz" : undefined;
}

/** The contents of a compressed input. Its hash stays that of the file as stored. */
export async function decompressed(input: Input, compression: Compression): Promise<Input> {
  if (compression === "gzip") return (await import("./gzip.js")).gunzipped(input);
  const unpack = compression === "xz" ? (await import("./xz.js")).unxz : (await import("./bzip2.js")).unbzip2;
  const { name, once, store, sha256 } = input;
  return {
    name,
    once,
    store,
    sha256,
    look: () => unpack(input.look(), name),
    chunks: () => unpack(input.chunks(), name),
  };
}
