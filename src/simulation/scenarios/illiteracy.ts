import { dot } from "../../numerics/dense.js";
import { findRootNear } from "../../numerics/roots.js";
import { tabulate } from "../../numerics/vectors.js";
import { allocateSample } from "../sampling/allocation.js";
import { previousYear, rising, rounded, type Scenario, spanning } from "./scenario.js";

const DISTRICTS = 72;
const IN_NEED = 15;
const ADULTS = 39;

/** Longford's "Policy-oriented inference and the analyst–client cooperation", section 5. Adults are in millions. */
export const illiteracy: Scenario = {
  title: "illiteracy in 72 districts",
  prefix: "D",
  threshold: 25,
  direction: "above",
  penalty: 25,
  invent(random) {
    const bulk = tabulate(DISTRICTS, () => Math.exp(0.6 * random.normal()));
    const population = rounded(spanning(bulk, 0.05, 1.8, ADULTS), 3);
    // Rates are lower in the largest districts and some of the smallest, and highest in a few of middle size.
    const order = rising(population.map((people) => random.normal() - Math.abs(Math.log(people / 0.35))));
    const needy = tabulate(IN_NEED, (i) => (i === 0 ? 29 : 25.1 + 3.9 * random.uniform())).sort();
    const places = tabulate(DISTRICTS - IN_NEED, (i) => (i === 0 ? 0 : random.uniform())).sort();
    const ratesAt = (logBend: number): Float64Array => {
      const sorted = [...places.map((place) => 2 + 22.9 * place ** Math.exp(-logBend)), ...needy];
      const rates = new Float64Array(DISTRICTS);
      for (const [rank, district] of order.entries()) rates[district] = sorted[rank];
      return rates;
    };
    const truth = rounded(ratesAt(findRootNear((bend) => dot(ratesAt(bend), population) / ADULTS - 18, 0, 0.25)), 2);
    const shares = population.map((people) => people ** 0.95 * Math.exp(0.05 * random.normal()));
    const size = allocateSample(20_000, spanning(shares, 21, 1030, 20_000));
    const survey = { kind: "counts", size, randomSizes: true } as const;
    return { truth, population, survey, auxiliary: previousYear(truth, survey, random) };
  },
};
