import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import type { ByteSource } from "../../io/bytes/source.js";
import { AreawiseError } from "../../messages/errors.js";

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

const CHUNK_BYTES = 2 ** 21;

/** A file that the user chose, read in pieces so that a large one need not fit in memory. Only a worker can do this. */
export function fileSource(file: File, onProgress?: (share: number) => void): ByteSource {
  const { name, size } = file;
  let digest: string | undefined;
  const slice = (start: number, end: number): Uint8Array => {
    if (size > CHUNK_BYTES) onProgress?.(start / size);
    try {
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(start, end)));
    } catch {
      const message = `${name} cannot be read: it is a folder, or has changed or moved since it was chosen. Choose the file again.`;
      throw new AreawiseError("unreadable-file", message, { file: name });
    }
  };
  function* chunks(): Iterable<Uint8Array> {
    const hash = digest === undefined ? sha256.create() : undefined;
    for (let start = 0; start < size; start += CHUNK_BYTES) {
      const chunk = slice(start, start + CHUNK_BYTES);
      yield chunk;
      hash?.update(chunk);
    }
    digest ??= hash && bytesToHex(hash.digest());
  }
  return {
    name,
    size,
    chunks,
    slice,
    sha256() {
      if (digest === undefined) for (const _ of chunks());
      return digest as string;
    },
  };
}
