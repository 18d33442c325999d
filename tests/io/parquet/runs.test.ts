import { expect, test } from "vitest";
import { Runs } from "../../../src/io/parquet/runs.js";

function read(runs, ...counts) {
  return counts.flatMap((count) => {
    const into = new Int32Array(count);
    runs.read(into, count);
    return [...into];
  });
}

test("the packed example of Parquet's specification is read in any pieces, between repeated runs", () => {
  const bytes = Uint8Array.of(3 << 1, 5, (1 << 1) | 1, 0b10001000, 0b11000110, 0b11111010, 2 << 1, 7);
  expect(read(new Runs(bytes, 3), 2, 3, 1, 7)).toEqual([5, 5, 5, 0, 1, 2, 3, 4, 5, 6, 7, 7, 7]);
  expect(() => read(new Runs(bytes, 3), 14)).toThrow(/lacks some of its rows/);
});

test.each([1, 7, 8, 13, 25, 31])("numbers of %i bits come back as they were packed", (bits) => {
  const values = Array.from({ length: 16 }, (_, k) => ((k + 1) * 2_654_435_761) % 2 ** bits);
  const packed = values.reduceRight((all, value) => (all << BigInt(bits)) | BigInt(value), 0n);
  const bytes = Array.from({ length: 2 * bits }, (_, at) => Number((packed >> BigInt(8 * at)) & 255n));
  expect(read(new Runs(Uint8Array.of((2 << 1) | 1, ...bytes), bits), 5, 11)).toEqual(values);
});

test("a last run may lack its padding, but not its values", () => {
  const bytes = Uint8Array.of((1 << 1) | 1, 10, 20, 30);
  expect(read(new Runs(bytes, 8), 3)).toEqual([10, 20, 30]);
  expect(() => read(new Runs(bytes, 8), 4)).toThrow(/lacks/);
});
