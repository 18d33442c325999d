// Which column says how precise which estimate is. Publishers tie the two by their names, or put them side by side.

import type { Preview } from "../work/engine-tasks.js";
import { numericColumns, wordsOf } from "./columns.js";

/** For each option, the words that mark its column. The first that matches counts. */
const MARKS = {
  cv: /\b(cv|rse|coef\w* of variation|relative standard error)\b/,
  se: /\b(se|s e|sem|stderr|std err(or)?|standard error|sd|rmse)\b/,
  moe: /\b(moe|margins? of error|^margin$|conf$)\b/,
  variance: /\b((sampling )?variance|var|vardir|mse)\b|^v$/,
  lower: /\b(lower|lcl|lci|lb|ll|lo|low$)\b/,
  upper: /\b(upper|ucl|uci|ub|ul|hi|high$)\b/,
};
export type PrecisionKind = keyof typeof MARKS;

/** Words that an estimate's heading may have without its partner's, or the other way round. */
const IDLE = /\b(estimates?|est|value|of|the|ci|confidence|interval|limit|bound|9[059](?= (ci|confidence)))\b/g;
export const ESTIMATE_WORDS = /\b(estimate|rate|mean|median|percent|pct|share|proportion)\b/;
/** Numbers that no one estimates. */
const NO_ESTIMATE = /^(n|ni|size|sample|sample size|respondents|pop|population|year|area)$|\b(id|code|fips|flags?)\d*$/;

/** A column of standard errors, margins or the like, and the estimate that it belongs to if that can be told. */
export interface Precision {
  column: string;
  kind: PrecisionKind;
  of?: string;
}

interface Heading {
  column: string;
  kind?: PrecisionKind;
  /** The other words of its name, and of its description. */
  stems: string[];
}

const found = new WeakMap<Preview, Precision[]>();

export function precisionsOf(preview: Preview): Precision[] {
  const precisions = found.get(preview) ?? paired(headingsOf(preview));
  found.set(preview, precisions);
  return precisions;
}

/** The column of this kind that belongs to an estimate. A lone column that belongs to no other is taken to. */
export function precisionOf(preview: Preview, estimate: unknown, kind: PrecisionKind): string | undefined {
  const alike = precisionsOf(preview).filter((one) => one.kind === kind);
  const isLone = alike.length === 1 && (alike[0].of === undefined || estimate === undefined);
  return alike.find(({ of }) => isLone || (of !== undefined && of === estimate))?.column;
}

function headingsOf(preview: Preview): Heading[] {
  const { columns, descriptions } = preview;
  // The American Community Survey ends an estimate's name with E, and its margin's with M.
  const twinned = (column: string, twin: string): boolean => columns.includes(column.slice(0, -1) + twin);
  const spelt = (column: string): string =>
    column.endsWith("M") && twinned(column, "E")
      ? `${column.slice(0, -1)} moe`
      : column.endsWith("E") && twinned(column, "M")
        ? column.slice(0, -1)
        : column;
  return numericColumns(preview).map((column) => {
    const texts = [spelt(column), descriptions[columns.indexOf(column)] ?? []]
      .flat()
      .map((text) => wordsOf(text).replace(/(\p{L})(\d)/gu, "$1 $2"));
    const kinds = Object.keys(MARKS) as PrecisionKind[];
    // A description is prose, in which "lower" may be about anything.
    const kind =
      kinds.find((one) => MARKS[one].test(texts[0])) ??
      kinds.find((one) => MARKS[one].exec(texts[1] ?? "")?.[0].includes(" "));
    const stems = texts.map((text) => wordsOf((kind ? text.replace(MARKS[kind], "") : text).replace(IDLE, "")));
    return { column, kind, stems };
  });
}

function paired(all: readonly Heading[]): Precision[] {
  const has = (kind: PrecisionKind, stem: string): boolean =>
    all.some((other) => other.kind === kind && other.stems[0] === stem);
  // Limits come in twos, so "lower_secondary" is no limit.
  const headings = all.map((heading): Heading => {
    const { kind, stems, column } = heading;
    const isStray = (kind === "lower" && !has("upper", stems[0])) || (kind === "upper" && !has("lower", stems[0]));
    return isStray ? { column, stems: [wordsOf(column)] } : heading;
  });
  const estimates = headings.filter(({ kind, column }) => !kind && !NO_ESTIMATE.test(wordsOf(column)));
  const precisions = headings.flatMap(({ column, kind, stems }): Precision[] => {
    if (!kind) return [];
    const same = (at: number): Heading[] =>
      stems[at] === undefined ? [] : estimates.filter((other) => other.stems[at] === stems[at]);
    const byName = [0, 1].map(same).find((owners) => owners.length === 1);
    return [{ column, kind, of: byName?.[0].column }];
  });
  for (const precision of precisions.filter(({ of }) => of === undefined)) {
    const place = headings.findIndex(({ column }) => column === precision.column);
    const free = estimates.filter(
      ({ column }) => !precisions.some(({ of, kind }) => of === column && kind === precision.kind),
    );
    const isAlone = precisions.every((other) => other === precision || other.kind !== precision.kind || other.of);
    precision.of = likelyOwner(headings, place, free, isAlone)?.column;
  }
  // A column such as "var1" that belongs to nothing is only a column.
  return precisions.filter(({ column, of }) => of || headings.some((one) => one.column === column && !one.stems[0]));
}

/** The estimate to which the column at a place belongs, where no other has quite its name. */
function likelyOwner(
  headings: readonly Heading[],
  place: number,
  free: Heading[],
  isAlone: boolean,
): Heading | undefined {
  const { kind, stems } = headings[place];
  const nearest = (among: Heading[]): Heading | undefined =>
    among.findLast((one) => headings.indexOf(one) < place) ?? (among.length === 1 ? among[0] : undefined);
  const beside = free.find((one) => one === headings.findLast((other, at) => at < place && !other.kind));
  const isBare = stems[0] === "";
  if (!isBare) {
    const words = stems[0].split(" ");
    const kin = free.filter((one) => words.every((word) => one.stems[0].split(" ").includes(word)));
    return nearest(kin) ?? (kind === "variance" ? undefined : beside);
  }
  if (!isAlone) return beside;
  const named = (pattern: RegExp): Heading[] => free.filter(({ column }) => pattern.test(wordsOf(column)));
  return (
    nearest(named(/^(direct|y|yi)$/)) ?? nearest(named(ESTIMATE_WORDS)) ?? (free.length === 1 ? free[0] : undefined)
  );
}
