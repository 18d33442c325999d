import type { OrderedIndicator, Population } from "./indicator.js";

/** G = ΣⱼΣₖwⱼwₖ|yⱼ − yₖ|/(2WY), as a fraction, where W = Σw and Y = Σwy. */
export const gini: OrderedIndicator = {
  kind: "ordered",
  name: "gini",
  title: "Gini coefficient",
  range: "share",
  overAreas: "neither",
  evaluate: (population) => giniSums(population).coefficient,
  /** {Σₖwₖ|y − yₖ| − G(Y + Wy)}/(WY). */
  influence(sample) {
    const { values, weights } = sample;
    const { coefficient, weight, total } = giniSums(sample);
    let weightSoFar = 0;
    let totalSoFar = 0;
    return values.map((value, i) => {
      weightSoFar += weights[i];
      totalSoFar += weights[i] * value;
      const distances = value * (2 * weightSoFar - weight) + total - 2 * totalSoFar;
      return (distances - coefficient * (total + weight * value)) / (weight * total);
    });
  },
  // The double sum pairs each unit with itself, at no distance, and those pairs have 1/size of the weight.
  smallSampleFactor: (size) => (size >= 1.5 ? size / (size - 1) : NaN),
};

function giniSums({ values, weights }: Population): { coefficient: number; weight: number; total: number } {
  let weight = 0;
  let total = 0;
  // The weighted distances from the current unit to those before it. Adding them up by steps cancels nothing.
  let distances = 0;
  let pairs = 0;
  for (let i = 0; i < values.length; i++) {
    if (i > 0) distances += weight * (values[i] - values[i - 1]);
    pairs += weights[i] * distances;
    weight += weights[i];
    total += weights[i] * values[i];
  }
  return { coefficient: total > 0 ? pairs / (weight * total) : NaN, weight, total };
}
