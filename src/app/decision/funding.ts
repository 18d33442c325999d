import type { AreaDecision } from "../../analysis/results/decide-result.js";
import { STATUS_NAMES } from "../../report/words/money.js";
import { type MapLayer, shaded } from "../charts/map-layers.js";
import { BLUE, BLUES, PALE } from "../charts/palette.js";
import { type DecisionView, isUnassessed } from "./view.js";

const STATUSES = ["funded", "part-funded", "unfunded", "not-selected"] as const;
/** Only the areas that get money are blue, so that they are what the eye finds first. */
const FILLS = [BLUE, BLUES[3], "url(#striped-pale)", PALE];

export const fundingLayer: MapLayer<AreaDecision> = {
  title: "Where the money goes",
  about: "The blue areas get money.",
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
