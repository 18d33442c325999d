import { addMultiple, dot } from "../../../numerics/dense.js";
import { type Maximum, newtonStep, type Point } from "../../../numerics/maximise.js";
import { mapVectors } from "../../../numerics/sparse-lanes.js";
import { clamp, sum, tabulate } from "../../../numerics/vectors.js";
import type { FitName } from "../../model.js";
import type { SpatialFit, SpatialRegression } from "./likelihood.js";

/** The likelihood over log σ² and artanh ρ. */
interface Surface {
  fitFor(point: Point): SpatialFit;
  objective(fit: SpatialFit): number;
}

/** The search ends within a hundredth of a standard error of the peak, where it has half this much height to gain. */
const NEAR_ENOUGH = 1e-4;

/**
 * A local maximum with both coordinates within ±`reach`, by scoring with the average information (Gilmour, Thompson and
 * Cullis 1995). A step costs one factorisation and one selected inversion, where finite differences take six factorisations.
 */
export function climbByScoring(
  regression: SpatialRegression,
  method: FitName,
  { fitFor, objective }: Surface,
  from: Point,
  reach: Point,
): Maximum {
  let point = from;
  let fit = fitFor(point);
  for (let gain = Infinity; gain > NEAR_ENOUGH / 2; ) {
    const { score, information } = scoreAt(regression, fit, method);
    for (const k of [0, 1]) {
      if (point[k] !== Math.sign(score[k]) * reach[k]) continue;
      score[k] = 0;
      information[1] = information[2] = 0;
    }
    const step = newtonStep(score, information);
    if (!(step[0] * score[0] + step[1] * score[1] > NEAR_ENOUGH)) break;
    const [start, height] = [point, objective(fit)];
    for (let share = 1; point === start && share > 1e-3; share /= 3) {
      const moved = (k: number): number => clamp(start[k] + share * step[k], -reach[k], reach[k]);
      const trial = fitFor([moved(0), moved(1)]);
      if (objective(trial) > height) [point, fit] = [[moved(0), moved(1)], trial];
    }
    gain = objective(fit) - height;
  }
  return { point, height: objective(fit) };
}

/** With r = V⁻¹(y − Xβ), the score is ½rᵀVₖr − ½tr(V⁻¹Vₖ), and the average information is ½(Vₖr)ᵀP(Vₗr). */
function scoreAt(
  { process }: SpatialRegression,
  { betweenVariance, correlation, coefficients, covariance, weighted, weightedY }: SpatialFit,
  method: FitName,
): { score: number[]; information: Float64Array } {
  const size = weighted.length;
  const residual = weightedY.slice();
  for (const [j, column] of weighted.entries()) addMultiple(residual, -coefficients[j], column);
  const images = process.timesDerivatives([residual, ...(method === "ml" ? [] : weighted)]);
  const { slopes } = process.selectedInverse();
  const chain = [betweenVariance, 1 - correlation * correlation];
  const score = images.map(([ofResidual, ...ofColumns], k) => {
    const leverage = sum(
      ofColumns.flatMap((image, j) => weighted.map((column, i) => covariance[j * size + i] * dot(column, image))),
    );
    return (chain[k] * (dot(residual, ofResidual) - slopes[k] + leverage)) / 2;
  });

  const working = images.map(([ofResidual]) => ofResidual);
  const solved = mapVectors(working, (lanes) => process.solveV(lanes));
  const projected = working.map((vector) => tabulate(size, (j) => dot(weighted[j], vector)));
  const information = tabulate(4, (cell) => {
    const [k, l] = [Math.min(cell >> 1, cell & 1), Math.max(cell >> 1, cell & 1)];
    const ofCoefficients = sum(projected[k].map((value, j) => value * dot(covariance, projected[l], size, j * size)));
    return (chain[k] * chain[l] * (dot(working[k], solved[l]) - ofCoefficients)) / 2;
  });
  if (method === "adjusted") {
    score[0] += 1;
    information[0] += 1;
  }
  return { score, information };
}
