import { sum } from "../../numerics/vectors.js";
import { densityAt } from "./density.js";
import type { Population, SummedIndicator } from "./indicator.js";

/** How fast an indicator changes as one of its lines, which stands at `line`, rises. The sample is sorted. */
export function lineSlope(
  { povertyOrder: order = 0, divisor }: SummedIndicator,
  sample: Population,
  side: "below" | "above",
  line: number,
): number {
  const { values, weights } = sample;
  const weight = sum(weights);
  let slope = 0;
  if (order === 0) {
    const density = densityAt(sample, line);
    slope = Number.isFinite(density) ? (side === "below" ? density : -density) : 0;
  } else {
    for (let i = 0; i < values.length && values[i] < line; i++)
      slope += (weights[i] * order * (1 - values[i] / line) ** (order - 1) * values[i]) / (line * line * weight);
  }
  return divisor === "none" ? slope * weight : slope;
}
