import { describe, test } from "vitest";
import { emptyTails } from "../../src/predictive/predictive.js";
import { predictiveFrom } from "../../src/predictive/restore.js";
import { expectClose, gaussian, integrate } from "../support/numbers.js";

// Each case gives a distribution's data, and the same distribution as the value of an x with a known density. The area
// under test is the second, so that a wrong index shows.
const second = (value) => Float64Array.of(1, value);
const logistic = (x) => 1 / (1 + Math.exp(-x));

const normal = {
  data: { kind: "normal", mean: second(3), sd: second(2) },
  density: (x) => gaussian(x, 3, 2),
  pieces: [-17, 23],
  valueAt: (x) => x,
  centre: 3,
};
const latent = (link, scale, centre, sd, inverse) => ({
  data: { kind: "latent", link, scale, centre: second(centre), variance: second(sd * sd) },
  density: (x) => gaussian(x, centre, sd),
  pieces: [centre - 9 * sd, centre + 11 * sd],
  valueAt: (x) => scale * inverse(x),
  centre,
});
const logitNormal = latent("logit", 100, -1, 0.7, logistic);
// The mode is 0, where the likelihood's slope of 2 − 8/2 cancels the prior's of 1.6/0.8.
const binomial = {
  data: {
    ...logitNormal.data,
    centre: second(1.6),
    variance: second(0.8),
    sample: { count: second(2), size: second(8) },
  },
  density: (x) => gaussian(x, 1.6, Math.sqrt(0.8)) * logistic(x) ** 2 * logistic(-x) ** 6,
  pieces: [-8, 8],
  valueAt: (x) => 100 * logistic(x),
  centre: 0,
};
const MASS = [0.1, 0.4, 0.2, 0.3];
const histogram = (link, scale, valueAt) => ({
  data: {
    kind: "grid",
    link,
    scale,
    cells: 4,
    start: second(-0.5),
    width: second(0.25),
    mass: Float64Array.of(1, 0, 0, 0, ...MASS),
  },
  density: (_, piece) => MASS[piece],
  pieces: [-0.5, -0.25, 0, 0.25, 0.5],
  valueAt,
  centre: 0.05,
});
const affine = (inner, shift, slope) => ({
  ...inner,
  data: { kind: "affine", inner: inner.data, shift: second(shift), slope: second(slope) },
  valueAt: (x) => shift + slope * inner.valueAt(x),
});

const cases = {
  normal,
  lognormal: latent("log", 1, 2, 0.6, Math.exp),
  "logit-normal": logitNormal,
  arcsine: latent("arcsine", 100, 0.7, 0.06, (x) => Math.sin(x) ** 2),
  "binomial posterior": binomial,
  histogram: histogram("identity", 1, (x) => x),
  "logit histogram": histogram("logit", 100, (x) => 100 * logistic(x)),
  "mirrored normal": affine(normal, 4, -1.5),
  "rescaled posterior": affine(binomial, 5, 0.8),
  "mirrored logit-normal": affine(logitNormal, 7, -2),
};

describe.each(Object.entries(cases))("the %s distribution", (_, { data, density, pieces, valueAt, centre }) => {
  describe.each([1, 1.3])("widened by %d", (factor) => {
    const predictive = () => {
      const plain = predictiveFrom(data);
      return factor === 1 ? plain : predictiveFrom(plain.widened(second(factor)).data);
    };
    const value = (x) => valueAt(centre + factor * (x - centre));
    const integral = (f, from = -Infinity, to = Infinity) =>
      pieces.slice(1).reduce((total, end, piece) => {
        const [low, high] = [Math.max(from, pieces[piece]), Math.min(to, end)];
        return low < high ? total + integrate((x) => f(value(x)) * density(x, piece), low, high, 2000) : total;
      }, 0);
    const expected = (f, from, to) => integral(f, from, to) / integral(() => 1);

    test("has the mean and standard deviation of integration", () => {
      const mean = expected((v) => v);
      expectClose(
        [predictive().mean(1), predictive().sd(1)],
        [mean, Math.sqrt(expected((v) => (v - mean) ** 2))],
        1e-5,
      );
    });

    test.each([0.33, 0.58])("has the tails, nodes and quantile of integration at %d of its range", (share) => {
      const x = pieces[0] + share * (pieces.at(-1) - pieces[0]);
      const point = value(x);
      const sides = [
        [-Infinity, x],
        [x, Infinity],
      ];
      const [below, above] = (value(x + 0.01) > point ? sides : sides.reverse()).map(([from, to]) =>
        [0, 1, 2].map((power) => expected((v) => Math.abs(v - point) ** power, from, to)),
      );
      const [tails, sums] = [emptyTails(), emptyTails()];
      predictive().tails(1, point, tails);
      predictive().nodes(1, point, (v, probability) => {
        for (const power of [0, 1, 2])
          sums[v > point ? "above" : "below"][power] += probability * Math.abs(v - point) ** power;
      });
      // The nodes stop where less than 1e-9 of the mass is left, so a far tail is compared absolutely.
      for (const found of [tails, sums])
        expectClose([...found.below, ...found.above], [...below, ...above], 1e-5, 1e-3);
      expectClose(predictive().quantile(1, below[0]), point, 1e-5, predictive().sd(1));
    });
  });
});

test.each([
  ["normal", { ...normal.data, mean: second(50), sd: second(0) }],
  ["latent", { ...logitNormal.data, centre: second(0), variance: second(0) }],
  ["grid", { ...cases["logit histogram"].data, start: second(0), width: second(0) }],
])("a %s distribution with no spread is certain of its value", (_, data) => {
  const predictive = predictiveFrom(data);
  const tails = emptyTails();
  predictive.tails(1, 47, tails);
  expectClose([...tails.above, ...tails.below], [1, 3, 9, 0, 0, 0]);
  predictive.tails(1, 54, tails);
  expectClose([...tails.above, ...tails.below], [0, 0, 0, 1, 4, 16]);
  expectClose([predictive.mean(1), predictive.sd(1), predictive.quantile(1, 0.9)], [50, 0, 50]);
});
