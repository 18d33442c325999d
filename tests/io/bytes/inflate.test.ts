import { constants, deflateRawSync, crc32 as zlibCrc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { crc32 } from "../../../src/io/bytes/crc32.js";
import { inflated } from "../../../src/io/bytes/inflate.js";
import { createRandom } from "../../../src/numerics/random.js";
import { chunked } from "../helpers.js";

/** Bytes of very uneven frequency, which get long codes, mixed with repeats of every length and distance. */
function sample(seed: number, length: number): Buffer {
  const random = createRandom(seed);
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; ) {
    const distance = Math.ceil(40_000 ** random.uniform() - 0.5);
    if (distance > at || random.uniform() < 0.9) bytes[at++] = -12 * Math.log(1 - random.uniform());
    else
      for (let left = 400 ** random.uniform(); left > 0 && at < length; left--, at++) bytes[at] = bytes[at - distance];
  }
  return bytes;
}

const unpacked = (packed, chunk) =>
  Buffer.concat(Array.from(inflated("t", chunked(packed, chunk).chunks()), (piece) => Buffer.from(piece)));

test("whatever zlib packs is unpacked, however the input is cut", () => {
  const strategies = [constants.Z_DEFAULT_STRATEGY, constants.Z_FIXED, constants.Z_HUFFMAN_ONLY, constants.Z_RLE];
  const settings = fc.record({ level: fc.constantFrom(0, 1, 6, 9), strategy: fc.constantFrom(...strategies) });
  const lengths = fc.constantFrom(0, 1, 300, 2 ** 18, 700_000);
  fc.assert(
    fc.property(fc.nat(), lengths, settings, fc.constantFrom(7, 5000, 2 ** 20), (seed, length, options, chunk) => {
      const bytes = sample(seed, length);
      expect(unpacked(deflateRawSync(bytes, options), chunk).equals(bytes)).toBe(true);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a stream that is cut anywhere is an error", () => {
  for (const level of [0, 6]) {
    const packed = deflateRawSync(sample(1, 600), { level });
    for (let length = 0; length < packed.length; length++) {
      expect(() => unpacked(packed.subarray(0, length), 50)).toThrow(/cut short or damaged/);
    }
  }
});

test("the checksum is zlib's, whole or in parts", () => {
  const bytes = sample(2, 1003);
  expect(crc32(bytes)).toBe(zlibCrc32(bytes));
  expect(crc32(bytes.subarray(13), crc32(bytes.subarray(0, 13)))).toBe(zlibCrc32(bytes));
});
