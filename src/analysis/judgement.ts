import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { type Notice, quoted } from "../messages/notices.js";
import { clamp, filled } from "../numerics/vectors.js";
import { checkJudgements, type Judgements, type LossFunction, lossOf, PENALTY_BOUNDS } from "../options/decide.js";
import { levelValue, rangeOf } from "../options/levels.js";
import { asksByTheHead } from "../options/money.js";
import { type Budget, DEFAULT_PROVISION, type Shares } from "../policy/budget/budget.js";
import { shareBudget } from "../policy/budget/share.js";
import { type Decisions, decideAreas, risksOf } from "../policy/decisions.js";
import { sparingEmptyAreas } from "../policy/empty-areas.js";
import type { Policy } from "../policy/evidence.js";
import type { CustomGain } from "../policy/losses.js";
import { regretRemoved } from "../policy/resurvey.js";
import { type Count, countBeyond } from "../predictive/sums/count.js";
import { chooseRule } from "./choose-rule.js";
import { assumedCostNotice, unitCostOf, type ValueScale } from "./costs.js";
import { type DecisionBasis, penaltyColumn } from "./decision-basis.js";
import { ruleNotices, thresholdNotices } from "./judgement-notices.js";
import { selectNeediest } from "./top-judgement.js";

/** The user's judgements applied to a fitted model, as columns in the basis's order. */
export interface Judgement {
  options: Judgements;
  policy: Policy;
  ruleReason: string;
  decisions: Decisions;
  /** How many areas lie beyond the threshold, if there is one. */
  beyond?: Count;
  /** With `top`: the areas that the estimates alone would select. */
  plugInActions?: Uint8Array;
  budget?: Budget;
  shares?: Shares;
  /** Per head. */
  resurvey?: Float64Array;
  notices: Notice[];
}

export function judge(basis: DecisionBasis, options: Judgements, { skipsComparison = false } = {}): Judgement {
  checkJudgements(options, basis.population !== undefined);
  if (options.top !== undefined) return judgeTop(basis, options, options.top);
  const { evidence } = basis;
  const { policy, ruleReason } = policyOf(basis, options);
  const decisions = sparingEmptyAreas(decideAreas(evidence, policy), basis.population);
  const budget = budgetOf(basis, options);
  const shares = budget && shareBudget(evidence, policy, decisions, { ...budget, skipsComparison });
  const resurvey =
    options.resurvey === undefined
      ? undefined
      : regretRemoved(evidence, policy, decisions, newVariances(basis, policy, options.resurvey));
  const notices = [
    ...assumedCostNotice(options, scaleOf(basis)),
    ...thresholdNotices(basis, policy, options.threshold),
    ...ruleNotices(basis, policy),
    ...decisions.notices,
    ...(shares?.notices ?? []),
  ];
  const beyond = countBeyond(decisions.probability, evidence.dependence, basis.tail);
  return { options, policy, ruleReason, decisions, beyond, budget, shares, resurvey, notices };
}

function judgeTop(basis: DecisionBasis, options: Judgements, top: number): Judgement {
  const neediest = selectNeediest(basis, options, top, thresholdsOf(basis, options));
  const { decisions } = neediest;
  // The loss is the expected number of the neediest areas that go unfunded, whatever their populations.
  const areas = basis.rows.length;
  const risks = { miss: decisions.probability.map((chance) => chance || 0), needless: filled(areas, 0) };
  const costs = budgetOf(basis, options);
  const budget = costs && { ...costs, population: filled(areas, 1), risks };
  const shares = budget && shareBudget(basis.evidence, neediest.policy, decisions, budget);
  const judged = { options, ...neediest, budget, shares };
  const notices = [...decisions.notices, ...(shares?.notices ?? [])];
  if (options.threshold === undefined) return { ...judged, notices };
  const beyond = countBeyond(risksOf(basis.evidence, judged.policy).probability, basis.evidence.dependence, basis.tail);
  return { ...judged, beyond, notices: [...thresholdNotices(basis, judged.policy, options.threshold), ...notices] };
}

function thresholdsOf({ rows, percent, columns }: DecisionBasis, { threshold = NaN }: Judgements): Float64Array {
  const fixed = levelValue(threshold, percent);
  return fixed === undefined ? requireColumn(columns.threshold, "threshold") : filled(rows.length, fixed);
}

