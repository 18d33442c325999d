import { mention } from "../messages/mentions.js";
import { METHODS, type MethodName } from "../models/methods.js";
import { PENALTY_BOUNDS, policyOptions } from "../options/decide.js";
import {
  choice,
  choiceList,
  column,
  distinctList,
  list,
  number,
  numbers,
  type Option,
  type OptionsOf,
  optionError,
  type Resolved,
  text,
  withDefault,
} from "../options/declare.js";
import { AREA_TRANSFORMS, methodOptions, seed } from "../options/estimate.js";
import { areaTableOptions, everyShapeOptions, frameOptions, keyColumns, recordOptions } from "../options/input.js";
import { level } from "../options/levels.js";
import { budgetOptions, costOptions } from "../options/money.js";
import { DEFAULT_PROVISION, PROVISIONS } from "../policy/budget/budget.js";
import type { RuleName } from "../policy/evidence.js";
import { KERNELS } from "../policy/losses.js";
import { LAHIRI_RAO_SCENARIOS } from "./lahiri-rao/study.js";
import { SCENARIOS } from "./scenarios/scenarios.js";

export const MAX_REPLICATIONS = 10_000_000;
const RULES = ["auto", "policy", "posterior", "hedged", "plug-in"] as const;

/** A way of choosing areas: a method, a rule, or both as METHOD:RULE. */
export type ContenderName = MethodName | RuleName | "auto" | `${MethodName | "auto"}:${RuleName | "auto"}`;

/** Any text. Written this way, it lets an editor offer the names. */
export type ContenderText = ContenderName | (string & {});

/** The names in a text or an array, as a union. */
type NamesIn<Given> = Given extends readonly (infer Item)[]
  ? NamesIn<Item>
  : Given extends `${infer First},${infer Rest}`
    ? NamesIn<First> | NamesIn<Rest>
    : Given extends ` ${infer Name}` | `${infer Name} `
      ? NamesIn<Name>
      : Extract<Given, string>;

/** Drops `string` and template patterns, whose text is known only at run time. A Record of those requires no key. */
type Literals<Text> = Text extends string ? (Record<never, never> extends Record<Text, true> ? never : Text) : never;

/**
 * Accepts any value if every name that `Given` spells out is valid, and otherwise only the valid names, which the
 * compiler then lists. The first branch names `Given` so that the compiler can infer it.
 */
export type KnownContenders<Given> = [Literals<NamesIn<Given>>] extends [ContenderName]
  ? Given | NonNullable<unknown>
  : ContenderName | readonly ContenderName[];

/** A method alone is used with the plug-in rule, and a rule alone is used with `method: "auto"`. */
export function methodAndRule(name: string, key: string): { method: MethodName | "auto"; rule: RuleName | "auto" } {
  const [first, second, third] = name.split(":");
  const method = (["auto", ...METHODS] as const).find((known) => known === first);
  const rule = RULES.find((known) => known === (second ?? first));
  if (second === undefined && (method ?? rule)) return { method: method ?? "auto", rule: rule ?? "plug-in" };
  if (third === undefined && method && rule) return { method, rule };
  throw optionError(key, name, `a method (${METHODS.join(", ")}), a rule (${RULES.join(", ")}), or METHOD:RULE`);
}

/** Gives the name back, or throws if it names no method or rule. */
export function contenderName(name: string, key: string): string {
  methodAndRule(name, key);
  return name;
}

const penaltyList = numbers("", PENALTY_BOUNDS);
const penalties: Option<number | string | readonly number[], number[] | string | undefined> = {
  placeholder: "R[,R]|LOW..HIGH|COL",
  help: "how many times worse it is to miss an area than to act needlessly; a range means its ends and its middle",
  parse(value, key) {
    if (!Array.isArray(value) && !String(value).includes(",")) {
      const one = policyOptions.penalty.parse(value, key);
      return typeof one === "number" ? [one] : one;
    }
    const parsed = penaltyList.parse(value, key);
    if (parsed.length > 0 && new Set(parsed).size === parsed.length) return parsed;
    throw optionError(key, value, "a list of one or more penalties, each given once");
  },
};

export const scenarioOptions = {
  scenario: choice(SCENARIOS, "a built-in country, in place of FILE"),
  scenarioSeed: number("draws the country; another number gives another plausible one (default: 1)", {
    whole: true,
    min: 0,
  }),
} as const;

export const truthOptions = {
  area: keyColumns("the column of area codes (default: area)"),
  truth: column("each area's true rate or mean (default: truth)"),
  size: column("each area's sample size; 0 is unsampled (default: n)"),
  spread: level("X|COL", "for a mean, the standard deviation of the answers within an area"),
  se: column(`for a mean, instead of ${mention("spread")}, the known standard error of each area's direct estimate`),
  where: everyShapeOptions.where,
  percent: everyShapeOptions.percent,
  long: areaTableOptions.long,
  keepTotals: everyShapeOptions.keepTotals,
  keepCodes: everyShapeOptions.keepCodes,
} as const;

