import { describe, expect, test } from "vitest";
import { createRandom } from "../../src/numerics/random.js";
import { expectedLoss } from "../../src/policy/expected-loss.js";
import { KERNELS, RegretMeter } from "../../src/policy/losses.js";
import { equilibrium } from "../../src/policy/rules/equilibrium.js";
import { policyShrinkage } from "../../src/policy/rules/policy-estimator.js";
import { NormalPredictive } from "../../src/predictive/normal.js";
import { predictiveFrom } from "../../src/predictive/restore.js";
import { expectClose, gaussian, integrate } from "../support/numbers.js";

const kernels = { constant: () => 1, linear: (d) => d, quadratic: (d) => d * d, exponential: Math.expm1 };
const lossOf = (miss, needless = miss, scale = 1) => ({ miss, needless, scale });

test.each([
  [2, [0.4307272993, 0.2760298048, 0.2170244984]],
  [10, [1.335177736, 0.9014615963, 0.7158121113]],
  [25, [1.768825039, 1.239905271, 0.9935200221]],
  [1000, [3.090529138, 2.436118152, 2.038361974]],
])("the equilibrium at a penalty of %d, and at its inverse", (penalty, expected) => {
  const at = (ratio) => ["constant", "linear", "quadratic"].map((kernel) => equilibrium(lossOf(kernel), ratio));
  expectClose(at(penalty), expected, 5e-10);
  expectClose(
    at(1 / penalty),
    expected.map((z) => -z),
    5e-10,
  );
});

describe.each(KERNELS.flatMap((miss) => KERNELS.map((needless) => [miss, needless])))(
  "%s misses, %s needless actions",
  (miss, needless) => {
    const cases = Array.from({ length: 12 }, (_, seed) => {
      const random = createRandom(41, seed);
      return {
        mean: 20 + 2 * random.normal(),
        sd: 0.5 + 2 * random.uniform(),
        truth: 20 + 2 * random.normal(),
        loss: lossOf(miss, needless, 1 + 2 * random.uniform()),
      };
    });

    test("the expected loss of an estimator agrees with integration", () => {
      for (const { mean, sd, truth, loss } of cases) {
        const [kernel, weight, end] = truth > 20 ? [kernels[miss], 10, -20] : [kernels[needless], 1, 60];
        const wrong = (f) => Math.abs(integrate((x) => f(x) * gaussian(x, mean, sd), 20, end, 8000));
        const expected = expectedLoss({ mean, sd }, truth, 20, 10, loss);
        expectClose(expected.estimateLoss, weight * wrong((x) => kernel(Math.abs(x - truth) / loss.scale)), 1e-6);
        expectClose(expected.regret, weight * kernel(Math.abs(truth - 20) / loss.scale) * wrong(() => 1), 1e-6);
      }
    });

    test("the expected regrets agree with integration, under a normal and a skewed distribution", () => {
      for (const { mean, sd, loss } of cases) {
        const normal = new NormalPredictive(Float64Array.of(mean), Float64Array.of(sd));
        const centre = Math.log(mean / (100 - mean));
        const skewed = predictiveFrom({
          kind: "latent",
          link: "logit",
          scale: 100,
          centre: Float64Array.of(centre),
          variance: Float64Array.of((sd / 16) ** 2),
        });
        const skewedDensity = (x) => (gaussian(Math.log(x / (100 - x)), centre, sd / 16) * 100) / (x * (100 - x));
        for (const [predictive, density] of [
          [normal, (x) => gaussian(x, mean, sd)],
          [skewed, skewedDensity],
        ]) {
          const meter = new RegretMeter(loss).measure(predictive, 0, 20);
          expectClose(
            meter.miss,
            integrate((x) => kernels[miss]((x - 20) / loss.scale) * density(x), 20, 99, 16_000),
            1e-4,
            1e-4,
          );
          expectClose(
            meter.needless,
            integrate((x) => kernels[needless]((20 - x) / loss.scale) * density(x), 1e-3, 20),
            1e-4,
            1e-4,
          );
        }
      }
    });

    test("at the equilibrium both mistakes cost the same for an area at the threshold", () => {
      for (const { sd, loss } of cases) {
        const estimator = { mean: equilibrium(loss, 10, sd) * sd, sd };
        expectClose(
          expectedLoss(estimator, 1e-12, 0, 10, loss).estimateLoss,
          expectedLoss(estimator, 0, 0, 10, loss).estimateLoss,
          1e-8,
        );
      }
    });
  },
);

test("the policy shrinkage has the least averaged MSE on a fine grid, beyond 1 too", () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = createRandom(42, seed);
    const [sd, z, distance, between] = [
      Math.exp(random.normal()),
      2 * random.normal(),
      3 * random.normal(),
      Math.exp(random.normal()),
    ];
    const mse = (b) => ((1 - b) * sd) ** 2 + b * b * between + (b * distance + Math.abs(1 - b) * z * sd) ** 2;
    const searched = Math.min(...Array.from({ length: 2000 }, (_, step) => mse(step / 200 - 5)));
    expect(mse(policyShrinkage(sd, z, distance, between))).toBeLessThanOrEqual(searched * (1 + 1e-12));
  }
});
