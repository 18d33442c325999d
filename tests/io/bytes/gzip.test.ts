import { gzipSync } from "fflate";
import { expect, test } from "vitest";
import { bytesOf, fixture, read } from "../helpers.js";

test("gzip may have several members, and each is verified", async () => {
  const [first, second] = ["area,x\nA,1\n", "B,2\n"].map((text) => gzipSync(bytesOf(text), { level: 0 }));
  expect((await read(Buffer.concat([first, second]))).data.x).toEqual([1, 2]);
  first[first.length - 10] ^= 2;
  await expect(read(first)).rejects.toThrow(/checksum/);
  await expect(read(Buffer.concat([first, second]))).rejects.toThrow(/checksum/);
});

test("gzip may carry the name of its file", async () => {
  expect((await read(gzipSync(bytesOf("area,x\nA,1\n"), { filename: "a.csv" }))).data.x).toEqual([1]);
});

test("a file that must be kept whole is refused by the size that its gzip states", async () => {
  const packed = Buffer.from(gzipSync(Buffer.concat([fixture("survey-118.dta"), Buffer.alloc(2 ** 20)]), { level: 0 }));
  packed.writeUInt32LE(600 * 2 ** 20, packed.length - 4);
  await expect(read(packed)).rejects.toThrow(/more than 500 MB/);
});