export const subsampleOptions = {
  value: list("COL[,COL]", "the outcome; the whole file is then the truth, and further outcomes lend strength"),
  fraction: number(
    `the share of the records that each sample takes; or give ${mention("size")} in the ${mention("frame")}`,
    {
      above: 0,
      below: 1,
    },
  ),
  equals: recordOptions.equals,
  indicator: {
    ...recordOptions.indicator,
    placeholder: "NAME",
    help: "what to estimate: any one indicator but a total (default: mean)",
  },
  below: recordOptions.below,
  above: recordOptions.above,
  denominator: column(`what ${mention("indicator", "ratio")} divides by`),
  persons: recordOptions.persons,
  missing: everyShapeOptions.missing,
  weight: recordOptions.weight,
  lookup: recordOptions.lookup,
  lookupBy: {
    ...recordOptions.lookupBy,
    help: `what joins the records to ${mention("lookup")}; COL:NAME if it has another name there`,
  },
  by: everyShapeOptions.by,
  target: text("NAME", `with ${mention("by")} or several outcomes, the one to decide on`),
} as const;

export const aboutAreasOptions = {
  ...frameOptions,
  frame: { ...frameOptions.frame, help: "another table about the areas, where the columns below are looked up first" },
  units: column("how many units each area has; each survey then draws from them without replacement"),
  population: column("the areas' populations, which weight the losses"),
  auxiliary: list(
    "COL[:SE_COL]",
    "the true values of a related quantity, measured afresh with these standard errors, or exact; in a scenario, previous or majority",
  ),
} as const;

export const modelOptions = {
  defaults: methodOptions.defaults,
  fit: methodOptions.fit,
  transform: choice(AREA_TRANSFORMS, "fit the Fay–Herriot or spatial model on this scale"),
  variances: methodOptions.variances,
  truncate: methodOptions.truncate,
} as const;

/** The options of the decision that `simulate` and `plan` declare in the same way. */
export const commonPolicyOptions = {
  threshold: policyOptions.threshold,
  direction: choice(["above", "below"], "on which side of the threshold need lies (default: above)"),
  needlessLoss: policyOptions.needlessLoss,
  lossScale: policyOptions.lossScale,
} as const;

const compare: Option<ContenderText | readonly ContenderText[], string[] | undefined> = distinctList(
  "NAME[,NAME]",
  "methods (each with its plug-in rule), rules, or METHOD:RULE (default: direct,composite,policy,auto)",
  contenderName,
);

const comparisonOptions = {
  compare,
  threshold: commonPolicyOptions.threshold,
  penalty: penalties,
  scoringPenalty: number("charge the mistakes at this penalty, whatever the rules were told", PENALTY_BOUNDS),
  direction: commonPolicyOptions.direction,
  loss: withDefault(choiceList(KERNELS, policyOptions.loss.help), ["quadratic"]),
  needlessLoss: commonPolicyOptions.needlessLoss,
  lossScale: commonPolicyOptions.lossScale,
  replications: number(
    "how many samples to draw; 0 gives the closed forms alone (default: 10000, or 1000 where models must be fitted)",
    { whole: true, min: 0, max: MAX_REPLICATIONS },
  ),
  seed,
} as const;

const fundingOptions = {
  budget: budgetOptions.budget,
  provision: choiceList(PROVISIONS, `the ways of sharing it to compare (default: ${DEFAULT_PROVISION})`),
  ...costOptions,
} as const;

const anyScenarioOptions = {
  ...scenarioOptions,
  scenario: choice(
    [...SCENARIOS, ...LAHIRI_RAO_SCENARIOS],
    "a built-in country, in place of FILE; the lahiri-rao ones try out validate instead of the rules",
  ),
} as const;

export const simulateGroups = {
  Comparison: comparisonOptions,
  Budget: fundingOptions,
  "A built-in country": anyScenarioOptions,
  "One row per area": truthOptions,
  "One row per respondent": subsampleOptions,
  "About the areas": aboutAreasOptions,
  Models: { ...modelOptions, level: methodOptions.level },
} as const;

/** The options of a simulation that compares rules, as all do except the Lahiri–Rao scenarios. */
export const ruleSimulationOptions = {
  ...scenarioOptions,
  ...truthOptions,
  ...subsampleOptions,
  ...aboutAreasOptions,
  ...comparisonOptions,
  ...fundingOptions,
  ...simulateGroups.Models,
} as const;

export const simulateOptions = { ...ruleSimulationOptions, ...anyScenarioOptions } as const;

/** The options of `simulate`. */
export type SimulateOptions = OptionsOf<typeof ruleSimulationOptions>;
/** Checks the names that a call to `simulate` spells out in `compare`. The compiler infers `Names`. */
export type CheckedCompare<Names> = { compare?: KnownContenders<Names> };
export type ResolvedSimulateOptions = Resolved<typeof ruleSimulationOptions>;
