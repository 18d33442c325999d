import { readFileSync } from "node:fs";
import { type PageParts, pageHtml } from "../report/page/html.js";
import { reportOf } from "../report/page/report.js";
import { withholding } from "../report/withholding/withhold.js";
import type { Outcome } from "./command.js";
import { packageFile } from "./package-files.js";

export function pageParts(): PageParts {
  return JSON.parse(readFileSync(packageFile("dist/page.json"), "utf8"));
}

export function reportHtml({ result, basis, map }: Outcome, withholdBelow: number | undefined): string {
  const report = reportOf(result, basis, map);
  return pageHtml(pageParts(), withholdBelow === undefined ? report : withholding(report, withholdBelow));
}
