import { summed } from "./indicator.js";
import { mean } from "./mean.js";

/** One total over another. A group's ratio weights its areas by their denominators, not by their populations. */
export const ratio = summed({
  name: "ratio",
  title: "ratio",
  range: "amount",
  overAreas: "neither",
  unitValue: mean.unitValue,
  divisor: "denominator",
});
