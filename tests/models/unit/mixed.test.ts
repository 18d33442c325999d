import { expect, test } from "vitest";
import { areaEffects } from "../../../src/models/unit/area-effect.js";
import { groupSums, solve } from "../../../src/models/unit/mixed.js";
import { cholesky, choleskyInverse, choleskyLogDeterminant } from "../../../src/numerics/dense.js";
import { createRandom } from "../../../src/numerics/random.js";
import { expectClose } from "../../support/numbers.js";

// Three sampled areas with clusters of unequal sizes, and records of unequal precision, against the whole covariance matrix.
const random = createRandom(5);
const firstGroup = Int32Array.of(0, 3, 3, 4, 6);
const firstRecord = Int32Array.of(0, 2, 5, 6, 10, 12, 15);
const records = Array.from({ length: 15 }, (_, k) => {
  const group = firstRecord.findLastIndex((first) => first <= k);
  return {
    group,
    area: firstGroup.findLastIndex((first) => first <= group),
    z: [1, random.normal()],
    t: random.normal(),
    precision: 0.5 + random.uniform(),
  };
});
const respondents = { firstGroup, firstRecord, clusters: ["a", "b", "c", "d", "e", "f"] };
const sums = groupSums(
  respondents,
  Float64Array.from(records.flatMap(({ z, t }) => [...z, t])),
  2,
  Float64Array.from(records, (one) => one.precision),
);
const units = Float64Array.of(40, 10, 20, 90);
const [cluster, error] = [0.2, 0.7];
const areaVariance = (area) => 0.3 * (units[area] / 30) ** -0.4;

const factor = Float64Array.from(
  records.flatMap((a) =>
    records.map(
      (b) =>
        (a.area === b.area) * areaVariance(a.area) +
        (a.group === b.group) * cluster +
        ((a === b) * error) / a.precision,
    ),
  ),
);
cholesky(factor, 15);
const inverse = choleskyInverse(factor, 15);
const form = (left, right) =>
  inverse.reduce(
    (total, value, cell) => total + left(records[Math.floor(cell / 15)]) * value * right(records[cell % 15]),
    0,
  );

test("the sums give the generalised least squares of the whole matrix", () => {
  const solution = solve(sums, { area: areaVariance, cluster, error }, Float64Array.of(0, 2));
  const [one, x, t] = [(r) => r.z[0], (r) => r.z[1], (r) => r.t];
  const [a, b, d] = [form(one, one), form(one, x), form(x, x) + 2];
  const determinant = a * d - b * b;
  const beta = [(d * form(one, t) - b * form(x, t)) / determinant, (a * form(x, t) - b * form(one, t)) / determinant];
  expectClose(solution.coefficients(), beta);
  expectClose(
    solution.covariance(),
    [d, -b, -b, a].map((value) => value / determinant),
  );
  expectClose(solution.squares, form(t, t) - beta[0] * form(one, t) - beta[1] * form(x, t));
  const ofPrecisions = records.reduce((total, { precision }) => total - Math.log(precision), 0);
  expectClose(solution.logDeterminant + ofPrecisions, choleskyLogDeterminant(factor, 15));
});

test("an area's effect, with its clusters' by their shares, is the conditional normal's", () => {
  const coefficients = Float64Array.of(0.1, -0.3);
  const fit = {
    coefficients,
    covariance: new Float64Array(4),
    typicalUnits: 30,
    nodes: [{ probability: 1, area: 0.3, sizeExponent: -0.2, cluster, error }],
  };
  // The first area's clusters have 12, 5 and 7 units, and it has two more of 10 and 6 with no sample.
  const census = {
    clusters: { units: Float64Array.of(12, 5, 7, 9, 9, 9), unsampledSquares: Float64Array.of(136, 100, 121, 999) },
  };
  const effect = areaEffects(fit, sums, { respondents, units, census })(0);
  const shares = [10, 2, 6, 10, 6].map((count) => count / 34);
  const covariance = (r) => (r.area === 0 ? areaVariance(0) + shares[r.group] * cluster : 0);
  expectClose(
    effect.mean,
    form(covariance, (r) => r.t - 0.1 + 0.3 * r.z[1]),
  );
  const prior = areaVariance(0) + cluster * shares.reduce((total, share) => total + share * share, 0);
  expectClose(effect.variance, prior - form(covariance, covariance));
  expectClose(
    effect.offset[1],
    form(covariance, (r) => r.z[1]),
  );
  expect(areaEffects(fit, sums, { respondents, units, census })(1).variance).toBeCloseTo(areaVariance(1) + cluster, 12);
});
