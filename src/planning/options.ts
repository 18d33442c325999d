import { mention } from "../messages/mentions.js";
import { policyOptions } from "../options/decide.js";
import {
  choice,
  distinctList,
  number,
  numbers,
  type Option,
  type OptionsOf,
  optionError,
  plainNumber,
  type Resolved,
  text,
  withDefault,
} from "../options/declare.js";
import { seed } from "../options/estimate.js";
import { costOptions, largeSum, money } from "../options/money.js";
import { DEFAULT_PROVISION, PROVISIONS } from "../policy/budget/budget.js";
import { KERNELS } from "../policy/losses.js";
import {
  aboutAreasOptions,
  type ContenderText,
  commonPolicyOptions,
  contenderName,
  type KnownContenders,
  MAX_REPLICATIONS,
  modelOptions,
  scenarioOptions,
  truthOptions,
} from "../simulation/options.js";
import { MOST_INTERVIEWS } from "../simulation/sampling/allocation.js";

/** An allocation shares the sample in proportion to this power of population. `current` has none: it keeps today's shares. */
export function allocationPower(name: string, key = "allocation"): number | undefined {
  if (name === "current") return undefined;
  const power = name === "proportional" ? 1 : name === "equal" ? 0 : plainNumber(/^power:(.*)$/.exec(name)?.[1]);
  if (power !== undefined && power >= 0 && power <= 2) return power;
  throw optionError(key, name, "proportional, equal, current, or a power of population from 0 to 2, as in power:0.5");
}

const ruleText = text(
  "NAME",
  `how the areas will be chosen, named as in simulate ${mention("compare")} (default: auto, as decide chooses them)`,
);
const rule: Option<ContenderText> = {
  ...ruleText,
  parse: (value, key) => contenderName(ruleText.parse(value, key), key),
};

const moneyOptions = {
  budget: largeSum("all the money, for the survey and the programme together", { above: 0 }),
  interviewCost: money("the cost of one interview", { above: 0 }),
  fixedCost: withDefault(largeSum("what the survey and the programme cost whatever their size", { min: 0 }), 0),
  ...costOptions,
  provision: choice(PROVISIONS, `how the programme's money is shared (default: ${DEFAULT_PROVISION}, as in decide)`),
} as const;

const surveyOptions = {
  sampleSizes: numbers("the total sample sizes to try (default: up to 16, as far as half the money would buy)", {
    whole: true,
    min: 1,
    max: MOST_INTERVIEWS,
  }),
  allocation: withDefault(
    distinctList(
      "NAME[,NAME]",
      "how to share the sample among areas: proportional, equal, power:X or current",
      (name, key) => {
        allocationPower(name, key);
        return name;
      },
    ),
    ["proportional", "power:0.5", "equal"],
  ),
  replications: number(
    "how many samples to draw of each (default: 100, or 1000 for the papers' rules and provisions)",
    {
      whole: true,
      min: 2,
      max: MAX_REPLICATIONS,
    },
  ),
  seed,
} as const;

const decisionOptions = {
  ...commonPolicyOptions,
  penalty: {
    ...policyOptions.penalty,
    help: "how many times worse it is to miss an area than to act needlessly; a range means its middle",
  },
  loss: withDefault(choice(KERNELS, policyOptions.loss.help), "quadratic"),
  rule,
} as const;

export const planGroups = {
  Money: moneyOptions,
  Survey: surveyOptions,
  Decision: decisionOptions,
  "A built-in country": scenarioOptions,
  "One row per area": {
    ...truthOptions,
    size: {
      ...truthOptions.size,
      help: `each area's present sample size, for ${mention("allocation", "current")} and ${mention("se")} (default: n)`,
    },
  },
  "About the areas": aboutAreasOptions,
  Models: modelOptions,
} as const;

export const planOptions = {
  ...scenarioOptions,
  ...truthOptions,
  ...aboutAreasOptions,
  ...moneyOptions,
  ...surveyOptions,
  ...decisionOptions,
  ...modelOptions,
} as const;

/** The options of `plan`. */
export type PlanOptions = OptionsOf<typeof planOptions>;
/** Checks the name that a call to `plan` spells out in `rule`. The compiler infers `Name`. */
export type CheckedRule<Name> = { rule?: KnownContenders<Name> };
export type ResolvedPlanOptions = Resolved<typeof planOptions>;
