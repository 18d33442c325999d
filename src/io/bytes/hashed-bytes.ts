import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { type ByteSource, bytesAsSource } from "./source.js";

/** For the library and the page. The command hashes with Node's own code, and so never loads this. */
export function sourceFromBytes(bytes: Uint8Array, name: string): ByteSource {
  let hash: string | undefined;
  return bytesAsSource(bytes, name, () => (hash ??= bytesToHex(sha256(bytes))));
}
