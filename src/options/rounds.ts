import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { hasRelativeLine } from "../survey/indicators/line.js";
import { Combination } from "./combination.js";
import { column, type Option, type Resolved, text } from "./declare.js";

const period = text("VALUE", "the round to report and to decide on (default: the last)");

const at: Option<string | number, string | undefined> = {
  ...period,
  input: undefined,
  parse: (value, key) => period.parse(typeof value === "number" ? String(value) : value, key),
};

export const roundOptions = {
  period: column("the survey has several rounds, which this column names, as in 2023, 2023-Q2 or 2022/23"),
  at,
} as const;

type RoundOptions = Resolved<typeof roundOptions> &
  Parameters<typeof hasRelativeLine>[0] &
  Partial<Record<"by" | "benchmark" | "contrast" | "census" | "method", unknown>> & { value?: readonly string[] };

export function checkRoundOptions(options: RoundOptions): void {
  const check = new Combination(options);
  check.needs(["at"], ["period"]);
  check.excludes(
    ["period"],
    ["by", "contrast"],
    `a model over time takes one quantity, which ${mention("where")} can pick`,
  );
  check.excludes(["period"], ["benchmark"], "moving one round and not the others would falsify every change");
  check.excludes(["period"], ["census"], "a census is of one time");
  check.onlyIf(
    ["period"],
    options.method !== "nested-error",
    `with ${mention("method")} hierarchical, temporal or direct`,
  );
  check.onlyIf(["period"], (options.value?.length ?? 1) === 1, `with one ${mention("value")} column`);
  if (options.period === undefined || !hasRelativeLine(options)) return;
  throw new AreawiseError(
    "unsupported-combination",
    `Each round has a median of its own, so with ${mention("period")} a line cannot be a share of the median. Give the line as a number, or as a column that holds each round's.`,
  );
}
