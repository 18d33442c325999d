import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import type { MethodName } from "../models/models.js";
import { Combination } from "./combination.js";
import type { Resolved } from "./declare.js";
import { column, number, repeated } from "./declare.js";
import { tableFile } from "./files.js";
import type { InputOptions } from "./input.js";

export const censusOptions = {
  census: tableFile(
    "one row for each unit of the population, with its area and its covariates; the command also takes a folder of parts",
  ),
  censusArea: column(`the census's column of area codes (default: the same as ${mention("area")})`),
  censusWhere: repeated("COL=VALUE", "use only these rows of the census"),
  censusCount: column("how many units each row of the census stands for, where a database has grouped the rows"),
  shift: number("add this to each record's value before a unit-level model transforms it"),
} as const;

/** The options on which these checks turn. */
type CensusRequest = InputOptions &
  Resolved<typeof censusOptions> & { method: MethodName | "auto"; transform?: string; mse: string } & Partial<
    Record<"mean" | "betweenVariance" | "variances" | "contrast", unknown>
  >;

/** Whether the options ask for a model of the records themselves, and not of the areas' direct estimates. */
export function asksForUnitModel({ method, census }: CensusRequest): boolean {
  return method === "nested-error" || (census !== undefined && (method === "auto" || method === "hierarchical"));
}

/** The areas' populations are a column, or else the census's counts. */
export function hasPopulation({ population, census }: CensusRequest): boolean {
  return population !== undefined || census !== undefined;
}

export function checkCensusOptions(options: CensusRequest): void {
  const check = new Combination(options);
  const { transform, census } = options;
  check.needs(["censusArea", "censusWhere", "censusCount"], ["census"]);
  check.needs(["census"], ["value"], "a census goes with a survey that has one row for each respondent");
  check.excludes(
    ["census"],
    ["by"],
    `estimate one subpopulation at a time, with ${mention("where")} and ${mention("censusWhere")}`,
  );
  check.onlyIf(["census"], options.value?.length === 1, `with one ${mention("value")} column`);
  if (!asksForUnitModel(options)) {
    const condition = `to a unit-level model: ${mention("census")}, or ${mention("method", "nested-error")}`;
    check.onlyIf(["shift"], false, condition);
    if (transform === "none" || transform === "box-cox")
      throw refusal(`${mention("transform", transform)} applies only ${condition}. Leave it out, or add that.`);
    return;
  }
  if (options.value === undefined) {
    const message = `${mention("method", "nested-error")} needs one row for each respondent, with ${mention("value", "COL")}. For a table of areas, use ${mention("method", "fay-herriot")}.`;
    throw new AreawiseError("missing-option", message);
  }
  const [forAreas] = check.given("by", "auxiliary", "neighbours", "mean", "betweenVariance", "variances", "contrast");
  const unusable =
    (forAreas && mention(forAreas)) ??
    (options.value.length > 1 ? `several ${mention("value")} columns` : undefined) ??
    (options.mse === "bootstrap" ? mention("mse", "bootstrap") : undefined) ??
    (transform === "logit" || transform === "arcsine" ? mention("transform", transform) : undefined);
  if (unusable)
    throw refusal(
      `A unit-level model cannot use ${unusable}. Leave that out, or name a model of the areas with ${mention("method")}.`,
    );
  if (census !== undefined) return;
  check.needs(
    ["method"],
    ["frame", "census"],
    "the nested-error model must know the covariates of the whole population",
  );
  const [nonlinear] = check.given("below", "above", "persons");
  const needsCensus =
    (nonlinear && mention(nonlinear)) ??
    (transform === "log" || transform === "box-cox" ? mention("transform", transform) : undefined) ??
    options.indicator
      ?.filter((name) => !["mean", "rate", "total"].includes(name))
      .map((name) => mention("indicator", name))[0];
  if (needsCensus) {
    const message = `In the nested-error model ${needsCensus} needs ${mention("census", "FILE")}: the frame's means of the covariates give only the areas' means and totals.`;
    throw new AreawiseError("missing-option", message);
  }
  if (options.indicator?.includes("total"))
    check.needs(["indicator"], ["units"], "a total is the mean times the number of units");
}

function refusal(message: string): AreawiseError {
  return new AreawiseError("unsupported-combination", message);
}
