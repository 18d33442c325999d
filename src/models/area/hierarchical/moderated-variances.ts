import { dot } from "../../../numerics/dense.js";
import { logGamma } from "../../../numerics/distributions.js";
import { findRootNear } from "../../../numerics/roots.js";
import { filled, indicesWhere, pick, sum } from "../../../numerics/vectors.js";

/** Each area's variance as a multiple of the expected one, and the degrees of freedom that it then has. */
export interface Moderated {
  ratio: Float64Array;
  degrees: Float64Array;
}

/** The prior degrees of freedom that are tried. The greatest says that the areas' true variances hardly differ. */
const PRIOR_DEGREES = [3, 4, 6, 9, 14, 22, 40, 80, 200, 1000];

/** Equal answers give a variance of 0, which the likelihood of a variance cannot take. */
const LEAST_RATIO = 0.02;

/**
 * Variances that are themselves estimates (You and Chapman 2006). With d degrees of freedom, d·v̂/v is χ²; the true v
 * scatter about their expected values as an inverse χ², whose scale and degrees of freedom are fitted. An area with
 * few clusters therefore gets nearly the expected variance, and one with many keeps its own. `ratio` is v̂ over its
 * expected value, and is NaN where the area has no variance of its own.
 */
export function moderated(ratio: Float64Array, degrees: Float64Array): Moderated {
  const known = indicesWhere(ratio.length, (area) => degrees[area] > 0.05 && ratio[area] >= 0);
  const d = pick(degrees, known);
  const observed = pick(ratio, known).map((value, i) => Math.max(value, LEAST_RATIO * Math.min(1, 1 / d[i] ** 2)));
  let best = { logLikelihood: -Infinity, scale: 1, prior: PRIOR_DEGREES[0] };
  for (const prior of known.length > 0 ? PRIOR_DEGREES : []) {
    const fitted = scaleAt(observed, d, prior);
    if (fitted.logLikelihood > best.logLikelihood) best = { ...fitted, prior };
  }
  // The prior cannot be surer than all the areas' variances together make it.
  const prior = Math.max(PRIOR_DEGREES[0], 1 / (1 / best.prior + 1 / sum(d)));
  const result = { ratio: filled(ratio.length, best.scale), degrees: filled(ratio.length, prior) };
  known.forEach((area, i) => {
    result.degrees[area] = prior + d[i];
    result.ratio[area] = (prior * best.scale + d[i] * ratio[area]) / (prior + d[i]);
  });
  return result;
}

/** The best scale if the ratios are `scale` times F(d, prior), and the log-likelihood less its constant terms. */
function scaleAt(ratio: Float64Array, d: Float64Array, prior: number): { scale: number; logLikelihood: number } {
  const score = (logScale: number): number => {
    const scaled = prior * Math.exp(logScale);
    let total = 0;
    for (let i = 0; i < d.length; i++) total += ((prior + d[i]) * scaled) / (scaled + d[i] * ratio[i]) - prior;
    return total;
  };
  const scale = Math.exp(findRootNear(score, Math.log(dot(ratio, d) / sum(d)), 0.2, 1e-9));
  let logLikelihood = d.length * ((prior / 2) * Math.log(prior * scale) - logGamma(prior / 2));
  for (let i = 0; i < d.length; i++)
    logLikelihood += logGamma((prior + d[i]) / 2) - ((prior + d[i]) / 2) * Math.log(prior * scale + d[i] * ratio[i]);
  return { scale, logLikelihood };
}
