import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readColumns } from "../../../src/io/table/columns.js";
import { chunked, columnsOf, fixture, open, read } from "../helpers.js";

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

test.each(["columns", "index", "split", "table", "records"])("pandas' layout %s is read", async (orient) => {
  const { data, notices } = await read(fixture(`pandas-${orient}.json`));
  expect([data, notices]).toEqual([{ area: ["A", "B", "C"], x: [1.5, null, 3] }, []]);
});

test("arrays without names are read when the user says so", async () => {
  const table = await open(fixture("pandas-values.json"), { headerRows: 0 });
  expect(columnsOf(table, ["column 1"]).data["column 1"]).toEqual(["A", "B", "C"]);
  await expect(open(fixture("pandas-records.json"), { headerRows: 0 })).rejects.toThrow(/leave it out/);
});

test.each([
  '{"x":{"N":1,"S":2,"W":3},"se":{"N":4,"S":5,"W":6}}',
  '{"N":{"x":1,"se":4},"S":{"x":2,"se":5},"W":{"x":3,"se":6}}',
])("a frame indexed by names has them in a column, and the guess is stated: %s", async (text) => {
  const { data, codes } = columnsOf(await open(text), ["index"], ["x"]);
  expect([data, codes]).toEqual([{ index: ["N", "S", "W"], x: [1, 2, 3] }, ["json-layout-guessed"]]);
});

test.each([
  '[{"area":A,"x":X},{"area":B,"x":0}]',
  '{"area":A,"x":X}\n{"area":B,"x":0}',
  '{"area":[A,B],"x":[X,0]}',
  '[["area","x"],[A,X],[ B.0 ,0]]',
])("codes above 2^53 keep their digits in %s", async (shape) => {
  const [a, b] = ["617700169958293503", "617700169958293505"];
  const text = shape.replace("A", a).replace("B", b).replace("X", "0.12345678901234567890");
  expect((await read(text)).data).toEqual({ area: [a, b], x: [Number("0.12345678901234567890"), 0] });
});

test("a streamed list holds what JSON.parse finds, however the file is cut into chunks", async () => {
  const tricky = fc.string({ unit: fc.constantFrom(...'a"\\[]{}:,é\n'), minLength: 1, maxLength: 30 });
  const rows = fc.array(fc.dictionary(tricky, fc.oneof(tricky, fc.nat()), { minKeys: 1 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(rows, fc.integer({ min: 1, max: 40 }), fc.boolean(), async (list, chunk, isWrapped) => {
      const document = isWrapped ? { note: "[{", data: list, more: { deep: [{ a: 1 }] } } : list;
      const table = await open(chunked(JSON.stringify(document, null, chunk % 2), chunk, { name: "t.json" }));
      expect(table.columns).toEqual([...new Set(list.flatMap(Object.keys))]);
      const { texts } = readColumns(table, { numbers: [], texts: [...table.columns.keys()] });
      for (const [at, key] of table.columns.entries()) {
        const found = Array.from(texts[at].codes, (code) => texts[at].levels[code] ?? "");
        expect(found).toEqual(list.map((row) => String(row[key] ?? "").trim()));
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});

describe("a list of many blocks", () => {
  const lines = Array.from({ length: 9000 }, (_, row) => `{"area":"A${row}","x":${row}}`);
  const text = `{"data":[\n${lines.join(",\n")},\n{"late":1}\n],\n"count":9001}`;

  test("gives every row once, and a key that only its last row has", async () => {
    const { data } = columnsOf(await open(text), [], ["x", "late"]);
    expect(data.x).toEqual([...lines.keys(), null]);
    expect(data.late.at(-1)).toBe(1);
  });

  test.each([
    ['"x":7000}', '"x":7000,}', /line 7002: this is not valid JSON/],
    ['{"late":1}', '{"late":1},', /line 900[23]: this is not valid JSON/],
    [":9001}", ":nine}", /line 9004: this is not valid JSON/],
    ['1}\n],\n"count":9001}', "", /line 9002: the JSON stops early/],
  ])("names the line when %j becomes %j", async (good, bad, message) => {
    await expect(read(text.replace(good, bad))).rejects.toThrow(message);
  });
});
