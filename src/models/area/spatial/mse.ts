// The MSE of Singh, Shukla and Kundu (2005), g1 + g2 + 2g3 − g4, one column of C⁻¹ at a time.
// Subscript 1 is σ² and 2 is ρ. With S = −∂K/∂ρ, the derivatives of V are V₁ = K⁻¹ and V₂ = σ²K⁻¹SK⁻¹.
import { dot, multiply, quadraticForm } from "../../../numerics/dense.js";
import { LANES, laneDots, mapVectors, scaleRows } from "../../../numerics/sparse-lanes.js";
import { tabulate } from "../../../numerics/vectors.js";
import type { FitName } from "../../model.js";
import type { Autoregression } from "./autoregression.js";
import { MOST_CORRELATION, type SpatialFit, type SpatialRegression } from "./likelihood.js";

/** A symmetric 2 × 2 matrix: its entries 11, 12 and 22. */
type Symmetric = [number, number, number];

interface AreaTerms {
  g1: number;
  /** The gradient of g1. */
  slope: [number, number];
  /** LVLᵀ, whose inner product with J is g3. */
  g3: Symmetric;
  /** The same for g4. */
  g4: Symmetric;
}

type Estimates = Pick<SpatialFit, "betweenVariance" | "correlation" | "covariance" | "weighted">;

export interface SpatialErrors {
  mse: Float64Array;
  shrinkage: Float64Array;
  /** g1, the variance that would be left if the parameters were known. */
  ownVariance: Float64Array;
  /** For each coefficient, the derivatives of the areas' estimates. */
  slopes: Float64Array[];
  /** ρ was too poorly determined for the expansion, so the MSE takes it as known. */
  takesCorrelationAsKnown: boolean;
}

/** Allowing for ρ is a second-order correction. Where it changes an MSE by more than this factor, it is no such thing. */
const MOST_CORRECTION = 3;

export function spatialErrors(regression: SpatialRegression, fit: Estimates, method: FitName): SpatialErrors {
  const { process, columns } = regression;
  process.setParameters(fit.betweenVariance, fit.correlation);
  const { terms, traces } = sweep(process);
  const { lost, leverage } = coefficientTerms(process, fit);
  const [i11, i12, i22] = traces.map((trace, k) => (trace - lost[k]) / 2);
  const left = mapVectors(columns, (lanes) => process.unsmoothed(lanes));
  const g2 = tabulate(process.areas, (area) =>
    quadraticForm(
      fit.covariance,
      columns.length,
      tabulate(columns.length, (j) => left[j][area]),
    ),
  );
  // The mean of the score, from which the estimates' bias follows.
  const drift =
    method === "ml" ? leverage.map((trace) => -trace / 2) : [method === "adjusted" ? 1 / fit.betweenVariance : 0, 0];
  const mseWith = (j: Symmetric): Float64Array => {
    const bias = [j[0] * drift[0] + j[1] * drift[1], j[1] * drift[0] + j[2] * drift[1]];
    const inner = (m: Symmetric): number => j[0] * m[0] + 2 * j[1] * m[1] + j[2] * m[2];
    return tabulate(process.areas, (area) => {
      const { g1, slope, g3, g4 } = terms[area];
      return Math.max(0, g1 - bias[0] * slope[0] - bias[1] * slope[1]) + g2[area] + 2 * inner(g3) - inner(g4);
    });
  };
  // As in Fay–Herriot, the unrestricted information, which keeps g3 in proportion where one area outweighs the rest.
  const known = mseWith([2 / traces[0], 0, 0]);
  const determinant = i11 * i22 - i12 * i12;
  const full = mseWith([i22 / determinant, -i12 / determinant, i11 / determinant]);
  const sound =
    fit.betweenVariance > 0 &&
    determinant > 1e-9 * i11 * i22 &&
    Math.abs(fit.correlation) < MOST_CORRELATION &&
    full.every((mse, area) => mse < MOST_CORRECTION * known[area] && mse > known[area] / MOST_CORRECTION);
  return {
    mse: sound ? full : known,
    shrinkage: tabulate(process.areas, (area) => Math.max(0, 1 - terms[area].g1 * process.precision[area])),
    ownVariance: tabulate(process.areas, (area) => terms[area].g1),
    slopes: left,
    takesCorrelationAsKnown: !sound,
  };
}

/**
 * Each area's terms, and tr(V⁻¹VₖV⁻¹Vₗ). With c = C⁻¹eᵢ and z = K⁻¹Sc, the derivatives of row i of GV⁻¹ are V⁻¹c and
 * σ²V⁻¹z. Since σ²K⁻¹ΩC⁻¹ = K⁻¹ − C⁻¹, each product with V⁻¹ comes down to half solves.
 */
function sweep(process: Autoregression): { terms: AreaTerms[]; traces: Symmetric } {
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

/** With F = V⁻¹X: what estimating β takes from the traces, as P = V⁻¹ − FQFᵀ, and tr(QFᵀVₖF). */
function coefficientTerms(
  process: Autoregression,
  { weighted, covariance, betweenVariance }: Estimates,
): { lost: Symmetric; leverage: number[] } {
  const size = weighted.length;
  const first = mapVectors(weighted, (lanes) => process.solveK(lanes));
  const second = mapVectors(first, (lanes) =>
    process.solveK(process.timesSlope(lanes)).map((x) => betweenVariance * x),
  );
  const images = [first, second];
  const solved = images.map((image) => mapVectors(image, (lanes) => process.solveV(lanes)));
  /** The columns of Q·AᵀB. */
  const timesQ = (a: readonly Float64Array[], b: readonly Float64Array[]): Float64Array[] =>
    b.map((column) => {
      const product = new Float64Array(size);
      multiply(
        covariance,
        Float64Array.from(a, (other) => dot(other, column)),
        size,
        product,
      );
      return product;
    });
  const trace = (matrix: readonly Float64Array[]): number => matrix.reduce((sum, column, j) => sum + column[j], 0);
  const small = images.map((image) => timesQ(weighted, image));
  const lost = (k: number, l: number): number =>
    2 * trace(timesQ(images[k], solved[l])) -
    small[k].reduce((sum, column, j) => column.reduce((inner, x, i) => inner + x * small[l][i][j], sum), 0);
  return { lost: [lost(0, 0), lost(0, 1), lost(1, 1)], leverage: small.map(trace) };
}
