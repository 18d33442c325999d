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

/** For each power of a loss's kernels, the last penalty that was asked about. It saves work, and changes no answer. */
const LAST = [0, 1, 2].map(() => ({ penalty: NaN, z: NaN }));

/** The same, remembered for as long as it cannot change, since most areas, and all of a simulation's samples, share it. */
export function rememberedEquilibrium(loss: Loss): (penalty: number, sd: number) => number {
  const power = commonPower(loss);
  if (power === undefined) return (penalty, sd) => (sd > 0 ? equilibrium(loss, penalty, sd) : 0);
  const last = LAST[power];
  return (penalty) => {
    if (penalty !== last.penalty) {
      last.z = equilibrium({ ...loss, scale: 1 }, penalty);
      last.penalty = penalty;
    }
    return last.z;
  };
}
