import type { Outcome } from "./command.js";

export function reportHtml(_outcome: Outcome, _withholdBelow: number | undefined): string {
  throw new Error("The report is not built yet.");
}
