import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { short } from "../messages/numbers.js";
import type { AwardLimits } from "../policy/budget/asks.js";
import { DEFAULT_PROVISION, PROVISIONS, type Provision } from "../policy/budget/budget.js";
import { unitsIn } from "../policy/budget/rounding.js";
import { Combination } from "./combination.js";
import { type Bounds, boundedNumber, choice, column, type Option, optionError, twoReadings } from "./declare.js";
import { typedNumber } from "./typed-numbers.js";

const STYLE = { suffix: true, money: true };

/** A sum of money, which may be typed as 20,000,000, 20 000 000, 20m or $20m. Its sign gives the currency. */
export function money(help: string, bounds: Bounds): Option<number | string, number | undefined> {
  return {
    placeholder: "X",
    help,
    parse: (value, key) => boundedNumber(value, key, bounds, STYLE),
    implies: (value) => ({ currency: typeof value === "string" ? typedNumber(value, STYLE).currency : undefined }),
  };
}

/** A large sum. In much of the world 20.000 is twenty thousand, and it is an odd way to write twenty. */
export function largeSum(help: string, bounds: Bounds): Option<number | string, number | undefined> {
  const option = money(help, bounds);
  return {
    ...option,
    parse(value, key) {
      if (typeof value === "string" && /^\s*[1-9]\d{0,2}\.\d\d0\s*$/.test(value))
        throw twoReadings(key, value, typedNumber(value, STYLE).readings);
      return option.parse(value, key);
    },
  };
}

const currency: Option<string> = {
  placeholder: "SIGN",
  help: "the sign or code to print with sums of money, such as $ or EUR (default: the one typed with a sum)",
  parse(value, key) {
    if (typeof value === "string" && /^[^\d\p{C}]{1,12}$/u.test(value.trim())) return value.trim();
    throw optionError(key, value, "a sign or a short name with no digits, such as $ or EUR");
  },
};

/** What the programme costs, and the limits on its awards. `decide`, `simulate` and `plan` all take these. */
export const costOptions = {
  costPerPerson: money("for a rate, the cost of bringing one person to the right side of the threshold", { above: 0 }),
  unitCost: money(
    `the cost per head and unit beyond the threshold; with ${mention("percent")} the unit is a point (default: 1)`,
    { above: 0 },
  ),
  cost: column("each area's whole cost: it is then funded in full or not at all"),
  minAward: largeSum("the least award: a smaller ask is raised to it, and an area gets this much or nothing", {
    min: 0,
  }),
  maxAward: largeSum("the greatest award to any one area", { above: 0 }),
  currency,
} as const;

export const budgetOptions = {
  budget: largeSum("the money to share among the selected areas, such as 20m", { min: 0 }),
  provision: choice(PROVISIONS, `how to share it (default: ${DEFAULT_PROVISION})`),
  ...costOptions,
  roundTo: money("round awards down to a multiple of this, such as 0.01 or 1000", { above: 0 }),
} as const;

/** The provision that shares a budget where none is named. Results of release 0.1 were made with the optimal one. */
export function defaultProvision({ defaults }: { defaults?: string }): Provision {
  return defaults === "0.1" ? "optimal" : DEFAULT_PROVISION;
}

export interface MoneyOptions extends AwardLimits {
  budget?: number;
  costPerPerson?: number;
  unitCost?: number;
  cost?: string;
  currency?: string;
}

/** The options with which areas ask for money by the head, and so need populations. */
export const BY_THE_HEAD = ["budget", "unitCost", "costPerPerson"] as const;

export function asksByTheHead(options: Partial<Record<keyof MoneyOptions, unknown>>): boolean {
  return BY_THE_HEAD.some((name) => options[name] !== undefined);
}

/** Throws if the options about money do not go together, under these provisions. */
export function checkMoney(options: MoneyOptions, provisions: readonly Provision[]): void {
  const check = new Combination(options);
  const limits = ["roundTo", "minAward", "maxAward"] as const;
  check.excludes(["cost"], ["unitCost", "costPerPerson", ...limits], "an area is given its whole cost or nothing");
  check.excludes(["costPerPerson"], ["unitCost"], "each says what the programme costs");
  check.needs([...limits], [...BY_THE_HEAD]);
  check.needs(["currency"], [...BY_THE_HEAD, "cost"]);
  check.onlyIf(
    ["cost"],
    provisions.every((name) => name === "capped" || name === "optimal"),
    `with ${mention("provision", "optimal")} or ${mention("provision", "capped")}, since the others pay in part`,
  );
  check.onlyIf(
    ["minAward", "maxAward"],
    provisions.every((name) => name === "capped"),
    `with ${mention("provision", "capped")}`,
  );
  const { minAward = 0, maxAward = Infinity, budget = Infinity, roundTo } = options;
  for (const [key, limit] of Object.entries({ maxAward, budget })) {
    if (minAward <= limit) continue;
    throw new AreawiseError(
      "invalid-option",
      `${mention("minAward")} is ${short(minAward, 12)}, which is more than ${mention(key)}, ${short(limit, 12)}. Lower the first, or raise the second.`,
    );
  }
  if (roundTo !== undefined && unitsIn(maxAward, roundTo) * roundTo * (1 + 1e-14) < Math.max(minAward, roundTo)) {
    throw new AreawiseError(
      "invalid-option",
      `No multiple of ${mention("roundTo", roundTo)} lies between the least award and ${mention("maxAward")}. Round to a smaller unit.`,
    );
  }
}
