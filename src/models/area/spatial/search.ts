import { type Maximum, maximiseInBox, type Point } from "../../../numerics/maximise.js";
import type { FitName } from "../../model.js";
import { fitAt, MOST_CORRELATION, type SpatialFit, type SpatialRegression } from "./likelihood.js";
import { climbByScoring } from "./scoring.js";

/** With few areas the likelihood can have several peaks, and the whole range is cheap to search. */
const FEW_AREAS = 400;
const START: Point = [-0.4, 0.6];
const TRIAL_CORRELATIONS = [-MOST_CORRELATION, -0.9, -0.6, -0.2, 0.2, 0.5, 0.75, 0.9, 0.97, MOST_CORRELATION];

/**
 * The best σ² ≥ 0 and ρ, searched as log(σ²/guess) and artanh ρ. `guess` is a positive σ² from the model without
 * neighbours. Where σ² is 0, ρ has no meaning and is 0.
 */
export function maximiseLikelihood(regression: SpatialRegression, method: FitName, guess: number): SpatialFit {
  const objective = ({ logLikelihood, restriction, betweenVariance }: SpatialFit): number =>
    logLikelihood +
    (method === "ml" ? 0 : restriction) +
    (method === "adjusted" ? Math.log(betweenVariance / guess) : 0);
  const edge = Math.atanh(MOST_CORRELATION);
  const surface = (x: number, y: number): number => objective(fitAt(regression, guess * Math.exp(x), Math.tanh(y)));
  const fitFor = ([x, y]: Point): SpatialFit =>
    fitAt(regression, guess * Math.exp(x), Math.abs(y) < edge ? Math.tanh(y) : Math.sign(y) * MOST_CORRELATION);
  const maximumFrom = (start: Point): Maximum => maximiseInBox(surface, start, [-20, -edge], [20, edge]);
  const atZero = objective(fitAt(regression, 0, 0));
  const isAboveZero = ({ height }: Maximum): boolean => height > atZero + 1e-7;

  if (regression.process.isLarge) {
    const top = climbByScoring(regression, method, { fitFor, objective }, START, [20, edge]);
    return isAboveZero(top) ? fitFor(top.point) : fitAt(regression, 0, 0);
  }
  const maxima = regression.process.areas > FEW_AREAS ? [maximumFrom(START)] : [];
  if (!maxima.some(isAboveZero)) maxima.push(...ridgePeaks(surface).map(maximumFrom));
  const [best] = maxima.filter(isAboveZero).sort((a, b) => b.height - a.height);
  return best === undefined ? fitAt(regression, 0, 0) : fitFor(best.point);
}

/** Follows the best σ², roughly, across the range of ρ, and returns the points that are higher than those beside them. */
function ridgePeaks(surface: (x: number, y: number) => number): Point[] {
  const ridge = TRIAL_CORRELATIONS.map((correlation): Maximum => {
    const y = Math.atanh(correlation);
    let x = 0;
    let [below, here, above] = [surface(-1, y), surface(0, y), surface(1, y)];
    for (; above > here && x < 10; x++) [below, here, above] = [here, above, surface(x + 2, y)];
    for (; below > here && x > -8; x--) [below, here, above] = [surface(x - 2, y), below, here];
    const shift = here > Math.max(below, above) ? (above - below) / (2 * (2 * here - below - above)) : 0;
    return { point: [x + shift, y], height: here + (shift * (above - below)) / 4 };
  });
  return ridge
    .filter(({ height }, k) => !(ridge[k - 1]?.height > height || ridge[k + 1]?.height >= height))
    .map(({ point }) => point);
}
