import { COST_ASSUMED } from "../../analysis/costs.js";
import type { AreaDecision, BudgetSummary, DecideResult } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { fixed, moneyWriter, short } from "../../messages/numbers.js";
import type { FundingStatus } from "../../policy/budget/status.js";

export type MoneyWriter = (amount: number) => string;

/** From the best-funded areas to the rest. */
export const STATUS_ORDER: readonly FundingStatus[] = ["funded", "part-funded", "unfunded", "not-selected"];

export const STATUS_NAMES: Record<FundingStatus, string> = {
  funded: "Funded in full",
  "part-funded": "Funded in part",
  unfunded: "Qualifies, not funded",
  "not-selected": "Does not qualify",
};

/** An amount with its currency: "$20" or "EUR 20". */
export function withCurrency(amount: string, currency: unknown): string {
  return typeof currency === "string" ? `${currency}${/\p{Sc}$/u.test(currency) ? "" : " "}${amount}` : amount;
}

/** Writes a decision's sums of money in its currency, all with the same decimals. */
export function awardWriter(budget: BudgetSummary | null | undefined): MoneyWriter {
  const decimals = [0, 2].find((places) => Number.isInteger((budget?.roundedTo ?? NaN) * 10 ** places));
  const write =
    decimals === undefined
      ? moneyWriter(Math.max(budget?.asked ?? 0, budget?.granted ?? 0))
      : (amount: number) => fixed(amount, decimals);
  return (amount) => withCurrency(write(amount), budget?.currency);
}

/** The budget as it was given, however the awards are rounded. */
function budgetText({ available, currency }: BudgetSummary): string {
  const amount = Number(available);
  const isInCents = !Number.isInteger(amount) && Number(amount.toFixed(2)) === amount;
  return withCurrency(isInCents ? fixed(amount, 2) : short(amount, 15), currency);
}

/** The answer in a line, where there is a budget. */
export function fundingHeadline({ summary }: DecideResult): string | undefined {
  const { budget, areas } = summary;
  if (!budget || budget.available === null) return undefined;
  const funded = budget.fundedInFull + budget.fundedInPart;
  if (funded === 0) return `Fund none of ${counted(areas, "area")}`;
  return `Fund ${short(funded)} of ${counted(areas, "area")} with ${awardWriter(budget)(budget.granted)}`;
}

export function assumedCost({ warnings }: Pick<DecideResult, "warnings">): string[] {
  return warnings.filter(({ code }) => code === COST_ASSUMED).map(({ message }) => message);
}

export function nextInLine({ areas, summary }: DecideResult): AreaDecision | undefined {
  return areas.find(({ area }) => area === summary.budget?.nextInLine);
}

/** How much more the area would need to be paid in full. It is null if its figures are withheld. */
export function shortfallOf({ ask, award, status }: AreaDecision): number | null {
  if (typeof ask !== "number" || award === null) return null;
  return status === "funded" ? 0 : Number((ask - award).toPrecision(14));
}

/** How many areas are funded, what full funding would cost, and who is next in line. */
export function describeFunding(result: DecideResult): string[] {
  const { budget, interventions } = result.summary;
  if (!budget) return [];
  const { available, asked, granted, fundedInFull, fundedInPart, unfunded } = budget;
  const money = awardWriter(budget);
  if (available === null) return [`Funding the selected areas in full would cost ${money(asked)}.`];
  if (interventions === 0) return [`No area qualifies, so the budget of ${budgetText(budget)} is not spent.`];
  const count = (areas: number): string => (areas === 0 ? "none" : short(areas));
  const unspent = /[1-9]/.test(money(available - granted))
    ? [`${money(available - granted)} of the budget of ${budgetText(budget)} is not spent.`]
    : [];
  if (fundedInFull === interventions)
    return [`Every area that qualifies is funded in full, at a cost of ${money(asked)}.`, ...unspent];
  const beyond = asked > available ? `, which is ${money(asked - available)} more than the budget` : "";
  const parts = [
    `${count(fundedInFull)} ${fundedInFull > 1 ? "are" : "is"} funded in full`,
    ...(fundedInPart > 0 ? [`${short(fundedInPart)} in part`] : []),
    ...(unfunded > 0 ? [`${short(unfunded)} not at all`] : []),
  ];
  return [
    `Of the ${counted(interventions, "area that qualifies", "areas that qualify")}, ${parts.join(", ").replace(/, (?!.*, )/, " and ")}.`,
    `Funding them all in full would cost ${money(asked)}${beyond}.`,
    ...unspent,
    ...describeNext(nextInLine(result), money),
  ];
}

function describeNext(row: AreaDecision | undefined, money: MoneyWriter): string[] {
  if (!row) return [];
  const more = shortfallOf(row);
  const cost = more === null ? "" : `: funding it in full would take ${money(more)} more`;
  return [`Next in line is ${row.label ?? row.area}${cost}.`];
}

/** How the budget was shared, and what more of it would buy. */
export function describeProvision({ summary: { budget }, provenance }: DecideResult): string[] {
  if (!budget || budget.available === null) return [];
  const { available, provision, marginalSaving, currency } = budget;
  const hasLimits = (provenance.options.minAward ?? provenance.options.maxAward) !== undefined;
  // Beside a budget of millions, what one unit saves is too small to picture.
  const step = 10 ** Math.max(0, Math.floor(Math.log10(available / 100)));
  return [
    `The budget is shared by the ${provision} provision.`,
    ...(hasLimits ? ["The other provisions take no notice of the limits on an award, so they may lose less."] : []),
    marginalSaving
      ? `At the margin, another ${withCurrency(short(step), currency)} would lower the expected loss by ${short(step * marginalSaving)}.`
      : "A little more money would not lower the expected loss.",
  ];
}
