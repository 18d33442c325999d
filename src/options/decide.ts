import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { DEFAULT_PROVISION } from "../policy/budget/budget.js";
import { KERNELS, type KernelName, type Loss } from "../policy/losses.js";
import { Combination } from "./combination.js";
import {
  boundedNumber,
  choice,
  number,
  type Option,
  type OptionsOf,
  optionError,
  type Resolved,
  readNumber,
  text,
  twoReadings,
  withDefault,
} from "./declare.js";
import { estimateGroups, estimateOptions } from "./estimate.js";
import { level, type Range, rangeText } from "./levels.js";
import { BY_THE_HEAD, budgetOptions, checkMoney } from "./money.js";

export const PENALTY_BOUNDS = { min: 1e-9, max: 1e9 };

/** What it costs to take an action in an area whose true value is `value`. Only the difference between the actions counts. */
export type LossFunction = (outcome: {
  /** The action whose cost is asked for. */
  action: "intervene" | "none";
  /** A value that the area might truly have, in the estimates' units. */
  value: number;
  /** The area's threshold, in the same units. */
  threshold: number;
  /** The area's code. */
  area: string;
}) => number;

const penalty: Option<number | Range, number | string | undefined> = {
  placeholder: "R|LOW..HIGH|COL",
  help: "how many times worse it is to miss an area than to act needlessly; a range shows where that matters",
  parse(value, key) {
    if (Array.isArray(value)) {
      const range = rangeText(value, key, PENALTY_BOUNDS);
      if (range === undefined) throw optionError(key, value, "one number, the two ends of a range, or a column");
      return range;
    }
    if (typeof value !== "string" || value.trim() === "" || readNumber(value, key, {}) !== undefined)
      return boundedNumber(value, key, PENALTY_BOUNDS);
    const [, whole, rest] = /^\s*(\d+),(\d+)\s*$/.exec(value) ?? [];
    if (Number(whole) > 0 && Number(whole) < Number(rest))
      throw twoReadings(key, value, [Number(`${whole}.${rest}`), `${whole}..${rest}`]);
    const range = rangeText(value, key, PENALTY_BOUNDS);
    if (range === undefined && /^[\d.\s]*,[\d.,\s]*$/.test(value))
      throw optionError(key, value, "one number with a decimal point, a range such as 5..20, or a column");
    return range ?? value;
  },
};

const kernel = choice(KERNELS, "how a mistake's harm grows with the distance from the threshold");
const loss: Option<KernelName | LossFunction> = {
  ...kernel,
  parse: (value, key) => (typeof value === "function" ? (value as LossFunction) : kernel.parse(value, key)),
};

export const policyOptions = {
  threshold: level("X|COL", "the line beyond which an area is in need, such as 25%"),
  penalty,
  top: number("instead of a threshold and a penalty, select this many of the neediest areas", { whole: true, min: 1 }),
  direction: withDefault(choice(["above", "below"], "on which side of the threshold need lies"), "above"),
  loss: withDefault(loss, "quadratic"),
  needlessLoss: choice(KERNELS, `another kernel for needless action; ${mention("loss")} is then for misses`),
  lossScale: number("the distance from the threshold that counts as 1; exponential and mixed kernels need it", {
    above: 0,
  }),
  rule: withDefault(choice(["auto", "policy", "posterior", "hedged", "plug-in"], "how to decide"), "auto"),
  resurvey: number("rank the areas by the regret that this many more interviews in each would remove", {
    whole: true,
    min: 1,
  }),
} as const;

const targetOption = { target: text("NAME", "with several components, the one or the contrast to decide on") } as const;

/** The options that can change without fitting the model again. */
export const judgementOptions = { ...policyOptions, ...budgetOptions } as const;
export const decideGroups = {
  Decision: { ...policyOptions, ...targetOption },
  Budget: budgetOptions,
  ...estimateGroups,
} as const;
export const decideOptions = { ...estimateOptions, ...targetOption, ...judgementOptions } as const;

/** The options of `decide`: those of `estimate`, and those of the decision and the budget. */
export type DecideOptions = OptionsOf<typeof decideOptions>;

/**
 * Requires of a call to `decide` what a decision needs. The compiler infers `Given`, the keys of the call's options.
 * `DecideOptions` itself requires nothing, so that a program can build its options in parts.
 */
export type EnoughToDecide<Given extends keyof DecideOptions> = { [Key in Given]?: unknown } & (
  | ByThreshold<Given>
  | Needs<"top", Given>
);

