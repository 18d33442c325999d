import { expect, test } from "vitest";
import { decide } from "../../src/index.js";
import { createRandom } from "../../src/numerics/random.js";
import { PolicySolver } from "../../src/policy/rules/multivariate-policy.js";
import { policyShrinkage } from "../../src/policy/rules/policy-estimator.js";
import { expectClose } from "../support/numbers.js";

const Z_AT_10 = 0.7158121113;

function solverOf(sampling, between, gap) {
  const size = Math.sqrt(between.length);
  const solver = new PolicySolver(size);
  solver.sampling.set(sampling);
  solver.between.set(between);
  solver.target[0] = 1;
  solver.distance.set(between.slice(0, size).map((covariance) => (gap * covariance) / between[0]));
  return solver;
}

/** Correlated components in very different units; some auxiliaries are exact. */
function randomProblem(seed) {
  const random = createRandom(11, seed);
  const size = 1 + random.below(4);
  const units = Array.from({ length: size }, (_, k) => (k === 0 ? 1 : 10 ** (3 * random.normal())));
  const covariance = (scales) => {
    const root = Array.from({ length: size }, () => Array.from({ length: size + 1 }, random.normal));
    return root.flatMap((a, k) =>
      root.map((b, l) => scales[k] * scales[l] * a.reduce((total, x, j) => total + x * b[j], 0)),
    );
  };
  const sampling = covariance(
    units.map((unit, k) => (k > 0 && random.uniform() < 0.3 ? 0 : unit * Math.exp(1.5 * random.normal()))),
  );
  return {
    solver: solverOf(sampling, covariance(units), 4 * random.normal()),
    z: 1.5 * random.normal(),
    random,
    size,
    units,
  };
}

test("the worked value of Longford (2015), section 5", () => {
  const solver = solverOf([6, 0, 0, 5], [27, 22, 22, 25], 3.2);
  expectClose(16 + solver.distance[1], 18.607407, 1e-7);
  expectClose(solver.solve(Z_AT_10), 6.307077, 1e-7);
  expectClose([1 - solver.weights[0], -solver.weights[1]], [0.337981, -0.342304], 2e-6);
  const options = {
    area: "area",
    estimate: "y",
    variance: "v",
    auxiliary: "x:se",
    mean: [16.8, 16],
    betweenVariance: [27, 22, 22, 25],
    rule: "policy",
    threshold: 20,
  };
  const rows = { area: ["a", "b"], y: [18.5, 10], v: [6, 6], x: [19, 12], se: [Math.sqrt(5), 2] };
  const [area] = decide(rows, { ...options, penalty: 10 }).areas;
  expectClose(area.policyEstimate, 20.424934, 1e-7);
  expectClose(decide(rows, { ...options, penalty: area.breakEvenPenalty }).areas[0].policyEstimate, 20, 1e-8);
  expect(
    [0.999, 1.001].map(
      (factor) => decide(rows, { ...options, penalty: factor * area.breakEvenPenalty }).areas[0].action,
    ),
  ).toEqual(["none", "intervene"]);
});

test("the gradient and Hessian agree with finite differences", () => {
  for (let seed = 0; seed < 100; seed++) {
    const { solver, z, random, size, units } = randomProblem(seed);
    const weights = Float64Array.from(units, (unit) => random.normal() / unit);
    // The derivatives are in b = u − r, and halved.
    const moved = (k, sign) => weights.map((weight, j) => (j === k ? weight - (sign * 1e-6) / units[k] : weight));
    const gradientAt = (point) => {
      solver.differentiate(point, z);
      return solver.gradient.slice();
    };
    const gradient = gradientAt(weights);
    const hessian = solver.hessian.slice();
    const scale = solver.objective(weights, z);
    for (let k = 0; k < size; k++) {
      expectClose(
        gradient[k] / units[k],
        (solver.objective(moved(k, 1), z) - solver.objective(moved(k, -1), z)) / 4e-6,
        1e-5,
        scale,
      );
      const [up, down] = [gradientAt(moved(k, 1)), gradientAt(moved(k, -1))];
      for (let l = 0; l < size; l++)
        expectClose(hessian[k * size + l] / units[k] / units[l], (up[l] - down[l]) / 2e-6 / units[l], 1e-4, scale);
    }
  }
});

test("no point near or far beats the solution, and one component gives the closed form", () => {
  for (let seed = 0; seed < 1500; seed++) {
    const { solver, z, random, size, units } = randomProblem(seed);
    const least = solver.solve(z);
    const weights = solver.weights.slice();
    expectClose(solver.objective(weights, z), least);
    if (size === 1)
      expectClose(
        1 - weights[0],
        policyShrinkage(Math.sqrt(solver.sampling[0]), z, solver.distance[0], solver.between[0]),
        1e-7,
        1,
      );
    let best = Infinity;
    for (let trial = 0; trial < 200; trial++) {
      const reach = 10 ** (0.5 - 5 * random.uniform());
      best = Math.min(
        best,
        solver.objective(
          weights.map((weight, k) => weight + (reach * random.normal()) / units[k]),
          z,
        ),
      );
    }
    expect(best, `seed ${seed}`).toBeGreaterThan(least * (1 - 1e-9));
  }
});
