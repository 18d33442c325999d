// Guesses at what the columns hold, from their names and first rows. The form marks each as a suggestion.

import { prefixed } from "../../messages/mentions.js";
import type { FormValues } from "../parts/field.js";
import type { Preview } from "../work/engine-tasks.js";
import { cellsOf, numericColumns, valuesOf, widened, wordsOf } from "./columns.js";
import { ESTIMATE_WORDS, type PrecisionKind, precisionOf, precisionsOf } from "./precision.js";

export type TableShape = "records" | "areas";
/** The first rows of the files, by their roles. */
export type Previews = Record<string, Preview | undefined>;

/** For each option, patterns for a column's words, the surest first. */
const PATTERNS: Record<string, RegExp[]> = {
  area: [
    /^area( code| id)?$/,
    /\b(geo ?id|fips|mnemonic)/,
    /\b(area|district|county|municipality|domain|tract|ward|commune)( code| id)?$/,
    /\b(province|region|state|code)\b/,
  ],
  label: [/^(label|name)$/, /\b(name|display label)\b/],
  period: [/^(survey )?(year|period|round|wave|quarter)$/],
  population: [/^(population|pop)$/, /\b(population|inhabitants|residents)\b/],
  weight: [/\b(weights?|wgt|wt|pw|pwgtp|perwt)$/, /^w$/],
  strata: [/^(strata|stratum|strat)\b/],
  cluster: [/^(cluster|psu)\b/],
  estimate: [/^estimate$/, /^(direct|est|y|yi)$/],
  size: [/^(n|ni|size|sample|sample size|respondents)$/],
  count: [/^(count|cases|yes|events|successes)$/],
  censusCount: [/^(n|count|freq|frequency|households|units)$/],
  truth: [/^(truth|true)\b/, /^rate$/],
};
const NUMERIC = new Set(["population", "weight", "estimate", "size", "count", "censusCount", "truth"]);
const KINDS: readonly PrecisionKind[] = ["se", "moe", "lower", "upper", "variance", "cv"];

function find(preview: Preview, option: string, taken: readonly unknown[] = []): string | undefined {
  const open = (NUMERIC.has(option) ? numericColumns(preview) : preview.columns).filter((one) => !taken.includes(one));
  return PATTERNS[option].flatMap((pattern) => open.filter((column) => pattern.test(wordsOf(column))))[0];
}

function areaColumn(preview: Preview): string {
  const { columns } = preview;
  return find(preview, "area") ?? columns.find((column) => !numericColumns(preview).includes(column)) ?? columns[0];
}

/** A table is long if the values of one of its columns name an estimate and its precision. */
function longLayout(preview: Preview): string | undefined {
  if (precisionsOf(preview).length > 0) return undefined;
  const numbers = numericColumns(preview);
  const value = numbers.find((column) => /\bvalue\b/.test(wordsOf(column))) ?? numbers.at(-1);
  const name = preview.columns.find((column) =>
    valuesOf(preview, column)?.some(
      (text) => /\b(se|moe|(standard|margin of) error)\b/.test(wordsOf(text)) && text !== "SE",
    ),
  );
  return name && value && !find(preview, "weight") ? `${name}:${value}` : undefined;
}

export function suggestedShape(preview: Preview): TableShape {
  const codes = cellsOf(preview, areaColumn(preview));
  const repeats = codes.length / new Set(codes).size;
  const rounds = valuesOf(preview, find(preview, "period"))?.length ?? 1;
  // Records may have a column that only looks like a margin, but they have many rows for each area.
  const hasPrecision = precisionsOf(preview).length > 0 && !(find(preview, "weight") && repeats > rounds);
  if (hasPrecision || find(preview, "count") || longLayout(preview)) return "areas";
  return repeats > 1 || find(preview, "weight") ? "records" : "areas";
}

/**
 * Suggestions for every command; each takes those that it knows. They follow what the user has `chosen`, so that a
 * margin is always that of the estimate in use.
 */
