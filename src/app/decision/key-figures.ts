import { capitalised, counted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import { expectedHits } from "../../report/words/certainty.js";
import { populationNoun, reachOf } from "../../report/words/decisions.js";
import { assumedCost } from "../../report/words/money.js";
import { neediest } from "../../report/words/neediest.js";
import type { KeyFigure } from "../parts/layout.js";
import type { DecisionView } from "./view.js";

/** How many areas are helped, what that costs, whom it reaches, and how many truly need it. */
export function keyFigures(view: DecisionView): KeyFigure[] {
  return [helped(view), cost(view), ...reach(view), ...hits(view)];
}

function helped({ summary: { budget, interventions, areas } }: DecisionView): KeyFigure {
  if (!budget || budget.available === null)
    return { label: "Areas selected", value: short(interventions), detail: `of ${counted(areas, "area")}` };
  const { fundedInFull, fundedInPart, unfunded } = budget;
  const parts = [
    fundedInFull > 0 && `${fundedInPart > 0 ? short(fundedInFull) : "all"} in full`,
    fundedInPart > 0 && `${fundedInFull > 0 ? short(fundedInPart) : "all"} in part`,
    unfunded > 0 && `${counted(unfunded, "more qualifies but gets", "more qualify but get")} nothing`,
  ];
  return { label: "Areas funded", value: short(fundedInFull + fundedInPart), detail: parts.filter(Boolean).join("; ") };
}

function cost({ result, summary: { budget }, money }: DecisionView): KeyFigure {
  if (!budget) return { label: "Cost", value: "Not known", detail: "no costs were given" };
  const { available, asked, granted } = budget;
  const detail =
    available === null
      ? "to fund them all in full"
      : asked > available
        ? `full funding would take ${money(asked)}`
        : `of a budget of ${money(available)}`;
  return {
    label: "Cost",
    value: money(granted),
    detail: assumedCost(result).length > 0 ? `${detail}, at an assumed price` : detail,
  };
}

function reach({ result }: DecisionView): KeyFigure[] {
  const reached = reachOf(result);
  if (!reached) return [];
  const detail = `in the areas ${reached.areFunded ? "funded" : "selected"}; ${reached.share} of the total`;
  return [{ label: capitalised(populationNoun(result) ?? "population"), value: short(reached.people), detail }];
}

function hits({ result, summary: { top, direction } }: DecisionView): KeyFigure[] {
  const expected = expectedHits(result);
  if (!expected) return [];
  return [
    {
      label: top === null ? "Truly in need" : `Truly ${neediest(top, direction)}`,
      value: `About ${short(Math.round(expected.hits))}`,
      detail: `of the ${counted(expected.helped, "area")} ${expected.areFunded ? "funded" : "selected"}`,
    },
  ];
}
