// What each field offers to choose from.

import { prefixed } from "../../messages/mentions.js";
import type { Option } from "../../options/declare.js";
import type { Choice, FormValues } from "../parts/field.js";
import type { Preview } from "../work/engine-tasks.js";
import { valuesOf } from "./columns.js";
import { SWITCHES } from "./disclosure.js";
import { partsOf } from "./draft.js";
import { precisionsOf } from "./precision.js";
import type { Previews } from "./suggest.js";

const INDICATORS: Choice[] = Object.entries({
  mean: "Mean",
  rate: "Rate",
  total: "Total",
  ratio: "Ratio of two totals",
  gap: "Poverty gap",
  severity: "Severity of poverty",
  gini: "Gini coefficient",
  median: "Median",
  "quantile:0.1": "10th percentile",
  "quantile:0.9": "90th percentile",
}).map(([value, words]) => ({ value, words }));

/** Options whose columns are looked up among all that is known of the areas. */
const ABOUT_AREAS =
  /^(label|population|units|covariates|auxiliary|cost|benchmark(By)?|group|threshold|penalty|size|spread)$/;
const LONGEST_DESCRIPTION = 110;

export function choicesFor(
  name: string,
  option: Option<unknown, unknown>,
  tables: Previews,
  values: FormValues,
): readonly Choice[] | undefined {
  const [role, plain] = partsOf(name);
  const plainly = (texts: readonly string[] | undefined): Choice[] | undefined => texts?.map((value) => ({ value }));
  if (Object.hasOwn(SWITCHES, plain))
    return SWITCHES[plain].answers
      .map(([options, words]) => ({ value: options.split(" ")[0], words }))
      .filter(({ value }) => option.choices?.includes(value));
  if (plain === "indicator") return INDICATORS;
  if (plain === "equals") return plainly(valuesOf(tables[role], values[prefixed(role, "value")]));
  if (plain === "at") return plainly(valuesOf(tables.data, values.period));
  if (plain === "mapKey") return plainly(tables.map?.columns);
  if (!option.placeholder?.includes("COL") || option.repeatable) return undefined;
  const [ownFile] = /^(frame|census)/.exec(name) ?? [];
  const survey = plain === "lookupBy" ? [role] : [role, prefixed(role, "lookup")];
  const roles = ownFile ? [ownFile] : ABOUT_AREAS.test(name) ? ["frame", ...survey, "census"] : survey;
  const files = roles.flatMap((one) => tables[one] ?? []);
  const choices = files.flatMap((table) => [...columnsOf(table, plain), ...withErrors(table, plain)]);
  const distinct = [...new Map(choices.map((one) => [one.value, one])).values()];
  return distinct.length > 0 ? distinct : undefined;
}

/** `auxiliary` writes a colon within a name twice. */
function spelt(column: string, option: string): string {
  return option === "auxiliary" ? column.replaceAll(":", "::") : column;
}

function columnsOf({ columns, descriptions }: Preview, option: string): Choice[] {
  return columns.map((column, place) => {
    const about = descriptions[place]?.replaceAll("!!", ", ") ?? column;
    const cut =
      about.length > LONGEST_DESCRIPTION ? `${about.slice(0, 40)}…${about.slice(40 - LONGEST_DESCRIPTION)}` : about;
    return {
      value: spelt(column, option),
      ...(about === column ? { words: column } : { words: `${column} – ${cut}`, about }),
    };
  });
}

/** A predictor that is itself a survey's estimate is offered together with its standard error. */
function withErrors(table: Preview, option: string): Choice[] {
  if (option !== "covariates" && option !== "auxiliary") return [];
  return precisionsOf(table).flatMap(({ column, kind, of }) =>
    kind === "se" && of
      ? [{ value: `${spelt(of, option)}:${spelt(column, option)}`, words: `${of}, with its standard error ${column}` }]
      : [],
  );
}
