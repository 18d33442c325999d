import type { EstimateResult } from "../../analysis/results/estimate-result.js";
import { describeSubject } from "../../report/words/subject.js";
import { paragraph } from "./layout.js";

/** What follows this is for the analyst, as the page's appendix is. */
export const TECHNICAL_NOTES = "Technical notes";

export const SAMPLE_KEY = ["Direct is the figure from the area's own sample, and n is that sample's size."];

/** The title, and under it what was measured. */
export function subjectText(result: Pick<EstimateResult, "summary" | "provenance">, width: number): string {
  return [[result.summary.subject.title], describeSubject(result)]
    .map((sentences) => paragraph(sentences, width))
    .filter(Boolean)
    .join("\n");
}
