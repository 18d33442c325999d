import { summed } from "./indicator.js";

export const mean = summed({
  name: "mean",
  title: "mean",
  range: "value",
  overAreas: "mean",
  unitValue: (value) => value,
  divisor: "weight",
});

/** The share of the units that lie strictly between the lines. */
export const rate = summed({
  name: "mean",
  title: "rate",
  range: "share",
  overAreas: "mean",
  unitValue: (value, below, above) => (value > above && value < below ? 1 : 0),
  divisor: "weight",
  povertyOrder: 0,
});