export function suggestedOptions(
  previews: Previews,
  shapes: Record<string, TableShape>,
  chosen: FormValues,
): FormValues {
  const { data, frame, census } = previews;
  if (!data) return {};
  const all: FormValues = {};
  for (const role of ["data", "against"]) {
    const preview = previews[role];
    const given = (name: string): unknown => chosen[prefixed(role, name)];
    if (!preview) continue;
    const own =
      shapes[role] === "records"
        ? ofRecords(preview, previews[prefixed(role, "lookup")])
        : ofAreas(preview, given, role === "data");
    for (const [name, value] of Object.entries(own)) all[prefixed(role, name)] = value;
  }
  const key = String(chosen.area ?? all.area);
  const ownKey = (table: Preview | undefined): string | undefined =>
    !table || table.columns.includes(key) || key.split(",").every((name) => table.columns.includes(name))
      ? undefined
      : areaColumn(table);
  const about = frame ?? (shapes.data === "records" ? undefined : data);
  const period = find(data, "period");
  return Object.fromEntries(
    Object.entries({
      ...all,
      period: Number(valuesOf(data, period)?.length) > 1 ? period : undefined,
      frameArea: ownKey(frame),
      // With a lookup, a census may have the cluster in place of the area.
      censusArea: previews.lookup ? undefined : ownKey(census),
      censusCount: census && find(census, "censusCount", data.columns),
      label: about && find(about, "label", [key, ownKey(frame)]),
      population: about && find(about, "population"),
    }).filter(([, value]) => value !== undefined),
  );
}

/** Many numbered columns of weights, such as PWGTP1 to PWGTP80. */
function replicateColumns({ columns }: Preview): string[] {
  const numbered = columns.filter((column) => /(rep|wgt|wt|weight)\D{0,2}\d+$/i.test(column));
  const stems = new Set(numbered.map((column) => column.replace(/\d+$/, "")));
  return numbered.length >= 10 && stems.size === 1 ? numbered : [];
}

function ofRecords(preview: Preview, lookup: Preview | undefined): FormValues {
  const shared = lookup?.columns.find((column) => preview.columns.includes(column));
  const area = (lookup && find(lookup, "area", [shared])) ?? areaColumn(preview);
  const found: FormValues = { area, lookupBy: shared, period: find(preview, "period") };
  const replicates = replicateColumns(preview);
  // Replicate weights already hold the strata and the clusters.
  for (const option of replicates.length > 0 ? ["weight"] : ["weight", "strata", "cluster"])
    found[option] = find(preview, option, [area]);
  found.replicates = replicates[0]?.replace(/\d+$/, "*");
  const left = preview.columns.filter((column) => ![...Object.values(found), ...replicates].includes(column));
  const yesOrNo = left.filter((column) =>
    cellsOf(preview, column).every((cell) => /^([01]|yes|no|true|false|na)$/i.test(cell)),
  );
  const outcomes = yesOrNo.length > 0 ? yesOrNo : left.filter((column) => numericColumns(preview).includes(column));
  // Among several outcomes, a guess would only mislead.
  return { ...found, value: outcomes.length === 1 ? outcomes[0] : undefined };
}

function ofAreas(asRead: Preview, given: (name: string) => unknown, tellsScale: boolean): FormValues {
  const long = longLayout(asRead);
  const preview = widened(asRead, given("long") ?? long);
  const area = areaColumn(preview);
  const precisions = precisionsOf(preview);
  const sole = (columns: readonly (string | undefined)[]): string | undefined =>
    new Set(columns).size === 1 ? columns[0] : undefined;
  const named = numericColumns(preview).filter((column) => ESTIMATE_WORDS.test(wordsOf(column)));
  const guess =
    find(preview, "estimate", [area]) ?? sole(precisions.length > 0 ? precisions.map(({ of }) => of) : named);
  const estimate = given("estimate") || guess;
  const truth = find(preview, "truth");
  const rate = String(estimate ?? truth);
  const values = cellsOf(preview, rate).map((cell) => Number.parseFloat(cell.replace(/,(?=\d{3})/g, "")));
  const heading = `${rate} ${preview.descriptions[preview.columns.indexOf(rate)]}`;
  const mustBeRate = (precisions.length === 0 && !given("denominator")) || /percent|pct|%/i.test(heading);
  const isPercent = mustBeRate && values.some((value) => value > 1) && !values.some((value) => value > 100);
  return {
    area,
    long,
    estimate: guess,
    ...Object.fromEntries(KINDS.map((kind) => [kind, precisionOf(preview, estimate, kind)])),
    denominatorMoe: given("denominator") ? precisionOf(preview, given("denominator"), "moe") : undefined,
    size: find(preview, "size", [area]),
    count: precisions.length > 0 ? undefined : find(preview, "count", [area]),
    truth,
    percent: (tellsScale && isPercent) || undefined,
  };
}
