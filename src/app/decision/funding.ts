import type { AreaDecision } from "../../analysis/results/decide-result.js";
import { STATUS_NAMES, STATUS_ORDER } from "../../report/words/money.js";
import { type MapLayer, shaded } from "../charts/map-layers.js";
import { BLUE, BLUES, GREY, ORANGE, PALE } from "../charts/palette.js";
import type { Group } from "../charts/rank-chart.js";
import { type DecisionView, isUnassessed } from "./view.js";

/** Only the areas that get money are blue, so that they are what the eye finds first. */
const FILLS = [BLUE, BLUES[3], "url(#striped-pale)", PALE];

export const fundingLayer: MapLayer<AreaDecision> = {
  title: "Where the money goes",
  about: "The blue areas get money.",
  classes: STATUS_ORDER.map((status, place) => ({ label: STATUS_NAMES[status], fill: FILLS[place] })),
  classOf(row) {
    const status = row.action === "intervene" ? row.status : "not-selected";
    return status && !isUnassessed(row) ? STATUS_ORDER.indexOf(status) : -1;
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

/** With a budget, the charts of the areas go by who gets money, as the map does. */
export const fundingGroups: readonly Group<AreaDecision>[] = [
  { label: "Funded", colour: BLUE, shape: "dot", has: ({ award }) => Boolean(award) },
  {
    label: STATUS_NAMES.unfunded,
    colour: ORANGE,
    shape: "diamond",
    has: ({ action, award }) => action === "intervene" && award === 0,
  },
  {
    label: "Qualifies, award withheld",
    colour: GREY,
    shape: "square",
    has: ({ action, award }) => action === "intervene" && award === null,
  },
  { label: STATUS_NAMES["not-selected"], colour: GREY, shape: "ring", has: ({ action }) => action === "none" },
];