type ByThreshold<Given> = Needs<"threshold", Given> & (Needs<"penalty", Given> | { loss: LossFunction });
type Needs<Key extends keyof DecideOptions, Given> = Key extends Given ? unknown : Required<Pick<DecideOptions, Key>>;

export type ResolvedDecideOptions = Resolved<typeof decideOptions>;
export type Judgements = Resolved<typeof judgementOptions>;

export function missingThreshold(): AreawiseError {
  return new AreawiseError(
    "missing-option",
    `Give ${mention("threshold")}: the value beyond which an area is in need, such as ${mention("threshold", "25%")}. It is a policy judgement, so it has no default. To select a fixed number of areas instead, give ${mention("top", "K")}.`,
  );
}

export function missingPenalty(): AreawiseError {
  return new AreawiseError(
    "missing-option",
    `Give ${mention("penalty")}: how many times worse it is to miss an area in need than to act in one that is not, such as ${mention("penalty", 10)}, or a range such as 5..20. ` +
      `It is a policy judgement, so it has no default; decide ${mention("elicit")} helps you to find it.`,
  );
}

/** Throws if the decision's options are incomplete, or do not go together. */
export function checkJudgements(options: Judgements, hasPopulation: boolean): void {
  if (options.top !== undefined) checkTop(options);
  else checkByThreshold(options, hasPopulation);
  new Combination(options).needs(["provision"], ["budget"]);
  checkMoney(options, [options.provision ?? DEFAULT_PROVISION]);
}

/** Throws if `top` comes with an option that it would have to ignore. */
function checkTop(options: Judgements): void {
  const check = new Combination(options);
  const chosenLoss = options.loss === "quadratic" ? [] : (["loss"] as const);
  check.excludes(
    ["top"],
    ["penalty", ...chosenLoss, "needlessLoss", "lossScale"],
    "the number of areas is fixed, so every miss is also a needless action",
  );
  check.excludes(["top"], ["resurvey"], "more interviews are valued against a threshold");
  const [money] = check.given(...BY_THE_HEAD, "minAward", "maxAward", "roundTo");
  if (money !== undefined && options.cost === undefined) {
    throw new AreawiseError(
      "unsupported-combination",
      `${mention("top")} cannot go with ${mention(money)} here: an area asks for money by the head only as far as it lies beyond a threshold, and the neediest need not lie beyond one. ` +
        `Give each area's whole cost with ${mention("cost", "COL")}, or give ${mention("threshold")} and ${mention("penalty")} in place of ${mention("top")}.`,
    );
  }
  check.onlyIf(
    ["top"],
    options.rule !== "policy" && options.rule !== "hedged",
    `with ${mention("rule", "posterior")} or plug-in, since the other rules need a threshold`,
  );
}

function checkByThreshold(options: Judgements, hasPopulation: boolean): void {
  const check = new Combination(options);
  const lossIsFunction = typeof options.loss === "function";
  if (options.threshold === undefined) throw missingThreshold();
  if (options.penalty === undefined && !lossIsFunction) throw missingPenalty();
  const [money] = check.given(...BY_THE_HEAD);
  if (money !== undefined && !hasPopulation && options.cost === undefined) {
    throw new AreawiseError(
      "missing-option",
      `${mention(money)} needs ${mention("population", "COL")}, since an area asks for money by the head, or ${mention("cost", "COL")} with each area's whole cost.`,
    );
  }
  if (lossIsFunction) {
    check.onlyIf(["needlessLoss", "lossScale"], false, `with a named ${mention("loss")}, not a function`);
    check.onlyIf(
      ["rule"],
      options.rule === "auto" || options.rule === "posterior",
      "as posterior when the loss is a function",
    );
    check.onlyIf(
      [...BY_THE_HEAD],
      options.cost !== undefined,
      `with ${mention("cost")} when the loss is a function, which does not value partial awards`,
    );
  }
  // This throws if the loss needs a scale and has none.
  lossOf(options);
}

export function lossOf(options: Pick<Judgements, "loss" | "needlessLoss" | "lossScale">): Loss {
  const miss = typeof options.loss === "function" ? "constant" : options.loss;
  const needless = options.needlessLoss ?? miss;
  if (options.lossScale === undefined && (miss !== needless || miss === "exponential")) {
    const meaning =
      miss === needless
        ? "over which the harm grows by a factor of e"
        : "at which both kernels count 1, so that the penalty compares them";
    throw new AreawiseError(
      "missing-option",
      `This loss needs ${mention("lossScale", "X")}: the distance from the threshold, in the estimates' units, ${meaning}. Without it the decisions would depend on the units.`,
    );
  }
  return { miss, needless, scale: options.lossScale ?? 1 };
}
