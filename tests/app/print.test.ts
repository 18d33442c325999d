import { execFileSync } from "node:child_process";
import { expect } from "vitest";
import { findProgram } from "../support/browser.js";
import { inChromium, resultOf } from "../support/page.js";

const { test, path, visit } = inChromium("the printed report");
const pdftotext = findProgram(["pdftotext"]);
if (!pdftotext) process.stderr.write("SKIPPED: the test of the printed report needs poppler's pdftotext.\n");

test("on paper each chart is on one page", { skip: !pdftotext }, async () => {
  resultOf(["demo", "poverty", "--out", path("report.html")]);
  const page = await visit(path("report.html"));
  await page.getByRole("heading", { name: "Expected loss against budget" }).waitFor();
  // A mark at the top of each figure and at the foot of its drawing shows which pages it fell on.
  const figures = await page.locator("figure:not(#questions *)").evaluateAll((all) =>
    all.map((figure, place) => {
      figure.querySelector("h3").append(` TOP${place}X`);
      const drawing = figure.querySelector<SVGSVGElement>(":scope > svg");
      const foot = drawing.appendChild(document.createElementNS(drawing.namespaceURI, "text"));
      foot.setAttribute("y", String(drawing.viewBox.baseVal.height - 2));
      foot.textContent = `FOOT${place}X`;
      return place;
    }),
  );
  expect(figures.length).toBeGreaterThan(10);
  for (const format of ["A4", "Letter"]) {
    await page.pdf({ path: path("report.pdf"), format });
    const sheets = execFileSync(pdftotext, ["-layout", path("report.pdf"), "-"], { encoding: "utf8" }).split("\f");
    for (const place of figures)
      expect(
        sheets.find((sheet) => sheet.includes(`TOP${place}X`)),
        format,
      ).toContain(`FOOT${place}X`);
  }
});
