import { dot } from "../../numerics/dense.js";
import type { Random } from "../../numerics/random.js";
import { sum, tabulate } from "../../numerics/vectors.js";
import { allocateSample } from "../sampling/allocation.js";
import { previousYear, rounded, type Scenario, spanning } from "./scenario.js";

const DISTRICTS = 60;
const IN_NEED = 22;
const THRESHOLD = 20;

/** Longford (2015, sections 4 to 6). The labour force is in millions. */
export const unemployment: Scenario = {
  title: "unemployment in 60 districts",
  prefix: "D",
  threshold: THRESHOLD,
  direction: "above",
  penalty: 10,
  invent(random) {
    const districts = drawDistricts(random);
    const shares = districts.population.map((people) => people ** 0.9 * Math.exp(0.05 * random.normal()));
    const size = allocateSample(17_500, spanning(shares, 113, 567, 17_500));
    const survey = { kind: "counts", size } as const;
    return { ...districts, survey, auxiliary: previousYear(districts.truth, survey, random) };
  },
};

interface Districts {
  truth: Float64Array;
  population: Float64Array;
}

/** Draws again until the districts have the paper's summaries. The capital comes first, then those in need. */
function drawDistricts(random: Random): Districts {
  for (;;) {
    const truth = drawRates(random);
    if (Math.abs(sum(truth.map((rate) => (rate - 16.8) ** 2)) / DISTRICTS - 27.05) > 1) continue;
    for (let attempt = 0; attempt < 20; attempt++) {
      const bulk = truth.subarray(1).map((rate) => 0.055 * rate + random.normal());
      const population = rounded(Float64Array.of(2.3, ...spanning(bulk, 0.3, 1.85, 58.9 - 2.3)), 3);
      if (isLikeThePaper({ truth, population })) return { truth, population };
    }
  }
}

function drawRates(random: Random): Float64Array {
  const hump = (): number => (random.uniform() + random.uniform()) / 2;
  const needy = tabulate(IN_NEED, (i) => (i === 0 ? 26.3 : THRESHOLD + 0.1 + 5 * hump()));
  const others = spanning(
    tabulate(DISTRICTS - IN_NEED - 1, random.uniform),
    7.9,
    19.7,
    16.8 * DISTRICTS - 12 - sum(needy),
  );
  return rounded(Float64Array.of(12, ...needy, ...others), 2);
}

/** The published correlation of rate and size, and the people and the need beyond the threshold. */
function isLikeThePaper({ truth, population }: Districts): boolean {
  const rates = truth.map((rate) => rate - 16.8);
  const sizes = population.map((people) => people - 58.9 / DISTRICTS);
  const excess = truth.map((rate) => Math.max(0, rate - THRESHOLD));
  return (
    Math.abs(dot(rates, sizes) / Math.sqrt(dot(rates, rates) * dot(sizes, sizes)) - 0.18) < 0.05 &&
    Math.abs(dot(population, excess.map(Math.sign)) - 23.23) < 1 &&
    Math.abs(dot(population, excess) - 64.55) < 2
  );
}
