import { describe, expect, test } from "vitest";
import { unbzip2 } from "../../../src/io/bytes/bzip2.js";
import { unxz } from "../../../src/io/bytes/xz.js";
import { chunked, fixture } from "../helpers.js";

// What make-r-fixtures.R gave to the bzip2 and xz programs.
const counting = (lines) => Array.from({ length: lines }, (_, k) => `${(k + 1) % 91}${"-".repeat((k + 1) % 7)}\n`);
const noise = Buffer.from(Array.from({ length: 300 }, (_, k) => ((k + 1) ** 3 % 1009) % 256));

describe.each([
  ["streams.bz2", unbzip2, 40_000, "survey-bzip2.rda"],
  ["streams.xz", unxz, 1_000_000, "survey-xz.RData"],
])("%s", (name, unpack, lines, small) => {
  const unpacked = (chunks) => Buffer.concat(Array.from(unpack(chunks, name), (piece) => Buffer.from(piece)));

  test("unpacks to what was packed, across blocks and streams", () => {
    const expected = Buffer.concat([Buffer.from(counting(lines).join("")), noise]);
    expect(unpacked(chunked(fixture(name), 11).chunks()).equals(expected)).toBe(true);
  });

  test("a changed bit never changes the output in silence", () => {
    const bytes = fixture(small);
    const expected = unpacked([bytes]);
    let refused = 0;
    for (let at = 0; at < bytes.length; at += 3) {
      try {
        expect(unpacked([bytes.with(at, bytes[at] ^ (1 << (at % 8)))]).equals(expected)).toBe(true);
      } catch (error) {
        expect(error.code, `byte ${at}`).toBe("malformed-file");
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(bytes.length / 4);
  });
});
