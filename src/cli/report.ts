import { readFileSync } from "node:fs";
import type { DecisionBasis } from "../api/decision-basis.js";
import { type PageParts, pageHtml } from "../api/report/html.js";
import { reportOf } from "../api/report/report.js";
import { withholding } from "../api/report/withhold.js";
import type { Outcome } from "./command.js";
import { packageFile } from "./package-files.js";

export function pageParts(): PageParts {
  return JSON.parse(readFileSync(packageFile("dist/page.json"), "utf8"));
}

export function reportHtml({ result, context, map }: Outcome, withholdBelow: number | undefined): string {
  const basis = result.provenance.command === "decide" ? (context as DecisionBasis) : undefined;
  const report = reportOf(result, basis, map);
  return pageHtml(pageParts(), withholdBelow === undefined ? report : withholding(report, withholdBelow));
}
