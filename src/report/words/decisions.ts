import type { AreaDecision, DecideSummary } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { short, type ValueWriter } from "../../messages/numbers.js";
import { sortedBy } from "../../numerics/sort.js";
import { because } from "./estimates.js";
import { describeAreasBeyond, describeTop } from "./neediest.js";

/** The answer in a few sentences: where to act, what is at an impasse, and what differs from the plain threshold. */
export function describeDecisions(summary: DecideSummary, write: ValueWriter): string[] {
  const { areas, interventions, differFromPlugIn, peopleReached, people, threshold, penalty } = summary;
  const reach =
    peopleReached !== null && people
      ? `, with a population of ${short(peopleReached)} (${short((100 * peopleReached) / people, 2)}% of the total)`
      : "";
  const line = `${summary.direction} ${threshold === null ? "its own threshold" : write.exact(threshold)}`;
  const weight =
    penalty === null
      ? "each area has its own penalty"
      : `a miss counts ${short(penalty)} times as much as a needless action`;
  const answer = `${hasBudget(summary) ? "The rule selects" : "Intervene in"} ${short(interventions)} of ${counted(areas, "area")}${reach}.`;
  if (summary.top !== null) return [answer, ...describeTop(summary), ...describeAreasBeyond(summary, line)];
  const sentences = [
    answer,
    summary.rule === "plug-in"
      ? `An area is selected where its estimate is ${line}, whatever the penalty.`
      : `An area is in need ${line}, and ${weight}.`,
    ...describeAreasBeyond(summary, line),
  ];
  const impasses = describeImpasses(summary);
  if (impasses === undefined) return sentences;
  const differences =
    differFromPlugIn === 0 ? "No action differs" : counted(differFromPlugIn, "action differs", "actions differ");
  return [...sentences, impasses, `${differences} from simply comparing the estimates with the threshold.`];
}

/** Undefined where the selection uses no penalty. */
export function describeImpasses({ top, rule, impasses, penaltyRange }: DecideSummary): string | undefined {
  if (top !== null || rule === "plug-in") return undefined;
  if (!penaltyRange || penaltyRange[0] === penaltyRange[1])
    return "No area is at an impasse, since the penalty is not a range.";
  const span = `between ${short(penaltyRange[0])} and ${short(penaltyRange[1])}`;
  return impasses === 0
    ? `No area is at an impasse: any penalty ${span} gives the same actions.`
    : `${counted(impasses, "area is", "areas are")} at an impasse: the action there depends on where ${span} the penalty lies.`;
}

/** With a budget, being selected is not yet being funded. */
export function hasBudget({ budget }: DecideSummary): boolean {
  return typeof budget?.available === "number";
}

export function describeRule({ rule, ruleReason }: DecideSummary): string {
  return `The actions follow the ${rule} rule${because(ruleReason)}.`;
}

/** Selected areas first; within each action, by break-even penalty and then by probability and estimate. */
export function mostUrgentFirst(areas: readonly AreaDecision[], { direction }: DecideSummary): AreaDecision[] {
  const sign = direction === "above" ? 1 : -1;
  const rank = ({ breakEvenPenalty, penalty = 1 }: AreaDecision): number =>
    (breakEvenPenalty ?? Number.MAX_VALUE / 2) / penalty;
  const tie = (a: AreaDecision, b: AreaDecision): number =>
    (b.probability ?? -1) - (a.probability ?? -1) || sign * ((b.estimate ?? 0) - (a.estimate ?? 0));
  const sorted = sortedBy(areas, rank, tie);
  const isSelected = ({ action }: AreaDecision): boolean => action === "intervene";
  return sorted.filter(isSelected).concat(sorted.filter((area) => !isSelected(area)));
}

const STATUS_ORDER = ["funded", "part-funded", "unfunded", "not-selected"];

/** With money: the areas that are funded in full, in part and not at all, each by the size of the award. */
export function fundedFirst(areas: readonly AreaDecision[], summary: DecideSummary): AreaDecision[] {
  // A selected area's status may be withheld.
  const place = ({ status, action }: AreaDecision): number =>
    STATUS_ORDER.indexOf(status ?? (action === "intervene" ? "unfunded" : "not-selected"));
  const isNext = ({ area }: AreaDecision): number => Number(area === summary.budget?.nextInLine);
  return mostUrgentFirst(areas, summary).sort(
    (a, b) => place(a) - place(b) || Number(b.award) - Number(a.award) || isNext(b) - isNext(a),
  );
}
