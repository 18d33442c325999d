import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, type Notice } from "../messages/notices.js";
import { filled, zeros } from "../numerics/vectors.js";
import { type Evidence, type Policy, type RuleName, upwards } from "./evidence.js";
import { RegretMeter } from "./losses.js";
import {
  actsAt,
  hedgedRule,
  plugInRule,
  policyRule,
  posteriorJudge,
  posteriorRule,
  type Rule,
  type Verdicts,
} from "./rules/rules.js";

/** What a rule does in each area. */
export interface Actions {
  /** 1 or 0. */
  act: Uint8Array;
  /** The estimate by which the rule acts and asks for money; NaN where there is none. */
  value: Float64Array;
  /** Areas that the rule could not judge, and the posterior rule did. */
  byPosterior: number[];
  /** Areas about which nothing is known. */
  unjudged: number[];
}

/** Under the model: each area's chance of lying beyond the threshold, and the expected harm of not acting and of acting. */
export interface Risks {
  probability: Float64Array;
  miss: Float64Array;
  needless: Float64Array;
}

/** The actions, with all that explains them. NaN is unknown. */
export interface Decisions extends Actions, Risks {
  /** The action differs between the ends of the plausible range of penalties. */
  impasse: Uint8Array;
  breakEven: Float64Array;
  notices: Notice[];
}

const rules: Record<RuleName, Rule> = {
  "plug-in": plugInRule,
  policy: policyRule,
  posterior: posteriorRule,
  hedged: hedgedRule,
};

/** Applies the rule. Break-even penalties can cost more than the actions, so they are found only if given a column. */
export function chooseActions(givenEvidence: Evidence, givenPolicy: Policy, breakEven?: Float64Array): Actions {
  const [evidence, policy] = upwards(givenEvidence, givenPolicy);
  const areas = policy.threshold.length;
  const verdicts: Verdicts = { act: new Uint8Array(areas), value: zeros(areas), breakEven };
  const { act, value } = verdicts;
  const actions: Actions = { act, value, byPosterior: [], unjudged: [] };
  const left = rules[policy.rule](evidence, policy, verdicts);
  if (left.length > 0) {
    const judge = posteriorJudge(evidence, policy, verdicts);
    for (const area of left) (judge(area) ? actions.byPosterior : actions.unjudged).push(area);
    for (const area of actions.unjudged) value[area] = NaN;
  }
  if (givenPolicy.direction === "below") for (let area = 0; area < areas; area++) value[area] = 0 - value[area];
  return actions;
}

export function risksOf(givenEvidence: Evidence, givenPolicy: Policy): Risks {
  const [{ predictive }, { threshold, loss, gain }] = upwards(givenEvidence, givenPolicy);
  const meter = new RegretMeter(loss);
  const [probability, miss, needless] = Array.from({ length: 3 }, () => filled(threshold.length, NaN));
  for (let area = 0; area < threshold.length; area++) {
    if (Number.isNaN(predictive.mean(area))) continue;
    if (gain) meter.measureCustom(predictive, area, threshold[area], gain);
    else meter.measure(predictive, area, threshold[area]);
    if (!Number.isFinite(meter.miss + meter.needless)) throw overflow();
    probability[area] = meter.probability;
    miss[area] = meter.miss;
    needless[area] = meter.needless;
  }
  return { probability, miss, needless };
}

export function decideAreas(evidence: Evidence, policy: Policy): Decisions {
  const risks = risksOf(evidence, policy);
  const breakEven = filled(policy.threshold.length, NaN);
  const actions = chooseActions(evidence, policy, breakEven);
  const { byPosterior, unjudged } = actions;
  const impasse = actions.act.map((_, area) =>
    Number(
      actsAt(policy.greatestPenalty[area], breakEven[area]) && !actsAt(policy.leastPenalty[area], breakEven[area]),
    ),
  );
  const notices: Notice[] = [
    {
      code: "decided-by-posterior",
      message: `${counted(byPosterior.length, "area has", "areas have")} no direct estimate, and so no policy estimate; the posterior rule decided there.`,
      areas: byPosterior,
      note: "no policy estimate: decided by the posterior rule",
    },
    notAssessedNotice(unjudged),
  ];
  return { ...actions, ...risks, impasse, breakEven, notices: notices.filter((notice) => notice.areas?.length) };
}

export function notAssessedNotice(areas: number[]): Notice {
  return {
    code: "not-assessed",
    message: `${counted(areas.length, "area has", "areas have")} no usable estimate and could not be assessed; "none" there is no finding that they are not in need. Any ${mention("method")} but direct predicts them.`,
    areas,
    note: "not assessed",
  };
}

function overflow(): AreawiseError {
  return new AreawiseError(
    "invalid-option",
    `The expected loss is too large to hold in a number. Give a larger ${mention("lossScale")}, in the units of the estimates.`,
  );
}
