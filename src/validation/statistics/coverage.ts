import { binomialCdf } from "../../numerics/distributions.js";
import { normalCdf, normalQuantile } from "../../numerics/normal.js";
import { findRoot } from "../../numerics/roots.js";

const Z = normalQuantile(0.975);

/**
 * How often a 95% interval covers when the bias is `r` standard deviations (Dorfman 2018, Appendix B). The paper
 * prints √(1 + r) for the widening of an MSE-based interval; its Table B2 follows from √(1 + r²).
 */
export function coverageWithBias(r: number, basis: "variance" | "mse"): number {
  const limit = basis === "mse" ? Z * Math.hypot(1, r) : Z;
  return normalCdf(limit - r) - normalCdf(-limit - r);
}

/** The chance that the share of independent areas covered is strictly below `limit` (Dorfman 2018, Note 4). */
export function chanceOfCoverageBelow(limit: number, areas: number, coverage: number): number {
  return binomialCdf(Math.ceil(limit * areas - 1e-9) - 1, areas, coverage);
}

/** The two ways in which 95% intervals come to cover less often by `shortfall`. */
export function causesOfShortfall(shortfall: number): { biasInSes: number; mseFactor: number } {
  const coverage = 0.95 - shortfall;
  return {
    biasInSes: findRoot((r) => coverage - coverageWithBias(r, "variance"), 0, 12),
    mseFactor: (Z / normalQuantile((1 + coverage) / 2)) ** 2,
  };
}
