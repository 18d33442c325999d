import type { AreaDecision } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { chance, penaltyText, short } from "../../messages/numbers.js";
import { WITHHELD_NOTE } from "../../report/withholding/rows.js";
import { neediest } from "../../report/words/neediest.js";
import { nameOf } from "../parts/selection.js";
import { type DecisionView, isUnassessed } from "./view.js";

type Context = Pick<DecisionView, "summary" | "write" | "money" | "level">;

/** Why one area was or was not chosen, in paragraphs that could be sent to its mayor. */
export function letterFor(row: AreaDecision, context: Context): string[] {
  const name = nameOf(row);
  if (isUnassessed(row)) {
    return [
      `${name} could not be assessed, because there is no usable estimate for it here. That is not a finding that it is not in need.`,
    ];
  }
  const { summary, write } = context;
  const threshold = write.exact(row.threshold ?? Number(summary.threshold));
  const need = summary.top === null ? `${summary.direction} ${threshold}` : neediest(summary.top, summary.direction);
  const verdict = `${name} ${row.action === "intervene" ? "was" : "was not"} selected. The programme is meant for areas whose true value is ${need}.`;
  return [[verdict, ...award(row, context)], evidence(row, context), reason(row, context)]
    .map((sentences) => sentences.join(" "))
    .filter(Boolean);
}

function award({ action, award: amount }: AreaDecision, { money, summary }: Context): string[] {
  if (action === "none" || amount === null) return [];
  if (amount > 0) return [`Its award is ${money(amount)}.`];
  return [
    summary.budget?.provision
      ? "When the budget was shared among the selected areas, however, it received no award."
      : "Its award is nothing.",
  ];
}

function evidence(row: AreaDecision, { write, level, summary }: Context): string[] {
  const { n, direct, estimate, lower, upper, probability } = row;
  const sample = n ? `Its sample of ${counted(Number(n.toPrecision(6)), "respondent")}` : "Its own sample";
  const own = row.note?.includes(WITHHELD_NOTE)
    ? "Its sample is too small for the survey’s own figure to be published."
    : direct === null
      ? "The survey gives no usable figure for it."
      : `${sample} gave ${write.value(direct)}.`;
  if (estimate === null) return [own];
  const range =
    lower === null || upper === null || lower === upper
      ? ""
      : `, with a ${level}% interval from ${write.value(lower)} to ${write.value(upper)}`;
  const source =
    summary.method === "direct" ? "Our estimate" : "Drawing on what is known of the other areas, our best estimate";
  const need = summary.top === null ? `${summary.direction} the threshold` : neediest(summary.top, summary.direction);
  return [
    own,
    `${source} is ${write.value(estimate)}${range}.`,
    ...(probability === null ? [] : [`The chance that it is truly ${need} is ${plainChance(probability)}.`]),
  ];
}

function plainChance(probability: number): string {
  return chance(probability)
    .replace(/^[<0].*/, "under 1%")
    .replace(/^(>|100).*/, "over 99%");
}

function reason(row: AreaDecision, { summary }: Context): string[] {
  const { rule, penaltyRange, direction } = summary;
  if (summary.top !== null)
    return [
      rule === "plug-in"
        ? "Areas were selected simply in order of their estimates."
        : "The areas with the greatest such chances were selected.",
    ];
  if (rule === "plug-in") return ["Areas were selected simply by comparing their estimates with the threshold."];
  const penalty = row.penalty ?? Number(summary.penalty);
  const isSelected = row.action === "intervene";
  const gap = ((row.estimate ?? NaN) - (row.threshold ?? Number(summary.threshold))) * (direction === "above" ? 1 : -1);
  const although =
    isSelected && gap <= 0
      ? ", although its estimate falls short of the threshold"
      : !isSelected && gap > 0
        ? ", although its estimate is past the threshold"
        : "";
  const sentences = [
    `Since no estimate is certain, we weighed the two possible mistakes, and counted missing an area in need as ${short(penalty)} times as serious as acting needlessly.`,
    `On that balance the greater risk here lay in ${isSelected ? "not acting" : "acting"}${although}.`,
  ];
  if (row.direct !== null && rule !== "posterior")
    sentences.push(
      rule === "policy"
        ? "That risk was judged from the survey’s own figures for the area."
        : "In judging that risk, the area’s own sample counted for more than the model.",
    );
  const breakEven = row.breakEvenPenalty;
  if (breakEven !== null && breakEven >= 0.01 && breakEven <= 9999)
    sentences.push(
      `The decision would change if a miss were counted as ${isSelected ? "less" : "more"} than ${penaltyText(breakEven)} times as serious.`,
    );
  if (penaltyRange && penaltyRange[0] < penaltyRange[1]) {
    const range = `the range that we thought reasonable, ${short(penaltyRange[0])} to ${short(penaltyRange[1])}`;
    sentences.push(
      row.impasse
        ? `It was a close call: the decision differs within ${range}.`
        : `It is the same throughout ${range}.`,
    );
  }
  return sentences;
}
