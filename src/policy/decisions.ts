import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, type Notice } from "../messages/notices.js";
import { filled } from "../numerics/vectors.js";
import { centralPenalty, type Evidence, negated, type Policy, type RuleName, upwards } from "./evidence.js";
import { RegretMeter } from "./losses.js";
import { hedgedRule, plugInRule, policyRule, posteriorRule, type Rule } from "./rules/rules.js";

/** One entry for each area; NaN where nothing is known. */
export interface Decisions {
  /** 1 or 0. */
  act: Uint8Array;
  /** The action differs between the ends of the plausible range of penalties. */
  impasse: Uint8Array;
  breakEven: Float64Array;
  /** The estimate by which the rule acts and asks for money. */
  value: Float64Array;
  /** Under the model: the chance of lying beyond the threshold, and the expected harm of not acting and of acting. */
  probability: Float64Array;
  miss: Float64Array;
  needless: Float64Array;
  /** Areas that the rule could not judge, and the posterior rule did. */
  byPosterior: number[];
  notices: Notice[];
}

const rules: Record<RuleName, (evidence: Evidence, policy: Policy) => Rule> = {
  "plug-in": plugInRule,
  policy: policyRule,
  posterior: posteriorRule,
  hedged: hedgedRule,
};

/** A tie leads to no action, and rounding must not break one. */
export function actsAt(penalty: number, breakEven: number): boolean {
  return penalty > breakEven * (1 + 1e-9);
}

export function decideAreas(givenEvidence: Evidence, givenPolicy: Policy): Decisions {
  const [evidence, policy] = upwards(givenEvidence, givenPolicy);
  const { predictive } = evidence;
  const areas = evidence.estimate.length;
  const rule = rules[policy.rule](evidence, policy);
  const fallback = posteriorRule(evidence, policy);
  const meter = new RegretMeter(policy.loss);
  const [act, impasse] = [new Uint8Array(areas), new Uint8Array(areas)];
  const [breakEven, value, probability, miss, needless] = Array.from({ length: 5 }, () => filled(areas, NaN));
  const byPosterior: number[] = [];
  const unjudged: number[] = [];
  for (let area = 0; area < areas; area++) {
    const threshold = policy.threshold[area];
    const penalty = centralPenalty(policy, area);
    if (!Number.isNaN(predictive.mean(area))) {
      if (policy.gain) meter.measureCustom(predictive, area, threshold, policy.gain);
      else meter.measure(predictive, area, threshold);
      if (!Number.isFinite(meter.miss + meter.needless)) throw overflow();
      probability[area] = meter.probability;
      miss[area] = meter.miss;
      needless[area] = meter.needless;
    }
    const own = rule(area, threshold, penalty);
    const verdict = own ?? fallback(area, threshold, penalty);
    if (own === undefined) (verdict ? byPosterior : unjudged).push(area);
    if (verdict === undefined) continue;
    breakEven[area] = verdict.breakEven;
    value[area] = verdict.value;
    act[area] = Number(actsAt(penalty, verdict.breakEven));
    impasse[area] = Number(
      actsAt(policy.greatestPenalty[area], verdict.breakEven) && !actsAt(policy.leastPenalty[area], verdict.breakEven),
    );
  }
  const notices: Notice[] = [
    {
      code: "decided-by-posterior",
      message: `${counted(byPosterior.length, "area has", "areas have")} no direct estimate, and so no policy estimate; the posterior rule decided there.`,
      areas: byPosterior,
      note: "no policy estimate: decided by the posterior rule",
    },
    {
      code: "not-assessed",
      message: `${counted(unjudged.length, "area has", "areas have")} no usable estimate and could not be assessed; "none" there is no finding that they are not in need. Any ${mention("method")} but direct predicts them.`,
      areas: unjudged,
      note: "not assessed",
    },
  ];
  const mirrored = givenPolicy.direction === "below";
  return {
    act,
    impasse,
    breakEven,
    value: mirrored ? negated(value) : value,
    probability,
    miss,
    needless,
    byPosterior,
    notices: notices.filter((notice) => notice.areas?.length),
  };
}

function overflow(): AreawiseError {
  return new AreawiseError(
    "invalid-option",
    `The expected loss is too large to hold in a number. Give a larger ${mention("lossScale")}, in the units of the estimates.`,
  );
}
