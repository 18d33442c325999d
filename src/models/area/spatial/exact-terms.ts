// The terms of the MSE, one column of C⁻¹ at a time. The time grows a little faster than the square of the areas.
// Subscript 1 is σ² and 2 is ρ. With S = −∂K/∂ρ, the derivatives of V are V₁ = K⁻¹ and V₂ = σ²K⁻¹SK⁻¹.
import { LANES, laneDots, scaleRows } from "../../../numerics/sparse-lanes.js";
import type { Autoregression } from "./autoregression.js";

/** A symmetric 2 × 2 matrix: its entries 11, 12 and 22. */
export type Symmetric = [number, number, number];

export interface AreaTerms {
  g1: number;
  /** The gradient of g1. */
  slope: [number, number];
  /** LVLᵀ, whose inner product with J is g3. */
  g3: Symmetric;
  /** The same for g4. */
  g4: Symmetric;
}

export interface ErrorTerms {
  terms: AreaTerms[];
  /** tr(V⁻¹VₖV⁻¹Vₗ). */
  traces: Symmetric;
}

/**
 * With c = C⁻¹eᵢ and z = K⁻¹Sc, the derivatives of row i of GV⁻¹ are V⁻¹c and
 * σ²V⁻¹z. Since σ²K⁻¹ΩC⁻¹ = K⁻¹ − C⁻¹, each product with V⁻¹ comes down to half solves.
 */
export function exactTerms(process: Autoregression): ErrorTerms {
  const { areas, precision, degree, farFactor, betweenVariance: s2 } = process;
  const [unit, slopeUnit, c, sc, z, work, halfUnit, halfC, halfSc] = Array.from({ length: 9 }, () =>
    process.emptyLanes(),
  );
  const terms: AreaTerms[] = [];
  const traces: Symmetric = [0, 0, 0];
  for (let first = 0; first < areas; first += LANES) {
    const count = Math.min(LANES, areas - first);
    unit.fill(0);
    slopeUnit.fill(0);
    for (let lane = 0; lane < count; lane++) {
      unit[LANES * (first + lane) + lane] = 1;
      process.slopeRow(first + lane, (column, value) => {
        slopeUnit[LANES * column + lane] = value;
      });
    }
    farFactor.finishSolve(farFactor.halfSolve(unit, halfUnit), c);
    process.solveK(process.timesSlope(c, sc), z);
    farFactor.halfSolve(sc, halfSc);
    farFactor.halfSolve(scaleRows(precision, c, work), halfC);
    const cOc = laneDots(c, work);
    const zOc = laneDots(z, work);
    const cSc = laneDots(c, sc);
    const zSc = laneDots(z, sc);
    const lag = laneDots(process.timesW(c, work), work);
    const [smoothC, smoothMixed, smoothSc] = [
      laneDots(halfC, halfC),
      laneDots(halfC, halfSc),
      laneDots(halfSc, halfSc),
    ];
    // The trace for ρ is that of (K⁻¹S − C⁻¹S)². With B = WA⁻¹, tr(K⁻¹S)² = 2tr(B² + BᵀB), and NB is symmetric.
    const traceCC = laneDots(halfSc, farFactor.halfSolve(slopeUnit, work));
    const traceKC = laneDots(z, slopeUnit);
    const b = process.timesW(process.solveA(unit), work);
    const traceBtB = laneDots(b, b);
    const traceBNB = laneDots(b, scaleRows(degree, b, unit));
    for (let lane = 0; lane < count; lane++) {
      const area = first + lane;
      const diagonal = c[LANES * area + lane];
      traces[0] += precision[area] * cOc[lane];
      traces[1] += precision[area] * s2 * zOc[lane];
      traces[2] += 2 * (traceBtB[lane] + traceBNB[lane] / degree[area] - traceKC[lane]) + traceCC[lane];
      terms.push({
        g1: s2 * diagonal,
        slope: [diagonal - s2 * cOc[lane], s2 * cSc[lane]],
        g3: [cOc[lane] - s2 * smoothC[lane], s2 * smoothMixed[lane], s2 * (zSc[lane] - smoothSc[lane])],
        g4: [0, cSc[lane] / 2, s2 * (zSc[lane] - lag[lane])],
      });
    }
  }
  return { terms, traces };
}
