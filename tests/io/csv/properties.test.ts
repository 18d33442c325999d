import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { exactDecimal } from "../../../src/io/cells/exact-decimal.js";
import { csvChunks } from "../../../src/io/write/csv.js";
import { chunked, columnsOf, open } from "../helpers.js";

const settings = { seed: 20_150_401, numRuns: 400 };
const text = fc.string({ unit: fc.constantFrom(...'aab01 ,;|\t""\r\né字😀'), maxLength: 7 });
const decimal = fc
  .tuple(fc.constantFrom("", "-"), fc.stringMatching(/^\d{1,8}$/), fc.stringMatching(/^(\.\d{1,12})?$/))
  .map((parts) => parts.join(""));
const number = fc.oneof(
  decimal,
  decimal,
  fc.double({ min: -1e8, max: 1e300, noNaN: true }).map(String),
  fc.constant(""),
);

test("text and numbers agree with csv-parse, wherever the chunks end", async () => {
  const file = fc.record({
    rows: fc.array(fc.tuple(text, number, text, text), { minLength: 1, maxLength: 30 }),
    delimiter: fc.constantFrom(",", ";", "\t", "|"),
    lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
    quoteAll: fc.boolean(),
    lastLineEnds: fc.boolean(),
    bom: fc.boolean(),
    size: fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constant(10_000)),
    once: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(file, async ({ rows, delimiter, lineEnd, quoteAll, lastLineEnds, bom, size, once }) => {
      const quote = (cell) =>
        quoteAll || /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
      const lines = [["a", "x", "unused", "b", "id"], ...rows.map((row, at) => [...row, `r${at}`])].map((row) =>
        [...row, "end"].map(quote).join(delimiter),
      );
      const csv = (bom ? "\ufeff" : "") + lines.join(lineEnd) + (lastLineEnds ? lineEnd : "");
      const peer = parse(csv, { delimiter, bom: true, columns: true, record_delimiter: lineEnd });
      const options = { delimiter, decimal: "point", headerRows: 1, rows: "1.." };
      const table = await open(chunked(csv, size, { once }), options);
      const { data, positions, texts } = columnsOf(table, ["a", "b", "x"], ["x"]);
      expect(data.a).toEqual(peer.map((row) => row.a.trim() || null));
      expect(data.b).toEqual(peer.map((row) => row.b.trim() || null));
      expect(data.x).toEqual(peer.map((row) => (row.x === "" ? null : Number(row.x))));
      expect(Array.from(texts[2].codes, (code) => texts[2].levels[code] ?? "")).toEqual(peer.map((row) => row.x));
      const before = (count) =>
        lines
          .slice(0, count)
          .join(lineEnd)
          .split(/\r\n|\r|\n/).length;
      expect([...positions]).toEqual(rows.map((_, at) => before(at + 1) + 1));
    }),
    settings,
  );
});

test("with no options, a clean table is read whole and without remark", async () => {
  const name = fc.stringMatching(/^[A-Z][a-z]{4,8}([ ,;] ?[A-Z][a-z]{2,5})?\d$/);
  const cell = fc.oneof(
    { weight: 4, arbitrary: fc.integer({ min: 0, max: 9999 }).map((n) => `${n / 100}`) },
    fc.constantFrom("", "NA"),
  );
  const rows = fc.array(fc.tuple(name, cell, fc.oneof(name, cell)), { minLength: 1, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(",", ";", "\t", "|"), async (cells, delimiter) => {
      const quote = (value) => (value.includes(delimiter) ? `"${value}"` : value);
      const csv = [["area", "x", "other"], ...cells].map((row) => row.map(quote).join(delimiter)).join("\n");
      const { data, notices } = columnsOf(await open(csv), ["area"], ["x"]);
      expect(data.area).toEqual(cells.map((row) => row[0]));
      expect(data.x).toEqual(cells.map((row) => (/\d/.test(row[1]) ? Number(row[1]) : null)));
      expect(notices).toEqual([]);
    }),
    { ...settings, numRuns: 1500 },
  );
});

test("what is written is read back the same, and no cell begins as a formula", async () => {
  const name = fc
    .string({ unit: fc.constantFrom(..."=+-@'a1 ,\"\n"), minLength: 1 })
    .map((s) => s.trim())
    .filter(Boolean);
  const rows = fc.array(fc.record({ area: name, directSe: fc.double({ min: -1e8, max: 1e99, noNaN: true }) }), {
    minLength: 1,
  });
  await fc.assert(
    fc.asyncProperty(rows, async (written) => {
      const csv = [...csvChunks(written)].join("");
      for (const row of parse(csv, { columns: true })) expect(row.area).not.toMatch(/^[=+\-@]/);
      const { data } = columnsOf(await open(csv), ["area"], ["direct_se"]);
      expect(data).toEqual({ area: written.map((row) => row.area), direct_se: written.map((row) => row.directSe + 0) });
    }),
    settings,
  );
});

test("many rows and many distinct codes span batches", async () => {
  const rows = Array.from({ length: 30_000 }, (_, at) => [`${"k".repeat(at % 7)}${(at * 7919) % 9001}`, at / 8]);
  const { data, positions } = columnsOf(await open(`area,x\n${rows.join("\n")}\n`), ["area"], ["x"]);
  expect(data).toEqual({ area: rows.map((row) => row[0]), x: rows.map((row) => row[1]) });
  expect(positions.at(-1)).toBe(30_001);
});

test("long decimals are read to the same bit as Number() reads them", () => {
  const fast = (written) => exactDecimal(Buffer.from(written), 0, written.length, 46);
  const digits = fc.bigInt({ min: 0n, max: 10n ** 19n - 1n }).map(String);
  const samples = fc.sample(fc.tuple(digits, fc.nat(18), fc.constantFrom("", "", "e-3", "E+01")), {
    ...settings,
    numRuns: 20_000,
  });
  const written = samples.map(
    ([all, point, exponent]) => `${all.slice(0, point + 1)}.${all.slice(point + 1)}${exponent}`,
  );
  const taken = written.filter((each) => !Number.isNaN(fast(each)));
  expect(taken.length).toBeGreaterThan(0.8 * written.length);
  expect(taken.filter((each) => fast(each) !== Number(each))).toEqual([]);
  // The first lies halfway between two doubles.
  for (const left of ["9007199254740993", "1e", "1.2.3", "-", "1e5x", "12 u"]) expect(fast(left)).toBeNaN();
});
