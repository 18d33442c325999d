import { summed } from "./indicator.js";
import { mean, rate } from "./mean.js";

export const total = summed({
  name: "total",
  title: "total",
  range: "amount",
  overAreas: "sum",
  unitValue: mean.unitValue,
  divisor: "none",
});

/** How many units lie strictly between the lines. */
export const headcount = summed({ ...total, title: "headcount", unitValue: rate.unitValue, povertyOrder: 0 });
