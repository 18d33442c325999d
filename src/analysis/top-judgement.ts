import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { ASKED_FOR, counted, type Notice } from "../messages/notices.js";
import { filled, indicesWhere, tabulate } from "../numerics/vectors.js";
import type { Judgements } from "../options/decide.js";
import { type Decisions, notAssessedNotice } from "../policy/decisions.js";
import { sparingEmptyAreas } from "../policy/empty-areas.js";
import type { Policy } from "../policy/evidence.js";
import { selectTop } from "../policy/neediest.js";
import { chancesOfTop } from "../predictive/ranks/top.js";
import type { DecisionBasis } from "./decision-basis.js";

export interface Neediest {
  policy: Policy;
  ruleReason: string;
  decisions: Decisions;
  plugInActions: Uint8Array;
}

/**
 * Selects the `top` neediest areas. Each mistake counts 1, so an area's expected regret is the chance that its action
 * is wrong. `threshold` is NaN unless the user gave one, and changes no action.
 */
export function selectNeediest(
  basis: DecisionBasis,
  options: Judgements,
  top: number,
  threshold: Float64Array,
): Neediest {
  const { evidence, rows, seed } = basis;
  const { direction } = options;
  const areas = rows.length;
  const sign = direction === "above" ? 1 : -1;
  const unjudged = indicesWhere(areas, (area) => Number.isNaN(evidence.predictive.mean(area)));
  requireEnoughAreas(top, areas, unjudged.length);
  const probability = chancesOfTop(evidence.predictive, evidence.dependence, { areas, top, sign, seed });
  const rank = tabulate(areas, (area) => sign * (rows[area].rank ?? NaN));
  const estimates = probability.map((chance, area) => sign * evidence.estimate[area] + 0 * chance);
  const emptyLast = (scores: Float64Array): Float64Array =>
    scores.map((score, area) => (basis.population?.[area] === 0 ? -Number.MAX_VALUE : score));
  const byEstimate = selectTop(emptyLast(estimates), rank, top);
  const rule = options.rule === "plug-in" ? "plug-in" : "posterior";
  const { act, tied } = rule === "plug-in" ? byEstimate : selectTop(emptyLast(probability), rank, top);
  const notices = [...tieNotices(tied, act), notAssessedNotice(unjudged)].filter((notice) => notice.areas?.length);
  const decisions: Decisions = {
    act,
    value: filled(areas, NaN),
    byPosterior: [],
    unjudged,
    probability,
    miss: probability,
    needless: probability.map((chance) => 1 - chance),
    impasse: new Uint8Array(areas),
    breakEven: filled(areas, NaN),
    notices,
  };
  const evenly = filled(areas, 1);
  const loss = { miss: "constant", needless: "constant", scale: 1 } as const;
  const policy: Policy = { rule, direction, threshold, leastPenalty: evenly, greatestPenalty: evenly, loss };
  const ruleReason = options.rule === "auto" ? `it is expected to find the most of the ${top} neediest` : ASKED_FOR;
  return {
    policy,
    ruleReason,
    decisions: sparingEmptyAreas(decisions, basis.population),
    plugInActions: byEstimate.act,
  };
}

function requireEnoughAreas(top: number, areas: number, unjudged: number): void {
  const judged = areas - unjudged;
  if (top <= judged) return;
  const fact =
    unjudged > 0
      ? `only ${judged} of the ${counted(areas, "area")} can be assessed`
      : `there ${areas === 1 ? "is" : "are"} only ${counted(areas, "area")}`;
  throw new AreawiseError(
    "invalid-option",
    `${mention("top")} cannot be ${top}, because ${fact}. Give ${judged} or fewer.`,
  );
}

function tieNotices(tied: number[], act: Uint8Array): Notice[] {
  const places = tied.filter((area) => act[area] === 1).length;
  const message = `${counted(tied.length, "area")} tie for the last ${counted(places, "place")}, and the order of their codes settled it. Choose among them on other grounds, or add ${mention("covariates")} that tell them apart.`;
  return [{ code: "tie-for-last-place", message, areas: tied, note: "tied for the last places" }];
}
