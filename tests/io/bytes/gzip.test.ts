import { gzipSync } from "fflate";
import { expect, test } from "vitest";
import { bytesOf, read } from "../helpers.js";

test("gzip may have several members, and each is verified", async () => {
  const [first, second] = ["area,x\nA,1\n", "B,2\n"].map((text) => gzipSync(bytesOf(text), { level: 0 }));
  expect((await read(Buffer.concat([first, second]))).data.x).toEqual([1, 2]);
  first[first.length - 10] ^= 2;
  await expect(read(first)).rejects.toThrow(/checksum/);
  await expect(read(Buffer.concat([first, second]))).rejects.toThrow(/checksum/);
});
