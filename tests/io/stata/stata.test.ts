import { expect, test } from "vitest";
import { stataDates } from "../../../src/io/stata/dates.js";
import { columnsOf, fixture, open } from "../helpers.js";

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

test("months and quarters are labelled as Stata shows them", async () => {
  const { texts } = columnsOf(await open(fixture("dates.dta")), ["month", "quarter"]);
  expect(texts.map(({ labels }) => labels)).toEqual([
    ["2020m1", "1959m12"],
    ["2020q4", "1960q1"],
  ]);
});

test("%tC counts the 27 leap seconds up to 2017, and other formats are no dates", () => {
  const newYear = Date.UTC(2020, 0, 1) - Date.UTC(1960, 0, 1);
  expect(stataDates("%tC")(newYear + 27_000)).toBe("2020-01-01");
  expect(stataDates("%dD_m_Y")(21_915)).toBe("2020-01-01");
  expect(["%9.0g", "%ty", "%12s"].map(stataDates)).toEqual([undefined, undefined, undefined]);
});
