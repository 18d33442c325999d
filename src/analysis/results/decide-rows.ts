import { finiteOrNull, indicesWhere, sum, tabulate } from "../../numerics/vectors.js";
import { judgementOptions } from "../../options/decide.js";
import { levelColumn } from "../../options/levels.js";
import { centralPenalty, exceeds } from "../../policy/evidence.js";
import { type DecisionBasis, penaltyColumn } from "../decision-basis.js";
import type { Judgement } from "../judgement.js";
import { recordedOptions } from "../provenance.js";
import { notesOf, warningsOf } from "../warnings.js";
import { blankRow } from "./blank-row.js";
import { budgetSummary } from "./budget-summary.js";
import type { AreaDecision, DecideResult, DecideSummary } from "./decide-result.js";

/** JSON has no infinity, and null would read as unknown. */
const GREATEST_BREAK_EVEN = 1e300;

export function decideResult(basis: DecisionBasis, judgement: Judgement): DecideResult {
  const { policy, decisions } = judgement;
  const regret = tabulate(basis.rows.length, (area) =>
    decisions.act[area] ? decisions.needless[area] : centralPenalty(policy, area) * decisions.miss[area],
  );
  const rows = decisionRows(basis, judgement, regret);
  const modelOptions = Object.entries(basis.provenance.options).filter(
    ([name]) => !Object.hasOwn(judgementOptions, name),
  );
  return {
    areas: Array.from(basis.shown, (area) => rows[area]),
    ...(basis.groups && { groups: basis.groups }),
    ...(basis.periods && { periods: basis.periods }),
    summary: decideSummary(basis, judgement, regret),
    warnings: [
      ...basis.warnings,
      ...warningsOf(
        judgement.notices,
        basis.rows.map(({ area }) => area),
      ),
    ],
    provenance: {
      ...basis.provenance,
      options: { ...Object.fromEntries(modelOptions), ...recordedOptions(judgementOptions, judgement.options) },
    },
  };
}

function decisionRows({ rows, population }: DecisionBasis, judgement: Judgement, regret: Float64Array): AreaDecision[] {
  const { options, policy, decisions, shares } = judgement;
  const notes = notesOf(
    judgement.notices,
    rows.map(({ note }) => note),
  );
  const isPlugIn = policy.rule === "plug-in";
  const withoutEstimate = new Set(decisions.byPosterior);
  const worth = judgement.resurvey?.map((value, area) => value * (population?.[area] ?? 1));
  const ranks = worth && ranksOf(worth);
  const [ownThreshold, ownPenalty] = [levelColumn(options.threshold), penaltyColumn(options.penalty)].map(
    (name) => name !== undefined,
  );
  const { note: _, ...firstEstimates } = rows[0];
  const blank = blankRow<AreaDecision>([
    ...Object.keys(firstEstimates),
    ...(ownThreshold ? ["threshold"] : []),
    ...(ownPenalty ? ["penalty"] : []),
    ...["action", "impasse", "probability", "breakEvenPenalty", "expectedRegret", "policyEstimate", "award"],
    ...(shares ? ["ask", "status"] : []),
    ...(worth ? ["resurveyValue", "resurveyRank"] : []),
    "note",
  ]);
  const ranked = rows.reduce((count, { rank }) => count + Number(rank !== null), 0);
  return rows.map((estimates, area) => {
    const row: AreaDecision = Object.assign({ ...blank }, estimates);
    if (policy.direction === "below") rankFromLowest(row, ranked);
    if (ownThreshold) row.threshold = policy.threshold[area];
    if (ownPenalty) row.penalty = policy.leastPenalty[area];
    row.action = decisions.act[area] ? "intervene" : "none";
    row.impasse = decisions.impasse[area] === 1;
    row.probability = finiteOrNull(decisions.probability[area]);
    row.breakEvenPenalty = isPlugIn ? null : finiteOrNull(Math.min(GREATEST_BREAK_EVEN, decisions.breakEven[area]));
    row.expectedRegret = finiteOrNull(regret[area]);
    row.policyEstimate = isPlugIn || withoutEstimate.has(area) ? null : finiteOrNull(decisions.value[area]);
    row.award = finiteOrNull(shares?.awards[area]);
    if (shares) row.ask = shares.asks[area];
    if (shares) row.status = shares.statuses[area];
    if (worth) row.resurveyValue = finiteOrNull(worth[area]);
    if (ranks) row.resurveyRank = ranks[area] || null;
    row.note = notes[area];
    return row;
  });
}

/** The basis ranks the highest value first. */
function rankFromLowest(row: AreaDecision, ranked: number): void {
  const reversed = (rank: number | null): number | null => rank && ranked + 1 - rank;
  [row.rank, row.rankLower, row.rankUpper] = [row.rank, row.rankUpper, row.rankLower].map(reversed);
}

/** 1 for the greatest, and 0 for what is missing. */
function ranksOf(values: Float64Array): Int32Array {
  const ranks = new Int32Array(values.length);
  const known = indicesWhere(values.length, (area) => !Number.isNaN(values[area]));
  for (const [place, area] of known.sort((a, b) => values[b] - values[a]).entries()) ranks[area] = place + 1;
  return ranks;
}

function decideSummary(
  { summary, population, evidence, rows }: DecisionBasis,
  judgement: Judgement,
  regret: Float64Array,
): DecideSummary {
  const { options, policy, decisions, beyond, plugInActions, budget, shares } = judgement;
  const { act } = decisions;
  const sign = policy.direction === "above" ? 1 : -1;
  const differs = (area: number): boolean =>
    population?.[area] !== 0 &&
    (plugInActions?.[area] ?? Number(exceeds(sign * evidence.estimate[area], sign * policy.threshold[area]))) !==
      act[area];
  const hasOnePenalty = options.top === undefined && penaltyColumn(options.penalty) === undefined;
  const { subject, method, methodReason, ...model } = summary;
  return {
    subject,
    method,
    methodReason,
    rule: policy.rule,
    ruleReason: judgement.ruleReason,
    direction: policy.direction,
    threshold: levelColumn(options.threshold) === undefined ? finiteOrNull(policy.threshold[0]) : null,
    penalty: hasOnePenalty ? centralPenalty(policy, 0) : null,
    penaltyRange: hasOnePenalty ? [policy.leastPenalty[0], policy.greatestPenalty[0]] : null,
    top: options.top ?? null,
    areasBeyond: beyond?.mean ?? null,
    areasBeyondLower: beyond?.lower ?? null,
    areasBeyondUpper: beyond?.upper ?? null,
    interventions: sum(act),
    impasses: sum(decisions.impasse),
    differFromPlugIn: indicesWhere(act.length, differs).length,
    peopleReached: population ? sum(population.map((people, area) => people * act[area])) : null,
    people: population ? sum(population) : null,
    expectedRegret: sum(regret.map((value, area) => value * (population?.[area] ?? 1))),
    budget: budget && shares ? budgetSummary(budget, shares, rows, options.currency) : null,
    ...model,
  };
}
