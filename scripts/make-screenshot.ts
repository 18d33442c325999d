// Takes the README's picture: the first screen of the demo's report. Run after a build: npx tsx scripts/make-screenshot.ts
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch, open } from "../tests/support/browser.js";

const folder = mkdtempSync(join(tmpdir(), "areawise-"));
const browser = await launch();
try {
  const report = join(folder, "report.html");
  execFileSync(process.execPath, ["dist/areawise.cjs", "demo", "--out", report], { stdio: "ignore" });
  const { page } = await open(browser, report, { width: 1320, height: 940 });
  await page.getByRole("img", { name: /^Map/ }).waitFor();
  await page.screenshot({ path: "docs/report.png" });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
