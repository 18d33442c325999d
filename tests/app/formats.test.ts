import { writeFileSync } from "node:fs";
import { beforeAll, expect } from "vitest";
import { fixture } from "../io/helpers.js";
import { areawise } from "../support/command.js";
import { drop, inChromium, resultOf, shownResult } from "../support/page.js";

const { test, path, visit } = inChromium("R and SAS files on the page");
beforeAll(() => expect(areawise(["app", "--out", path("app.html")]).status).toBe(0));

const CODES = ["01001", "01003", "01005", "01007", "01009", "01011"];
const around = (k) => [CODES[(k + 5) % 6], CODES[(k + 1) % 6]];
const NEIGHBOURS = {
  "ring.gal": `0 6 ring area\n${CODES.map((code, k) => `${code} 2\n${around(k).join(" ")}\n`).join("")}`,
  "neighbours.csv": [CODES, ...CODES.map((_, k) => CODES.map((code) => Number(around(k).includes(code))))].join("\n"),
};

for (const [data, neighbours] of [
  ["survey-xz.RData", "ring.gal"],
  ["survey.rds", "ring.gal"],
  ["survey-32-big-char.sas7bdat", "neighbours.csv"],
]) {
  test(`${data} with ${neighbours} gives the command's estimates from CSV`, async () => {
    const page = await visit(path("app.html"));
    await page.locator("input[type=radio][value=estimate]").check();
    await drop(page, { [data]: fixture(data), [neighbours]: NEIGHBOURS[neighbours] });
    await page.locator("#field-area").selectOption("area");
    await page.locator("summary b", { hasText: "Model" }).click();
    await page.locator("#field-method").selectOption("spatial");
    await page.locator("button[type=submit]").click();
    const shown = await shownResult(page);

    writeFileSync(path(neighbours), NEIGHBOURS[neighbours]);
    const { value, weight, cluster } = shown.provenance.options;
    const design = [...(weight ? ["--weight", weight] : []), ...(cluster ? ["--cluster", cluster] : [])];
    const survey = ["tests/fixtures/tables/survey.csv", "--area", "area", "--value", String(value), ...design];
    const expected = resultOf(["estimate", ...survey, "--method", "spatial", "--neighbours", path(neighbours)]);
    expect(shown.provenance.inputs).toContainEqual({ ...expected.provenance.inputs[1], name: neighbours });
    expect(shown.areas.map(({ estimate }) => estimate)).toEqual(
      expected.areas.map(({ estimate }) => expect.closeTo(estimate, 6)),
    );
  });
}
