import { describe, expect, test } from "vitest";
import { normalCdf } from "../../../src/numerics/normal.js";
import { mirroredPredictive } from "../../../src/predictive/affine.js";
import { ranksOf } from "../../../src/predictive/ranks/ranks.js";
import { chancesOfTop } from "../../../src/predictive/ranks/top.js";
import { column, countries, meanOf, normals, plainDraws, plainRanks, quantileOf } from "../../support/joint.js";
import { expectClose, gaussian, integrate } from "../../support/numbers.js";

const settings = (areas, seed = 1) => ({ areas, tail: 0.025, seed });

describe("against closed forms", () => {
  test("two correlated normal areas", () => {
    const predictive = normals([1, 0.4], [1, 0.5]);
    const dependence = { factors: 1, loadings: Float64Array.of(0.8, 0.9) };
    const first = normalCdf(0.6 / Math.sqrt(1 + 0.25 - 2 * 0.72 * 0.5));
    const ranks = ranksOf(predictive, dependence, settings(2));
    expectClose(ranks.expected, [2 - first, 1 + first], 0.01, 1);
    expect([...ranks.rank, ...ranks.lower, ...ranks.upper]).toEqual([1, 2, 1, 1, 2, 2]);
    expectClose(
      chancesOfTop(predictive, dependence, { areas: 2, top: 1, sign: 1, seed: 1 }),
      [first, 1 - first],
      0.004,
      1,
    );
  });

  test.each([1, -1])("the chance that each of three areas is the most extreme, with sign %i", (sign) => {
    const [mean, sd] = [
      [0, 0.3, -0.5],
      [1, 0.2, 2],
    ];
    const beats = (i, x) => mean.reduce((p, m, j) => (j === i ? p : p * normalCdf((sign * (x - m)) / sd[j])), 1);
    const exact = mean.map((m, i) => integrate((x) => gaussian(x, m, sd[i]) * beats(i, x), -15, 15));
    expectClose(chancesOfTop(normals(mean, sd), undefined, { areas: 3, top: 1, sign, seed: 1 }), exact, 0.003, 1);
  });

  test("a precise area can rank before one with a higher estimate", () => {
    const { rank } = ranksOf(normals([1.1, 1, 0, 0.1, -0.1], [5, 0.1, 0.1, 0.1, 0.1]), undefined, settings(5));
    expect([rank[0], rank[1]]).toEqual([2, 1]);
  });

  test.each([0, 1e9])("the expected ranks of many normal areas about %d", (offset) => {
    const areas = 1500;
    const mean = column(areas, (i) => 3 * Math.sin(i * i) ** 3);
    const sd = column(areas, (i) => 10 ** (((i * 0.754) % 1) * 3 - 2.5));
    const pairwise = (i) =>
      mean.reduce((total, m, j) => total + normalCdf((m - mean[i]) / Math.hypot(sd[i], sd[j])), 0.5);
    const { expected } = ranksOf(
      normals(
        mean.map((m) => m + offset),
        sd,
      ),
      undefined,
      settings(areas),
    );
    expectClose(expected, column(areas, pairwise), 0.005, areas);
  });
});

describe.each(Object.keys(countries))("against plain draws: %s", (name) => {
  test.each([12, 180])("%i areas", (areas) => {
    const country = countries[name](areas);
    const { predictive, dependence } = country;
    const plain = plainRanks(plainDraws(country, areas, 3000));
    const { rank, expected, lower, upper } = ranksOf(predictive, dependence, settings(areas));
    const known = plain.flatMap((own, area) => (Number.isNaN(own[0]) ? [] : [area]));
    const ofKnown = (figure) => known.map((area) => figure(plain[area], area));
    expect([...rank].filter((place) => !Number.isNaN(place)).sort((a, b) => a - b)).toEqual(known.map((_, i) => i + 1));
    // A mean of 3,000 plain ranks has a standard error of up to 0.006 of the number of areas.
    expectClose(
      ofKnown((_, area) => expected[area]),
      ofKnown(meanOf),
      0.02,
      areas,
    );
    const covered = ofKnown((own, area) => meanOf(own.map((one) => one >= lower[area] && one <= upper[area])));
    expect(Math.min(...covered)).toBeGreaterThan(0.91);
    expect(meanOf(covered)).toBeGreaterThan(0.94);
    const width = meanOf(ofKnown((own) => quantileOf(own, 0.975) - quantileOf(own, 0.025) + 1));
    expectClose(meanOf(ofKnown((_, area) => upper[area] - lower[area] + 1)), width, 0.08);

    const top = areas / 6;
    for (const sign of [1, -1]) {
      const chances = chancesOfTop(predictive, dependence, { areas, top, sign, seed: 1 });
      const isAmong = (one) => (sign > 0 ? one <= top : one > known.length - top);
      expectClose(
        ofKnown((_, area) => chances[area]),
        ofKnown((own) => meanOf(own.map(isAmong))),
        0.035,
        1,
      );
      expect(known.reduce((total, area) => total + chances[area], 0)).toBeCloseTo(top, 6);
    }
  });

  test("mirrored values have mirrored ranks", () => {
    const { predictive, dependence } = countries[name](300);
    const up = ranksOf(predictive, dependence, settings(300)).expected.filter((rank) => rank > 0);
    const down = ranksOf(mirroredPredictive(predictive, 300), dependence, settings(300)).expected.filter(
      (rank) => rank > 0,
    );
    expectClose(
      down,
      up.map((rank) => up.length + 1 - rank),
      0.003,
      300,
    );
  });
});

describe.each([10, 1000])("%i areas", (areas) => {
  const places = column(areas, (i) => i + 1);

  test("that are exact have exact ranks, and share those of a tie", () => {
    const values = column(areas, (i) => (i === 4 ? -(3 ** 2) : -(i ** 2)));
    const { rank, lower, upper } = ranksOf(
      normals(
        values,
        places.map(() => 0),
      ),
      undefined,
      settings(areas),
    );
    expect(rank).toEqual(places);
    expect(lower).toEqual(places.map((place) => (place === 5 ? 4 : place)));
    expect(upper).toEqual(places.map((place) => (place === 4 ? 5 : place)));
    const chances = chancesOfTop(
      normals(
        values,
        places.map(() => 0),
      ),
      undefined,
      { areas, top: 4, sign: 1, seed: 1 },
    );
    expectClose(
      chances,
      places.map((place) => (place < 4 ? 1 : place < 6 ? 0.5 : 0)),
      1e-9,
      1,
    );
  });

  test.each([0, 1])("that are alike, with loadings of %i, could have any rank", (loading) => {
    const predictive = normals(
      places.map(() => 5),
      places.map(() => 1),
    );
    const dependence = { factors: 1, loadings: places.map(() => loading) };
    const { rank, lower, upper } = ranksOf(predictive, dependence, settings(areas));
    expect(rank).toEqual(places);
    expectClose([lower[areas / 2], upper[areas / 2]], [0.025 * areas + 0.5, 0.975 * areas + 0.5], 0.03, areas);
    expect(new Set(chancesOfTop(predictive, dependence, { areas, top: 3, sign: 1, seed: 1 })).size).toBe(1);
  });

  test("that share one error keep their order", () => {
    const predictive = normals(
      places.map((place) => -place),
      places.map(() => 30),
    );
    const { lower, upper } = ranksOf(predictive, { factors: 1, loadings: places.map(() => 1) }, settings(areas));
    expect([lower, upper]).toEqual([places, places]);
  });
});
