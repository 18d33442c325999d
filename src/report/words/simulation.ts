import { counted } from "../../messages/notices.js";
import { short, valueWriter } from "../../messages/numbers.js";
import type {
  ContenderSummary,
  CountrySummary,
  ProvisionScores,
  RuleSimulation,
  SimulateResult,
  SimulateSummary,
} from "../../simulation/results/result.js";
import { type ScenarioName, scenarios } from "../../simulation/scenarios/scenarios.js";
import { withCurrency } from "./money.js";

export function describeCountry(summary: CountrySummary): string[] {
  const { source, scenario, areas, areasInNeed, people, peopleInNeed, direction, threshold, unit } = summary;
  const line = threshold === null ? "their own thresholds" : valueWriter(unit, []).exact(threshold);
  const share = people ? `, with ${short((100 * (peopleInNeed ?? 0)) / people, 2)}% of the population` : "";
  return [
    ...(scenario === null ? [] : [`The country is made up: ${scenarios[scenario as ScenarioName].title}.`]),
    ...(source === "records" ? ["The whole file is taken as the truth."] : []),
    `${short(areasInNeed)} of ${counted(areas, "area")} ${areasInNeed === 1 ? "is" : "are"} truly ${direction} ${line}${share}.`,
    ...(people === null ? ["No populations are given, so each area counts once."] : []),
  ];
}

export function describeSurvey({ replications, sampleSize, sampledAreas }: SimulateSummary): string {
  const survey = `a survey of ${sampleSize === null ? "" : `${short(sampleSize)} in `}${counted(sampledAreas, "area")}`;
  return replications === 0
    ? `The figures are closed forms for ${survey}, with normal errors and known parameters.`
    : `The figures are averages over ${counted(replications, "replication")} of ${survey}.`;
}

/** The rules at each loss and penalty, which are the only ones that can be compared with one another. */
export function comparableGroups({
  results,
  summary,
}: Pick<SimulateResult, "results" | "summary">): RuleSimulation[][] {
  const rivals = summary.contenders.length;
  return Array.from({ length: results.length / rivals }, (_, i) => results.slice(i * rivals, (i + 1) * rivals));
}

export function describeLossAndPenalty({ penalty, scoringPenalty, loss }: RuleSimulation): string {
  const scored = scoringPenalty === penalty || scoringPenalty === null ? "" : `, scored at ${short(scoringPenalty)}`;
  return `${loss} loss and ${penalty === null ? "each area's own penalty" : `penalty ${short(penalty)}`}${scored}`;
}

/** Whether a rule's regret is within two Monte Carlo errors of the best rule's. */
export function isTiedWithBest({ excessRegret, excessRegretSe }: RuleSimulation): boolean {
  return excessRegret <= 2 * (excessRegretSe ?? 0);
}

/** Which of one group of rivals does best, and whether chance could explain it. */
export function describeWinner(rivals: readonly RuleSimulation[]): string {
  const [best, ...others] = [...rivals].sort((a, b) => a.regret - b.regret);
  const opening = `With ${describeLossAndPenalty(best)},`;
  if (others.length === 0) return `${opening} the regret of ${best.rule} is ${short(best.regret)}.`;
  const tied = others.filter(isTiedWithBest);
  const worst = others[others.length - 1];
  const lead =
    tied.length === 0
      ? `${best.rule} has the least regret`
      : `${[best, ...tied.slice(0, -1)].map(({ rule }) => rule).join(", ")} and ${tied[tied.length - 1].rule} have the least regret and cannot be told apart`;
  const gap = tied.includes(worst)
    ? ""
    : best.regret > 0 && worst.regret >= 1.5 * best.regret
      ? `; ${worst.rule} has ${short(worst.regret / best.regret, 2)} times as much`
      : best.regret > 0
        ? `; ${worst.rule} has ${short((100 * worst.excessRegret) / best.regret, 2)}% more`
        : "";
  return `${opening} ${lead}${gap}.`;
}

/** What a contender turned out to be and what it used; nothing where its name says it all. */
export function describeContender({
  name,
  method,
  rule,
  choices,
  covariates,
  auxiliaries,
  neighbours,
}: ContenderSummary): string[] {
  const picked = choices.map(
    (choice) =>
      `the ${choice.method} model with the ${choice.rule} rule${choices.length > 1 ? ` (${Math.round(100 * choice.share)}% of samples)` : ""}`,
  );
  const used = [...covariates, ...auxiliaries, ...(neighbours ? ["the neighbours"] : [])];
  const onlyUnsampled = rule === "policy" && auxiliaries.length === 0 && method !== "direct";
  const parts = [
    ...(picked.length > 0 ? [`is ${picked.join(" or ")}`] : []),
    ...(used.length > 0
      ? [`uses ${used.join(", ")}${onlyUnsampled ? ", but selects by them only where there is no sample" : ""}`]
      : []),
  ];
  return parts.length === 0 ? [] : [`Here ${name} ${parts.join(", and ")}.`];
}

export function describeNeed({ trueNeed, budget, currency }: SimulateSummary): string {
  return `If the truth were known, the areas would ask for ${withCurrency(short(trueNeed, 4), currency)}${budget === null ? "" : `; the budget is ${withCurrency(short(budget, 4), currency)}`}.`;
}

export const SCORES_KEY =
  "Regret scores the actions alone, so compare rules by it; estimate loss also counts the estimates' errors. ± is one Monte Carlo error.";

export function provisionRows(rivals: readonly RuleSimulation[]): (ProvisionScores & { rule: string })[] {
  return rivals.flatMap(({ rule, provisions }) => provisions.map((scores) => ({ rule, ...scores })));
}
