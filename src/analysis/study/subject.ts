// What a result is about, in words: from the user, or else from the columns' names and labels.
import { lookUpColumn } from "../../io/table/columns.js";
import type { Table } from "../../io/table/table.js";
import { capitalised } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import type { ResolvedEstimateOptions } from "../../options/estimate.js";
import { isRelative, type Line, linesOf, SIDES } from "../../survey/indicators/line.js";
import type { Subject } from "../results/estimate-result.js";
import type { Target } from "./targets.js";

/** The names and labels of the main file's columns. */
export type Heading = Pick<Table, "name" | "columns" | "descriptions" | "valueLabels">;

/** A last bracket that names a unit: "(in 2020 dollars)", "(%)", "(€ a month)" or "(kg)". */
const UNIT_IN_LABEL =
  /\s*[([](?:in (.+)|(%|per ?cent|.*\p{Sc}.*|.*\b(?:dollars|euros|pounds|years|months|days|hours|minutes|kg|km|cm)\b.*))[)\]]$/iu;
const NOT_A_KIND_OF_AREA = /^(?:[^ ]{0,2}|name|key|fips|geoid|geography)$|code|\bid\b|[^\p{L} ]/iu;

export function subjectOf(options: ResolvedEstimateOptions, heading: Heading | undefined, target: Target): Subject {
  const outcome = outcomeOf(options, target);
  const label = labelOf(heading, outcome);
  const [, ...units] = UNIT_IN_LABEL.exec(label) ?? [];
  const name = label.replace(UNIT_IN_LABEL, "") || label;
  const hasOwnUnit = options.denominator === undefined && keepsUnit(target);
  const unit = options.unit ?? (target.sample.rateScale ? "percent" : hasOwnUnit ? units.find(Boolean) : undefined);
  const measure = measureOf(options, heading, target, name, outcome);
  const kind = labelOf(heading, options.area?.split(",").at(-1) ?? "");
  return {
    title: options.title ?? `${measure}, by ${NOT_A_KIND_OF_AREA.test(kind) ? "area" : inSentence(kind)}`,
    measure,
    unit: unit?.replace(/^(%|per cent)$/i, "percent") ?? null,
    source: options.source ?? null,
  };
}

/** A Gini coefficient of dollars is not in dollars, and nor is a count of people below a line. */
function keepsUnit({ column: { indicator, lines } }: Target): boolean {
  return !indicator || (indicator.range !== "share" && indicator.title !== "headcount" && !lines);
}

/** A component's name is made of its indicator, its outcome and its subpopulation, as far as each varies. */
function outcomeOf({ value, count, estimate }: ResolvedEstimateOptions, { column }: Target): string {
  if (!value) return count ?? estimate ?? "";
  const parts = `:${column.name.toLowerCase()}:`;
  return value.find((name) => parts.includes(`:${name.toLowerCase()}:`)) ?? value[0];
}

function measureOf(
  options: ResolvedEstimateOptions,
  heading: Heading | undefined,
  target: Target,
  name: string,
  outcome: string,
): string {
  const { measure, by, value, indicator, contrast } = options;
  const isContrast = target.name !== target.column.name;
  const isOneOfSeveral = (value?.length ?? 1) > 1 || (indicator?.length ?? 1) > 1 || by !== undefined;
  if (measure !== undefined) return isOneOfSeveral ? `${measure}: ${target.name}` : measure;
  if (isContrast) {
    const formula = contrast?.find((text) => text.split("=")[0].trim() === target.name)?.replace(/^[^=]*=/, "");
    return `${capitalised(target.name)} (${formula})`;
  }
  const whole = capitalised(
    value ? ofRecords(options, heading, target, name, outcome) : ofTable(options, heading, name),
  );
  return by === undefined ? whole : `${whole}: ${target.name}`;
}

function ofTable({ denominator }: ResolvedEstimateOptions, heading: Heading | undefined, name: string): string {
  return denominator === undefined ? name : `${name}, as a share of ${inSentence(labelOf(heading, denominator))}`;
}

function ofRecords(
  options: ResolvedEstimateOptions,
  heading: Heading | undefined,
  { column, sample }: Target,
  label: string,
  outcome: string,
): string {
  const name = inSentence(label);
  const lines = linesOf(options);
  const limits = SIDES.toReversed().flatMap((side) => {
    const line = lines[side];
    return line === undefined ? [] : [`${side} ${lineText(line, heading)}`];
  });
  const answers = [options.equals ?? []].flat().map((code) => `“${answerOf(heading, outcome, code)}”`);
  const condition = `${name} ${answers.length > 0 ? answers.join(" or ") : limits.join(" and ")}`;
  const whom = options.persons === undefined ? "" : " of people";
  const isCounted = answers.length > 0 || (limits.length > 0 && column.lines !== undefined);
  const { name: kind = "mean", title = "mean" } = column.indicator ?? {};
  if (kind === "gap" || kind === "severity") return `${title}, for ${condition}`;
  if (kind === "gini") return `inequality of ${name} (${title})`;
  if (kind === "median") return `median ${name}`;
  if (kind === "ratio") return `ratio of ${name} to ${inSentence(labelOf(heading, options.denominator ?? ""))}`;
  if (kind === "total") return isCounted ? `number${whom} with ${condition}` : `total ${name}`;
  if (kind.startsWith("quantile")) return `${title} of ${name}`;
  if (isCounted) return `share${whom} with ${condition}`;
  return sample.rateScale ? `share${whom} marked “${name}”` : `average ${name}`;
}

function lineText(line: Line, heading: Heading | undefined): string {
  if (typeof line === "number") return short(line, 10);
  return isRelative(line)
    ? `${short(100 * line.shareOfMedian, 6)}% of the national median`
    : inSentence(labelOf(heading, line.column));
}

/** A column's label, without the Census Bureau's marks of level; or else its name, with spaces between the words. */
function labelOf(heading: Heading | undefined, name: string): string {
  const column = heading && lookUpColumn(heading, name);
  const label = column === undefined ? undefined : heading?.descriptions[column]?.trim();
  if (!label) return /\d/.test(name) ? name : name.replaceAll("_", " ");
  const levels = label.split(/!!|; /).filter((level) => !/^estimate$/i.test(level));
  return levels.map((level) => level.replace(/:$/, "")).join(", ") || label;
}

function answerOf(heading: Heading | undefined, outcome: string, code: string): string {
  const labels = heading?.valueLabels?.[lookUpColumn(heading, outcome) ?? -1];
  return labels?.get(code) ?? labels?.get(Number(code)) ?? code;
}

/** "Household income" loses its capital within a sentence, and "GDP" keeps them. */
function inSentence(text: string): string {
  return /^\p{Lu}\p{Ll}+(?![\p{L}\d])/u.test(text) ? text[0].toLowerCase() + text.slice(1) : text;
}
