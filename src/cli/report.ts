import { readFileSync } from "node:fs";
import { type PageParts, pageHtml } from "../report/page/html.js";
import { reportOf } from "../report/page/report.js";
import { withheldReport } from "../report/withholding/withhold.js";
import type { CommandOutput } from "./command.js";
import { packageFile } from "./package-files.js";

export function pageParts(): PageParts {
  return JSON.parse(readFileSync(packageFile("dist/page.json"), "utf8"));
}

export function reportHtml({ result, basis, map }: CommandOutput, withholdBelow: number | undefined): string {
  const report = reportOf(result, basis, map);
  return pageHtml(pageParts(), withholdBelow === undefined ? report : withheldReport(report, withholdBelow));
}
