/**
 * Longford's (2015) policy-related estimate: of all shrinkages of `direct` that are in equilibrium at the threshold,
 * the one with the least MSE averaged over areas. It exceeds the threshold only where direct + z*·sd does.
 */
export function policyEstimate(
  direct: number,
  sd: number,
  threshold: number,
  z: number,
  mean: number,
  betweenVariance: number,
): number {
  return threshold + (1 - policyShrinkage(sd, z, threshold - mean, betweenVariance)) * (direct + z * sd - threshold);
}

/** b = min(1, {v(1 + z*²) − dz*s}/{v + σ² + (z*s − d)²}), with d the threshold less the mean. It may be negative. */
export function policyShrinkage(sd: number, z: number, distance: number, betweenVariance: number): number {
  if (sd === 0) return 0;
  const lift = z * sd;
  const variance = sd * sd;
  return Math.min(
    1,
    (variance + lift * (lift - distance)) / (variance + betweenVariance + (lift - distance) * (lift - distance)),
  );
}
