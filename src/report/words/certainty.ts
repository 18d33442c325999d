// How sure the results are, for a reader who knows no statistics.
import type { DecideResult } from "../../analysis/results/decide-result.js";
import type { AreaEstimate, EstimateSummary } from "../../analysis/results/estimate-result.js";
import { counted } from "../../messages/notices.js";
import { short, type ValueWriter } from "../../messages/numbers.js";
import { median } from "../../numerics/vectors.js";
import { describeCloseCalls, knowsWhoIsFunded, needText } from "./decisions.js";
import { neediest } from "./neediest.js";
import { inUnits } from "./subject.js";

/** Of the areas that are helped: how many there are, and how many are expected to be truly in need. */
export interface ExpectedHits {
  helped: number;
  hits: number;
  areFunded: boolean;
}

/** Undefined if no area is helped, or if the chance of one that is helped is withheld. */
export function expectedHits(result: DecideResult): ExpectedHits | undefined {
  const areFunded = knowsWhoIsFunded(result);
  const helped = result.areas.filter(({ action, award }) => (areFunded ? award : action === "intervene"));
  const hits = helped.reduce((total, { probability }) => total + (probability ?? NaN), 0);
  return helped.length === 0 || Number.isNaN(hits) ? undefined : { helped: helped.length, hits, areFunded };
}

/** How many areas are truly in need, how many of those the decision reaches, and which choices are close. */
export function describeCertainty(result: DecideResult, write: ValueWriter): string[] {
  const { summary } = result;
  const { top, direction } = summary;
  const expected = expectedHits(result);
  const sentences = describeAreasBeyond(result, write);
  if (expected) {
    const { helped, hits, areFunded } = expected;
    const count = Math.round(hits);
    const need = top === null ? "in need" : neediest(top, direction);
    const which = `${counted(helped, "area")} ${areFunded ? "funded" : "selected"}`;
    sentences.push(
      count === 0
        ? `Of the ${which}, probably none is truly ${need}.`
        : `Of the ${which}, we expect about ${short(count)} to be truly ${need}.`,
    );
  }
  return [...sentences, ...describeCloseCalls(summary)];
}

function describeAreasBeyond({ summary }: DecideResult, write: ValueWriter): string[] {
  const { areasBeyond, areasBeyondLower, areasBeyondUpper } = summary;
  if (areasBeyond === null) return [];
  const [mean, lower, upper] = [Math.round(areasBeyond), areasBeyondLower, areasBeyondUpper].map((count) =>
    short(Number(count)),
  );
  const line = needText(summary, write).replace("its own threshold", "their own thresholds");
  const count =
    lower === upper ? `most likely ${lower}` : `about ${mean}, and is likely to lie between ${lower} and ${upper}`;
  return [`The number of areas truly ${line} is ${count}.`];
}

/** Half the width of the middle area's interval, in words: "9.5 percentage points". */
export function typicalMargin(
  rows: readonly AreaEstimate[],
  { subject }: EstimateSummary,
  write: ValueWriter,
): string | undefined {
  const margin = median(Float64Array.from(rows, ({ lower, upper }) => ((upper ?? NaN) - (lower ?? NaN)) / 2));
  if (!(margin > 0 && margin < Infinity)) return undefined;
  const distance = write.distance(Number(margin.toPrecision(2)));
  return subject.unit === "percent" && !distance.includes("point") ? `${distance} points` : inUnits(distance, subject);
}

/** What an interval is, and how wide a typical one is. */
export function describeMargins(
  rows: readonly AreaEstimate[],
  summary: EstimateSummary,
  write: ValueWriter,
  level: unknown,
): string[] {
  const margin = typicalMargin(rows, summary, write)?.replace(/points?$/, "percentage $&");
  if (!margin) return ["The data give no margin of error for most areas."];
  return [
    `Each estimate has a likely range, which should hold the true figure ${level} times in 100.`,
    `For a typical area it reaches about ${margin} either way.`,
  ];
}
