import { expect, test } from "vitest";
import { read } from "../helpers.js";

test("JSON may be columns, our own output, or one list in an object", async () => {
  const rows = [{ area: "A", x: 1 }, { area: "B" }];
  const shapes = [{ area: ["A", "B"], x: [1, null] }, { areas: rows, warnings: [{}], provenance: {} }, { data: rows }];
  for (const shape of shapes)
    expect((await read(JSON.stringify(shape))).data).toEqual({ area: ["A", "B"], x: [1, null] });
  await expect(read(JSON.stringify({ a: rows, b: rows }))).rejects.toThrow(/`sheet`/);
  expect((await read(JSON.stringify({ a: [{}], b: rows }), { sheet: "b" })).rows).toBe(2);
});

test("Python's NaN is missing", async () => {
  expect((await read('[{"area":"NaN","x":NaN}]')).data).toEqual({ area: ["NaN"], x: [null] });
});
