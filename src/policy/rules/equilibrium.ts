import { findRootNear } from "../../numerics/roots.js";
import { commonPower, type Loss, RegretMeter } from "../losses.js";

/**
 * z*: how many standard errors an estimate must be raised so that, for an area exactly at the threshold, both mistakes
 * cost the same in expectation (Longford 2015). For kernels of power k it solves mₖ(z) = R·mₖ(−z), whatever `sd` is.
 */
export function equilibrium(loss: Loss, penalty: number, sd = 1): number {
  const meter = new RegretMeter(loss);
  const logPenalty = Math.log(penalty);
  return findRootNear((z) => Math.log(meter.measureNormal(-z * sd, sd).breakEven) - logPenalty, 0, 0.5);
}

/** The same, remembered for as long as it cannot change, since most areas share their penalty. */
export function rememberedEquilibrium(loss: Loss): (penalty: number, sd: number) => number {
  const dependsOnSd = commonPower(loss) === undefined;
  let last = { penalty: NaN, z: NaN };
  return (penalty, sd) => {
    if (dependsOnSd) return sd > 0 ? equilibrium(loss, penalty, sd) : 0;
    if (penalty !== last.penalty) last = { penalty, z: equilibrium({ ...loss, scale: 1 }, penalty) };
    return last.z;
  };
}
