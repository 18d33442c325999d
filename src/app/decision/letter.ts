import type { AreaDecision } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { chance, penaltyText, short } from "../../messages/numbers.js";
import { WITHHELD_NOTE } from "../../report/withholding/rows.js";
import { hasBudget } from "../../report/words/decisions.js";
import { shortfallOf } from "../../report/words/money.js";
import { neediest } from "../../report/words/neediest.js";
import { inUnits } from "../../report/words/subject.js";
import { nameOf } from "../parts/selection.js";
import { type DecisionView, isUnassessed } from "./view.js";

type Context = Pick<DecisionView, "summary" | "write" | "money" | "result">;

/** Why one area was or was not chosen, in paragraphs that could be sent to its mayor. */
export function letterFor(row: AreaDecision, context: Context): string[] {
  const name = nameOf(row);
  if (isUnassessed(row)) {
    return [
      `${name} could not be assessed, because there is no usable estimate for it here. That is not a finding that it is not in need.`,
    ];
  }
  if (row.population === 0) return [`${name} was not selected, because nobody lives there.`];
  const { summary, write } = context;
  const threshold = inUnits(write.exact(row.threshold ?? Number(summary.threshold)), summary.subject);
  const need = summary.top === null ? `${summary.direction} ${threshold}` : neediest(summary.top, summary.direction);
  const money = award(row, context);
  const isSelected = row.action === "intervene";
  const verdict = hasBudget(summary)
    ? isSelected
      ? `${money.length > 0 ? "It" : name} qualifies for the programme.`
      : `${name} receives no money, because it does not qualify.`
    : `${money.length > 0 ? "It" : name} ${isSelected ? "was" : "was not"} selected.`;
  const aim = `The measure used is “${summary.subject.measure}”, and the programme is meant for areas where it is truly ${need}.`;
  return [money, [verdict, aim], evidence(row, context), reason(row, context)]
    .map((sentences) => sentences.join(" "))
    .filter(Boolean);
}

function award(row: AreaDecision, { money, summary, result }: Context): string[] {
  const { action, award: amount, ask, status } = row;
  if (action === "none" || amount === null) return [];
  const name = nameOf(row);
  const more = shortfallOf(row);
  const { minAward, maxAward } = result.provenance.options;
  const limit = amount === maxAward ? "greatest" : amount === minAward ? "least" : undefined;
  const atLimit = limit ? `, the ${limit} that the programme gives` : "";
  if (status === "funded") return [`${name} is funded in full, with an award of ${money(amount)}${atLimit}.`];
  if (more === null) return [amount > 0 ? `${name} is awarded ${money(amount)}.` : `${name} receives no award.`];
  return [
    amount > 0
      ? `${name} is funded in part, with an award of ${money(amount)}. Full funding would be ${money(Number(ask))}, which is ${money(more)} more.`
      : `${name} receives no money, because the budget runs out before it is reached. Full funding would be ${money(more)}.`,
    ...(summary.budget?.nextInLine === row.area ? ["It is next in line."] : []),
  ];
}

function evidence(row: AreaDecision, { write, summary }: Context): string[] {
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
      : `, with a likely range of ${write.value(lower)} to ${write.value(upper)}`;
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
    `Since no estimate is certain, we weighed the two possible mistakes, and counted missing an area in need as ${short(penalty)} times as serious as helping one needlessly.`,
    `On that balance the greater risk here lay in ${isSelected ? "leaving it out" : "including it"}${although}.`,
  ];
  if (row.direct !== null && rule !== "posterior")
    sentences.push(
      rule === "policy"
        ? "That risk was judged from the survey’s own figures for the area."
        : "In judging that risk, the area’s own sample counted for more than what the other areas suggest.",
    );
  const breakEven = row.breakEvenPenalty;
  if (breakEven !== null && breakEven >= 0.01 && breakEven <= 9999)
    sentences.push(
      `That would change if a miss were counted as ${isSelected ? "less" : "more"} than ${penaltyText(breakEven)} times as serious.`,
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
