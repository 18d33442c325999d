import { expect, test } from "vitest";
import { designOf } from "../../../../src/models/design.js";
import { fitAndPredict } from "../../../../src/models/fit.js";
import { modelOf } from "../../../../src/models/models.js";
import { createRandom } from "../../../../src/numerics/random.js";
import { sum, tabulate } from "../../../../src/numerics/vectors.js";
import { logistic } from "../../../../src/predictive/links.js";
import { emptyTails } from "../../../../src/predictive/predictive.js";

const AREAS = 16;
const units = tabulate(AREAS, (area) => Math.round(3 * 1.5 ** area));
const size = units.map((count, area) => (area % 5 === 1 ? 0 : Math.ceil(0.7 * Math.sqrt(count))));
const logs = units.map(Math.log);
const relative = logs.map((value) => value - sum(logs) / AREAS);
const spread = Math.sqrt(sum(relative.map((value) => value * value)) / AREAS);

// If the parameters and the country are drawn from the prior, each true value is a draw from its posterior (Cook,
// Gelman and Rubin 2006). Leaving out samples by what they hold, as the model's refusals do, keeps that true.
test("true values drawn from the prior fall evenly among their posteriors' tenths", () => {
  const tenths = new Array(10).fill(0);
  const tails = emptyTails();
  let [squares, claimed] = [0, 0];
  for (let replication = 0; replication < 500; replication++) {
    const random = createRandom(7, replication);
    const sd = -Math.log(random.uniform() * random.uniform()) / 2;
    const [intercept, slope, power] = [5 * random.normal(), 0.2 * random.normal(), -0.15 + 0.15 * random.normal()];
    const chance = relative.map((x) =>
      logistic(intercept + (slope * x) / spread + sd * Math.exp(power * x) * random.normal()),
    );
    const count = size.map((n, area) => random.binomial(n, chance[area]));
    const truth = count.map(
      (yes, area) => (yes + random.binomial(units[area] - size[area], chance[area])) / units[area],
    );
    if (sum(count) === 0 || sum(count) === sum(size)) continue;
    const sample = {
      estimate: count.map((yes, area) => yes / size[area]),
      variance: size.map((n) => n / n),
      size,
      rateScale: 1,
      binomial: true,
    };
    const { predictive, estimate, mse } = fitAndPredict(
      modelOf("hierarchical"),
      { sample, design: designOf(AREAS), units },
      { seed: 1 },
    );
    truth.forEach((value, area) => {
      predictive.tails(area, value, tails);
      const [below, above] = [tails.below[0], tails.above[0]];
      tenths[Math.min(9, Math.floor(10 * (below + random.uniform() * (1 - below - above))))]++;
      squares += (estimate[area] - value) ** 2;
      claimed += mse[area];
    });
  }
  // Each share has a standard error of about 0.005.
  for (const count of tenths) expect(Math.abs(count / sum(tenths) - 0.1)).toBeLessThan(0.016);
  expect(Math.abs(squares / claimed - 1)).toBeLessThan(0.1);
});
