import { expect, test } from "vitest";
import { columnsOf, open } from "../helpers.js";

test("Stata's bytes, ints and floats are read in either byte order", async () => {
  for (const little of [true, false]) {
    const names = ["b", "i", "f"].map((name) => name.padEnd(33, "\0")).join("");
    const head = Buffer.alloc(109 + 3 + 99 + 8 + 3 * (49 + 33 + 81) + 5);
    head.set([114, little ? 2 : 1, 1, 0, ...(little ? [3, 0, 3, 0, 0, 0] : [0, 3, 0, 0, 0, 3])]);
    head.write(`\xfb\xfc\xfe${names}`, 109, "latin1");
    const view = new DataView(new ArrayBuffer(21));
    const rows = [
      [-127, 32740, 0.1],
      [101, 32741, 2 ** 127],
      [100, -5, 1234.56],
    ];
    for (const [row, [byte, int, float]] of rows.entries()) {
      view.setInt8(7 * row, byte);
      view.setInt16(7 * row + 1, int, little);
      view.setFloat32(7 * row + 3, float, little);
    }
    const { data } = columnsOf(await open(Buffer.concat([head, new Uint8Array(view.buffer)])), [], ["b", "i", "f"]);
    expect(data).toEqual({ b: [-127, null, 100], i: [32740, null, -5], f: [0.1, null, 1234.56] });
  }
});
