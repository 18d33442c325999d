// Countries whose areas follow the Rao–Yu model, for the studies and timings of several rounds.
import type { Random } from "../src/numerics/random.js";
import { logistic } from "../src/predictive/links.js";

export interface PanelRow {
  area: string;
  year: number;
  x: number;
  truth: number;
  /** For a mean. */
  y?: number;
  se?: number;
  /** For a rate. */
  n?: number;
  count?: number;
}

export const AUTOCORRELATION = 0.8;

/**
 * The lasting and passing effects have equal variances: 1 for a mean, whose standard errors run from 0.7 to 2, and 0.09
 * on the logit scale for a rate near 20%, whose samples run from 10 to 100.
 */
export function drawPanel(kind: "mean" | "rate", areas: number, rounds: number, random: Random): PanelRow[] {
  return Array.from({ length: areas }, (_, place) => {
    const [lasting, level, share] = [random.normal(), random.normal(), (place + 0.5) / areas];
    let passing = random.normal();
    return Array.from({ length: rounds }, (_, round): PanelRow => {
      if (round > 0) passing = AUTOCORRELATION * passing + Math.sqrt(1 - AUTOCORRELATION ** 2) * random.normal();
      const row = { area: `A${place}`, year: 2015 + round, x: level + 0.3 * random.normal() };
      const value = row.x + lasting + passing;
      if (kind === "mean") {
        const se = 0.7 * (2 / 0.7) ** share;
        return { ...row, truth: 10 + value, y: 10 + value + se * random.normal(), se };
      }
      const [truth, n] = [logistic(-1.4 + 0.3 * value), Math.round(10 * 10 ** share)];
      return { ...row, truth, n, count: random.binomial(n, truth) };
    });
  }).flat();
}

export const COLUMNS = {
  mean: { area: "area", estimate: "y", se: "se", covariates: "x" },
  rate: { area: "area", count: "count", size: "n", covariates: "x" },
};
