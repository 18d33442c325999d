import type { AreaDecision, DecideResult, DecideSummary } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { short, type ValueWriter } from "../../messages/numbers.js";
import { sortedBy } from "../../numerics/sort.js";
import { because } from "./estimates.js";
import { fundingHeadline, STATUS_ORDER } from "./money.js";
import { describeTop } from "./neediest.js";
import { inUnits } from "./subject.js";

/** The answer in a line. With a budget it goes by who gets money. */
export function headlineOf(result: DecideResult): string {
  const { interventions, areas } = result.summary;
  return (
    fundingHeadline(result) ??
    `Intervene in ${interventions === 0 ? "none" : short(interventions)} of ${counted(areas, "area")}`
  );
}

/** Where need lies: "above 25%", or "above its own threshold". */
export function needText({ direction, threshold, subject }: DecideSummary, write: ValueWriter): string {
  return `${direction} ${threshold === null ? "its own threshold" : inUnits(write.exact(threshold), subject)}`;
}

/** On what grounds the areas were chosen. */
export function describeDecisions(summary: DecideSummary, write: ValueWriter): string[] {
  const { top, rule, penalty, threshold } = summary;
  const chosen = hasBudget(summary) ? "qualify" : "be selected";
  if (top !== null) return describeTop(summary);
  const need = `An area is in need if its true figure is ${needText(summary, write)}${threshold === null ? "" : ", the threshold"}.`;
  if (rule === "plug-in") return [need, `To ${chosen}, its estimate must be past that line.`];
  const midway = hasPenaltyRange(summary)
    ? ` (from a range of ${summary.penaltyRange?.map((end) => short(end)).join(" to ")})`
    : "";
  const weighing =
    penalty === null
      ? "Each area has its own weight for a miss: how many times worse it is to miss it, if it is in need, than to help it needlessly."
      : penalty === 1
        ? "Missing such an area counts the same as helping one needlessly."
        : `Missing such an area counts as ${short(penalty)} times as bad as helping one needlessly${midway}, so ${penalty > 1 ? `an area can ${chosen} when its need is in doubt` : `an area’s need must be clear for it to ${chosen}`}.`;
  return [need, weighing];
}

/** The population that is helped. A budget may not stretch to every selected area, and then only the funded count. */
export function reachOf({
  areas,
  summary,
}: DecideResult): { people: number; share: string; areFunded: boolean } | undefined {
  const { peopleReached, people: everyone } = summary;
  if (peopleReached === null || !everyone) return undefined;
  const areFunded = knowsWhoIsFunded({ areas, summary });
  const people = areFunded
    ? areas.reduce((total, row) => total + (row.award ? (row.population ?? 0) : 0), 0)
    : peopleReached;
  return { people, share: `${short((100 * people) / everyone, 2)}%`, areFunded };
}

/** What the population counts, where its column is named by a plural such as "schools" or "households". */
export function populationNoun({ provenance }: DecideResult): string | undefined {
  return /^[a-z]{3,}[b-hj-rtv-z]s$/i.exec(String(provenance.options.population))?.[0].toLowerCase();
}

/** Whether there is a budget, and no award is withheld. */
export function knowsWhoIsFunded({ areas, summary }: Pick<DecideResult, "areas" | "summary">): boolean {
  return hasBudget(summary) && !areas.some(({ action, award }) => action === "intervene" && award === null);
}

/** Whether the weight of a miss is a range on which the selection could depend. */
export function hasPenaltyRange({ top, rule, penaltyRange }: DecideSummary): boolean {
  return top === null && rule !== "plug-in" && penaltyRange !== null && penaltyRange[0] < penaltyRange[1];
}

/** The areas at an impasse, in everyday words. */
export function describeCloseCalls(summary: DecideSummary): string[] {
  if (!hasPenaltyRange(summary)) return [];
  const [low, high] = (summary.penaltyRange ?? []).map((end) => short(end));
  const { impasses } = summary;
  if (impasses === 0)
    return [`The choice of areas is the same whether a miss counts as ${low} or ${high} times as bad.`];
  const verb = hasBudget(summary)
    ? impasses === 1
      ? "qualifies"
      : "qualify"
    : impasses === 1
      ? "is selected"
      : "are selected";
  return [
    `${counted(impasses, "area is a close call: it", "areas are close calls: they")} ${verb} if a miss counts as ${high} times as bad, but not if it counts as ${low}.`,
  ];
}

/** With a budget, being selected is not yet being funded. */
export function hasBudget({ budget }: DecideSummary): boolean {
  return typeof budget?.available === "number";
}

/** For the analyst: the rule, and what it changes. */
export function describeRule({ rule, ruleReason, top, differFromPlugIn }: DecideSummary): string[] {
  const differences =
    differFromPlugIn === 0 ? "No action differs" : counted(differFromPlugIn, "action differs", "actions differ");
  const plain = top === null ? "comparing the estimates with the threshold" : "ordering the estimates";
  return [
    `The actions follow the ${rule} rule${because(ruleReason)}.`,
    ...(rule === "plug-in" ? [] : [`${differences} from simply ${plain}.`]),
  ];
}

/** Selected areas first; within each action, by break-even penalty and then by probability and estimate. */
export function mostUrgentFirst(areas: readonly AreaDecision[], { direction, top }: DecideSummary): AreaDecision[] {
  const sign = direction === "above" ? 1 : -1;
  const rank = ({ breakEvenPenalty, penalty = 1, probability }: AreaDecision): number =>
    top ? -(probability ?? -1) : (breakEvenPenalty ?? Number.MAX_VALUE / 2) / penalty;
  const tie = (a: AreaDecision, b: AreaDecision): number =>
    (b.probability ?? -1) - (a.probability ?? -1) || sign * ((b.estimate ?? 0) - (a.estimate ?? 0));
  const [selected, others]: AreaDecision[][] = [[], []];
  for (const area of areas) (area.action === "intervene" ? selected : others).push(area);
  return sortedBy(selected, rank, tie).concat(sortedBy(others, rank, tie));
}

/** With money: the areas that are funded in full, in part and not at all, each by the size of the award. */
export function fundedFirst(areas: readonly AreaDecision[], summary: DecideSummary): AreaDecision[] {
  const byStatus = STATUS_ORDER.map((): AreaDecision[] => []);
  for (const row of mostUrgentFirst(areas, summary)) {
    // A selected area's status may be withheld.
    const status = row.status ?? (row.action === "intervene" ? "unfunded" : "not-selected");
    const own = byStatus[STATUS_ORDER.indexOf(status)];
    if (row.area === summary.budget?.nextInLine) own.unshift(row);
    else own.push(row);
  }
  return byStatus.flatMap((rows) => rows.sort((a, b) => Number(b.award) - Number(a.award)));
}
