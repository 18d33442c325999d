import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { fixture, open, workbook } from "../../io/helpers.js";

async function rates(content, options) {
  const { areas, warnings } = await estimate(await open(content), {
    area: "area",
    value: "y",
    method: "direct",
    ...options,
  });
  return { direct: areas.map(({ direct }) => direct), codes: warnings.map(({ code }) => code) };
}

const csv = (...values) => `area,y\n${values.map((value, at) => `${"AABB"[at]},${value}\n`).join("")}`;
const sheet = workbook(
  { Data: [["area", "y"], ...[0.1, 0.3, 0.15, 0.18].map((y, at) => ["AABB"[at], y])] },
  "xlsx",
  ({ Data }) => {
    for (const row of [2, 3, 4, 5]) Data[`B${row}`].z = "0%";
  },
);

test.each([sheet, csv("10%", "30%", "15%", "18%")])(
  "percentages are compared with a line as they are shown: %#",
  async (file) => {
    expect((await rates(file, { below: 20 })).direct).toEqual([0.5, 1]);
    await expect(rates(file, { below: 0.2 })).rejects.toThrow(/means 0.2%. For 20%, give `below: 20`/);
    await expect(rates(file, { above: 0.2 })).rejects.toThrow(/`above: 20`/);
    expect((await rates(file, { below: 0.2, percent: true })).direct).toEqual([0, 0]);
  },
);

test("a small line that parts the percentages is kept, with a warning if it could be a fraction", async () => {
  const doubtful = await rates(csv("0%", "30%", "15%", "18%"), { below: 0.2 });
  expect(doubtful.direct).toEqual([0.5, 0]);
  expect(doubtful.codes).toContain("line-read-as-percent");
  expect((await rates(csv("0.1%", "3%", "1%", "2%"), { below: 0.2 })).codes).not.toContain("line-read-as-percent");
  expect((await rates(csv(10, 30, 15, 18), { below: 0.2 })).direct).toEqual([0, 0]);
});

test.each(["labels-118.dta", "labels.sav"])(
  "in %s, a line that is meant for the codes of yes and no is refused",
  async (name) => {
    const literate = (line) => rates(fixture(name), { area: "region", value: "literate", missing: ["8"], ...line });
    for (const line of [{ below: 2 }, { above: 1 }, { below: 1.5 }])
      await expect(literate(line)).rejects.toThrow(/1 for yes and 2 for no.*`equals: 1`/);
    expect((await literate({ above: 0 })).direct).toEqual([1, 0, 1]);
  },
);

test.each(["#REF!", "#SPILL!", "#WERT!", "#NV", "Err:502"])(
  "the spreadsheet error %s is neither a no nor a number",
  async (error) => {
    expect((await rates(csv("yes", error, "no", "yes"), { equals: "yes" })).direct).toEqual([1, 0.5]);
    expect((await rates(csv(4, error, 1, 2), {})).direct).toEqual([4, 1.5]);
    expect((await rates(`${csv(4, 2, 1, 2)}${error},9\n`, {})).direct).toEqual([3, 1.5]);
  },
);
