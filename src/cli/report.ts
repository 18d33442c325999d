import { readFileSync } from "node:fs";
import { type PageParts, pageHtml } from "../api/report/html.js";
import { reportOf } from "../api/report/report.js";
import { withholding } from "../api/report/withhold.js";
import type { Outcome } from "./command.js";
import { packageFile } from "./package-files.js";

export function pageParts(): PageParts {
  return JSON.parse(readFileSync(packageFile("dist/page.json"), "utf8"));
}

export function reportHtml({ result, basis, map }: Outcome, withholdBelow: number | undefined): string {
  const report = reportOf(result, basis, map);
  return pageHtml(pageParts(), withholdBelow === undefined ? report : withholding(report, withholdBelow));
}
