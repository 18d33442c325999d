import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { KeptRecords } from "../../../src/survey/design/kept-records.js";
import { column, refusal, warningCodes } from "../../support/numbers.js";

const rows = [10, 20, 40, 80, 15, 25, 45, 95].map((income, i) => ({
  area: i < 4 ? "A" : "B",
  income,
  rooms: 1 + (i % 3),
  size: 2,
  line: 30,
  w: 1,
}));
const withCell = (row, cells) => rows.map((one, i) => (i === row ? { ...one, ...cells } : one));
const direct = (options, data = rows) =>
  estimate(data, { area: "area", value: "income", method: "direct", ...options });
const ratio = { indicator: "ratio", denominator: "rooms" };

test.each([
  [{ indicator: "gap" }, /needs a poverty line/],
  [{ indicator: "gap", below: 0 }, /a line above 0/],
  [{ indicator: "severity", below: 30, above: 5 }, /measured below one line/],
  [{ indicator: "ratio" }, /needs `denominator/],
  [{ indicator: "rate" }, /who is counted/],
  [{ denominator: "rooms" }, /applies only with `indicator: "ratio"`/],
  [{ indicator: "gini", below: 30 }, /`below` applies only/],
  [{ indicator: "median", equals: 10 }, /needs the numbers themselves/],
  [{ indicator: "quantile:1" }, /strictly between 0 and 1/],
  [{ indicator: "quantile:90" }, /quantile:0.9/],
  [{ indicator: "quantile" }, /strictly between 0 and 1/],
  [{ indicator: "theil" }, /Choose from mean/],
  [{ indicator: "gini,Gini" }, /each given once/],
  [{ indicator: "total", percent: true }, /no percentage/],
  [{ below: "60%" }, /60%median/],
  [{ below: "0.6median" }, /60%median/],
  [{ below: "1,400" }, /decimal point/],
  [{ below: "lien" }, /no column "lien".*"line"/],
  [{ below: "50%median", above: "60%median" }, /Swap/],
  [{ indicator: "mean,gini", contrast: "d=mean-gini" }, /with one `indicator`/],
])("refuses %j", (options, message) => expect(refusal(() => direct(options)).message).toMatch(message));

test.each([
  [{ indicator: "gini" }, { income: -3 }, "income", /is negative.*income>=0/],
  [{ persons: "size" }, { size: null }, "size", /no number of persons/],
  [{ persons: "size" }, { size: -1 }, "size", /negative number of persons/],
  [{ below: "line" }, { line: null }, "line", /no line.*Fill it in/],
  [{ indicator: "gap", below: "line" }, { line: 0 }, "line", /a line above 0/],
  [{ below: "60%median", weight: "w", where: "area=B" }, { w: null }, "w", /no weight/],
])("with %j, names the cell that has %j", (options, cells, name, message) => {
  const error = refusal(() => direct(options, withCell(2, cells)));
  expect(error.message).toMatch(message);
  expect(error.place).toMatchObject({ column: name, line: 3 });
});

test("the cure that is offered for a negative income works", () => {
  expect(direct({ indicator: "gini", where: "income>=0" }, withCell(2, { income: -3 })).areas[0].n).toBe(3);
});

test("denominators that sum to 0 leave one area without a ratio, and are refused in all", () => {
  const result = direct(
    ratio,
    rows.map((row, i) => ({ ...row, rooms: [0.1, 0.2, -0.3, 0][i] ?? 1 })),
  );
  expect(column(result, "direct")).toEqual([null, 45]);
  expect(warningCodes(result)).toContain("zero-denominator");
  const error = refusal(() =>
    direct(
      ratio,
      rows.map((row) => ({ ...row, rooms: 0 })),
    ),
  );
  expect(error.message).toMatch(/"rooms" sums to 0 or less in every area/);
});

test("a median of 0 makes no line", () => {
  const data = rows.map((row, i) => ({ ...row, income: i < 6 ? 0 : 5 }));
  expect(refusal(() => direct({ below: "60%median" }, data)).message).toMatch(/median of column "income" is 0/);
});

test.each([
  ["missing-denominators", ratio, { rooms: null }],
  ["negative-values", { indicator: "gap", below: 30 }, { income: -3 }],
  ["line-of-whole-sample", { below: "60%median", where: "area=A" }, {}],
])("warns of %s", (code, options, cells) => {
  expect(warningCodes(direct(options, withCell(2, cells)))).toContain(code);
});

test("too many records to keep are refused before they are stored", () => {
  const length = 300_000;
  const [codes, weight] = [new Int32Array(length), new Float64Array(length)];
  const batch = {
    length,
    domain: codes,
    cell: codes,
    unit: codes,
    weight,
    replicateWeights: new Array(1000).fill(weight),
  };
  expect(refusal(() => new KeptRecords("big.csv", false).add(batch, [weight])).code).toBe("limit-exceeded");
});
