// Guesses at what the columns hold, from their names and first rows. The form marks each as a suggestion.

import { snakeCase } from "../../io/write/csv.js";
import { prefixed } from "../../messages/mentions.js";
import type { TableShape } from "../commands.js";
import type { FormValues } from "../parts/field.js";
import type { Preview } from "../work/engine-tasks.js";

/** For each option, patterns for a column's words, the surest first. */
const PATTERNS: Record<string, RegExp[]> = {
  area: [
    /^area( code| id)?$/,
    /\b(geo ?id|fips|mnemonic)\b/,
    /\b(area|district|county|municipality|domain|tract|ward|commune)( code| id)?$/,
    /\b(province|region|state|code)\b/,
  ],
  label: [/^(label|name)$/, /\bname\b/],
  population: [/^(population|pop)$/, /\b(population|inhabitants|residents)\b/],
  weight: [/\b(weights?|wgt|wt|pw|pwgtp|perwt)$/, /^w$/],
  strata: [/^(strata|stratum|strat)\b/],
  cluster: [/^(cluster|psu)\b/],
  se: [/^se$/, /\b(se|stderr|std err(or)?|standard error|sd)$/],
  moe: [/\b(moe|margin of error)\b/],
  variance: [/^(variance|var|mse)$/],
  cv: [/^cv$/],
  estimate: [/^estimate$/, /^(direct|est|y|yi)$/, /\b(estimate|rate|mean|percent|pct|share|proportion)\b/],
  size: [/^(n|ni|size|sample|sample size|respondents)$/],
  count: [/^(count|cases|yes|events|successes)$/],
  truth: [/^(truth|true)\b/, /^rate$/],
};
const NUMERIC = new Set(["population", "weight", "se", "moe", "variance", "cv", "estimate", "size", "count", "truth"]);

function cellsOf({ columns, rows }: Preview, column: string): string[] {
  const place = columns.indexOf(column);
  return rows.map((row) => row[place]).filter((cell) => cell !== "");
}

/**
 * Whether most of a column's cells are numbers. Not all need be, since published tables mark missing values with signs.
 */
function isNumeric(preview: Preview, column: string): boolean {
  const cells = cellsOf(preview, column);
  return 2 * cells.filter((cell) => /^[-+]?[\d.,\s]+(e[-+]?\d+)?%?$/i.test(cell)).length > cells.length;
}

function find(preview: Preview, option: string, taken: readonly unknown[] = []): string | undefined {
  const wordsOf = (text: string): string =>
    snakeCase(text)
      .toLowerCase()
      .replace(/[^a-z\d]+/g, " ")
      .trim();
  const open = preview.columns.filter(
    (column) => !taken.includes(column) && (!NUMERIC.has(option) || isNumeric(preview, column)),
  );
  return PATTERNS[option].flatMap((pattern) => open.filter((column) => pattern.test(wordsOf(column))))[0];
}

function areaColumn(preview: Preview): string {
  return find(preview, "area") ?? preview.columns.find((column) => !isNumeric(preview, column)) ?? preview.columns[0];
}

export function suggestedShape(preview: Preview): TableShape {
  const codes = cellsOf(preview, areaColumn(preview));
  const hasPrecision = ["se", "moe", "variance", "cv", "count"].some((option) => find(preview, option));
  return !hasPrecision && (new Set(codes).size < codes.length || find(preview, "weight")) ? "records" : "areas";
}

/** Suggestions for every command; each takes those that it knows. */
export function suggestedOptions(
  previews: Record<string, Preview | undefined>,
  shape: TableShape,
  againstShape: TableShape | undefined,
): FormValues {
  const { data, frame, against } = previews;
  if (!data) return {};
  const own = columnsOf(data, shape);
  const about = frame ?? (shape === "areas" ? data : undefined);
  const frameArea = frame && !frame.columns.includes(String(own.area)) ? areaColumn(frame) : undefined;
  const checks = Object.entries(against && againstShape ? columnsOf(against, againstShape) : {}).filter(
    ([name]) => name !== "percent",
  );
  const all = {
    ...own,
    frameArea,
    label: about && find(about, "label", [own.area, frameArea]),
    population: about && find(about, "population"),
    ...Object.fromEntries(checks.map(([name, column]) => [prefixed("against", name), column])),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

function columnsOf(preview: Preview, shape: TableShape): FormValues {
  const found: FormValues = { area: areaColumn(preview) };
  const take = (option: string): boolean => {
    found[option] = find(preview, option, Object.values(found));
    return found[option] !== undefined;
  };
  if (shape === "records") {
    for (const option of ["weight", "strata", "cluster"]) take(option);
    const left = preview.columns.filter((column) => !Object.values(found).includes(column));
    const yesOrNo = left.filter((column) =>
      cellsOf(preview, column).every((cell) => /^([01]|yes|no|true|false|na)$/i.test(cell)),
    );
    const outcomes = yesOrNo.length > 0 ? yesOrNo : left.filter((column) => isNumeric(preview, column));
    // Among several outcomes, a guess would only mislead.
    return { ...found, value: outcomes.length === 1 ? outcomes : undefined };
  }
  const hasPrecision = ["se", "moe", "variance", "cv"].some(take);
  take("size");
  if (hasPrecision || !take("count")) take("estimate");
  found.truth = find(preview, "truth");
  const rate = (found.estimate ?? found.truth) as string | undefined;
  const values = rate ? cellsOf(preview, rate).map(Number.parseFloat) : [];
  const mustBeRate = !hasPrecision || /percent|pct|%/i.test(rate ?? "");
  return {
    ...found,
    percent: (mustBeRate && values.some((value) => value > 1) && !values.some((value) => value > 100)) || undefined,
  };
}
