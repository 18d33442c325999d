import type { AreaDecision, BudgetSummary } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import { STATUS_NAMES } from "../../report/words/money.js";
import { type MapLayer, shaded } from "../charts/map-layers.js";
import { BLUE, BLUES, ORANGE, PALE } from "../charts/palette.js";
import type { KeyFigure } from "../parts/layout.js";
import { type DecisionView, isUnassessed } from "./view.js";

/** The headline's figures where there is a budget. */
export function fundingFigures({ summary, money }: DecisionView, reach: KeyFigure): KeyFigure[] {
  const { available, asked, granted, fundedInFull, fundedInPart, unfunded } = summary.budget as BudgetSummary;
  const limit = Number(available);
  return [
    {
      label: "Areas funded",
      value: short(fundedInFull + fundedInPart),
      detail: `${short(fundedInFull)} in full and ${short(fundedInPart)} in part${unfunded > 0 ? `; ${short(unfunded)} selected but not funded` : ""}`,
    },
    { label: "Awarded", value: money(granted), detail: `of a budget of ${money(limit)}` },
    {
      label: "Full funding",
      value: money(asked),
      detail: `for ${counted(summary.interventions, "selected area")}`,
    },
    reach,
  ];
}

const STATUSES = ["funded", "part-funded", "unfunded", "not-selected"] as const;
const FILLS = [BLUE, BLUES[2], ORANGE, PALE];

export const fundingLayer: MapLayer<AreaDecision> = {
  title: "Where the money goes",
  about: "An area is funded in full when it gets all that it asks.",
  classes: STATUSES.map((status, place) => ({ label: STATUS_NAMES[status], fill: FILLS[place] })),
  classOf(row) {
    const status = row.action === "intervene" ? row.status : "not-selected";
    return status && !isUnassessed(row) ? STATUSES.indexOf(status) : -1;
  },
};

export function awardLayer({ rows, money }: DecisionView): MapLayer<AreaDecision> {
  const { classes, classOf } = shaded(rows, ({ award }) => award || null, money);
  return {
    title: "The awards",
    about: "The money that each area is given.",
    classes: [...classes, { label: "No award", fill: "#fff" }],
    classOf: (row) => (row.action === "none" || row.award === 0 ? classes.length : classOf(row)),
  };
}
