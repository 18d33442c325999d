/**
 * How the areas' errors move together. Joint draws are a Gaussian copula over each area's `Predictive`: an area's
 * normal score is Σ loading × shared factor + √(1 − Σ loading²) × its own noise, and its value is its quantile at that
 * score. Any rising transformation of the values therefore leaves the loadings as they are.
 */
export interface Dependence {
  factors: number;
  /**
   * Areas × factors, by rows. A loading is the area's error from one independent source of uncertainty, such as a
   * coefficient, over its whole standard deviation. An area's squared loadings sum to at most 1.
   */
  loadings: Float64Array;
}

/**
 * The dependence of areas whose errors from each source are `errors` (areas × factors, by rows), and whose whole
 * variances are `variance`, on the same scale. An area that is exact, or has no estimate, shares nothing.
 */
export function dependenceOf(errors: Float64Array, variance: Float64Array): Dependence {
  const factors = errors.length / variance.length;
  const loadings = new Float64Array(errors.length);
  for (let area = 0; area < variance.length; area++) {
    let shared = 0;
    for (let at = area * factors; at < (area + 1) * factors; at++) shared += errors[at] * errors[at];
    if (!(variance[area] > 0 && Number.isFinite(shared))) continue;
    const sd = Math.sqrt(Math.max(shared, variance[area]));
    for (let at = area * factors; at < (area + 1) * factors; at++) loadings[at] = errors[at] / sd;
  }
  return { factors, loadings };
}