function policyOf(basis: DecisionBasis, options: Judgements): { policy: Policy; ruleReason: string } {
  const areas = basis.rows.length;
  const { penalty = 1, direction } = options;
  const threshold = thresholdsOf(basis, options);
  const [leastPenalty, greatestPenalty] = [0, 1].map((end) =>
    penaltyColumn(penalty) === undefined
      ? filled(areas, rangeOf(penalty, "penalty", PENALTY_BOUNDS)?.[end] ?? Number(penalty))
      : requireColumn(basis.columns.penalty, "penalty"),
  );
  const loss = lossOf(options);
  const upperKernel = direction === "above" ? loss.miss : loss.needless;
  if (upperKernel === "exponential" && basis.provenance.options.transform === "log") {
    throw new AreawiseError(
      "unsupported-combination",
      `The exponential loss has no finite expectation under ${mention("transform", "log")}. Choose another loss or transform.`,
    );
  }
  const gain = typeof options.loss === "function" ? gainOf(options.loss, basis, threshold) : undefined;
  const { rule, reason } = chooseRule(options.rule, basis.summary.method, gain !== undefined, () => basis.informed);
  return { policy: { rule, direction, threshold, leastPenalty, greatestPenalty, loss, gain }, ruleReason: reason };
}

function requireColumn(column: Float64Array | undefined, key: string): Float64Array {
  if (column) return column;
  throw new AreawiseError(
    "invalid-option",
    `${mention(key)} names a column that was not read with the data. Give a number, or load the data again with that option.`,
  );
}

function gainOf(loss: LossFunction, { rows }: DecisionBasis, thresholds: Float64Array): CustomGain {
  return (position, value) => {
    const outcome = { value, threshold: thresholds[position], area: rows[position].area };
    const [without, withAction] = [loss({ action: "none", ...outcome }), loss({ action: "intervene", ...outcome })];
    if (Number.isFinite(without) && Number.isFinite(withAction)) return without - withAction;
    throw new AreawiseError(
      "invalid-option",
      `The loss function gave ${without} and ${withAction} for area ${quoted(outcome.area)} at the value ${value}. It must give finite numbers.`,
    );
  };
}

function scaleOf({ percent, evidence }: DecisionBasis): ValueScale {
  return { rateScale: percent ? 100 : evidence.sample.rateScale, values: evidence.estimate };
}

function budgetOf(basis: DecisionBasis, options: Judgements): Budget | undefined {
  const { budget, provision = DEFAULT_PROVISION, cost, roundTo, minAward, maxAward } = options;
  if (!asksByTheHead(options) && cost === undefined) return undefined;
  const unknown = basis.population?.findIndex(Number.isNaN) ?? -1;
  if (unknown >= 0 && asksByTheHead(options)) {
    throw new AreawiseError(
      "invalid-value",
      `Area ${quoted(basis.rows[unknown].area)} has no population, which a budget needs. Fill it in.`,
    );
  }
  return {
    limit: budget,
    provision,
    population: basis.population ?? filled(basis.rows.length, 1),
    unitCost: unitCostOf(options, scaleOf(basis)),
    cost: cost === undefined ? undefined : requireColumn(basis.columns.cost, "cost"),
    roundTo,
    minAward,
    maxAward,
  };
}

/** The sampling variance of a new simple random sample. A rate's is taken at the threshold, where it matters. */
function newVariances(
  { evidence: { sample }, unitVariance }: DecisionBasis,
  { threshold }: Policy,
  interviews: number,
): Float64Array {
  const scale = sample.rateScale;
  if (scale !== undefined && (sample.binomial || Number.isNaN(unitVariance))) {
    return threshold
      .map((value) => clamp(value, scale / 1000, scale * 0.999))
      .map((rate) => (rate * (scale - rate)) / interviews);
  }
  if (unitVariance > 0) return filled(threshold.length, unitVariance / interviews);
  throw new AreawiseError(
    "missing-option",
    `${mention("resurvey")} must know what one interview tells. Give the present sample sizes with ${mention("size")}, or, for percentages, add ${mention("percent")}.`,
  );
}
