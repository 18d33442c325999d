/** The estimate and the independent validation value, each weighted by the other's variance. */
export function merged(
  estimate: number,
  mse: number,
  validation: number,
  variance: number,
): { estimate: number; mse: number; weight: number } {
  const weight = variance === 0 ? 1 : mse / (mse + variance);
  return { estimate: (1 - weight) * estimate + weight * validation, mse: weight * variance, weight };
}
