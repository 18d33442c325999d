import type { Provenance } from "../../analysis/provenance.js";
import type { Subject } from "../../analysis/results/estimate-result.js";

/** The source that the user named, or else the files that were read. It is empty for data given in memory. */
export function sourceOf({ inputs, options }: Provenance): string {
  if (typeof options.source === "string") return options.source;
  const files = inputs.filter(({ role, sha256 }) => role !== "map" && sha256 !== null);
  return [...new Set(files.map(({ name }) => name.replace(/^.*[\\/](?=.)/, "")))].join(", ");
}

/** "Average income, in dollars". */
export function measureText({ measure, unit }: Subject): string {
  return unit === null ? measure : `${measure}, in ${unit.replace(/^in /i, "")}`;
}

/** A written value with its unit: "$40,000", "12%" or "40,000 dollars". A rate is written with its sign already. */
export function inUnits(value: string, { unit }: Subject): string {
  if (unit === null || /%$|points?$/.test(value)) return value;
  if (/^[A-Z]{0,2}\p{Sc}$/u.test(unit)) return value.replace(/\d/, (digit) => unit + digit);
  // "40,000 2020 dollars" would read as one number.
  if (/^\d/.test(unit)) return `${value} (in ${unit})`;
  return unit === "percent" ? `${value}%` : `${value} ${unit.replace(/^in /i, "")}`;
}

/** "from £20 to £30", or "from 20 to 30 pounds". */
export function fromTo(low: string, high: string, subject: Subject): string {
  const first = inUnits(low, subject);
  return `from ${first.startsWith(`${low} `) ? low : first} to ${inUnits(high, subject)}`;
}

/** What follows the title: what was measured, unless the title says so, in what unit, and from what source. */
export function describeSubject({
  summary,
  provenance,
}: {
  summary: { subject: Subject };
  provenance: Provenance;
}): string[] {
  const { title, measure, unit } = summary.subject;
  const source = sourceOf(provenance);
  return [
    ...(title.toLowerCase().includes(measure.toLowerCase()) ? [] : [`Measure: ${measure}`]),
    ...(unit === null ? [] : [`Unit: ${unit}`]),
    ...(source ? [`Source: ${source}`] : []),
  ].map((line) => (line.endsWith(".") ? line : `${line}.`));
}
