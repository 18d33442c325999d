import { expect, test } from "vitest";
import { neighboursFromPairs } from "../../src/models/area/spatial/neighbours.js";
import { designOf } from "../../src/models/design.js";
import { METHODS, modelOf } from "../../src/models/models.js";
import { createRandom } from "../../src/numerics/random.js";
import { tabulate } from "../../src/numerics/vectors.js";

const random = createRandom(3);
const x = tabulate(40, () => 1e6 + random.normal());
const size = tabulate(40, (area) => (area % 8 === 7 ? 0 : 20 + area));
const rate = size.map((n, area) => random.binomial(n, 0.3 + 0.07 * (x[area] - 1e6) + 0.05 * random.normal()) / n);

function inputOf(model, areas) {
  const pick = (values) => Float64Array.from(areas, (area) => values[area]);
  const n = pick(size);
  return {
    sample: {
      estimate: pick(rate),
      variance: n.map((m) => (m ? 0.21 / m : NaN)),
      size: n,
      rateScale: 1,
      binomial: true,
    },
    design: designOf(areas.length, model.takes.includes("covariates") ? [{ name: "x", numbers: pick(x) }] : []),
    // Areas 32 and above are islands, so leaving them out changes no other area's neighbours.
    neighbours: neighboursFromPairs(
      areas.length,
      [...Array(31).keys()],
      [...Array(31).keys()].map((area) => area + 1),
    ),
  };
}

const all = [...size.keys()];

test.each(METHODS)("%s fits to plain data, from which it predicts the same again", (method) => {
  const model = modelOf(method);
  const input = inputOf(model, all);
  const parameters = model.fit(input, { seed: 1 });
  expect(model.predict(structuredClone(parameters), input).estimate).toEqual(model.predict(parameters, input).estimate);
});

test.each(METHODS.filter((method) => method !== "direct"))("%s predicts an area that the fit never saw", (method) => {
  const model = modelOf(method);
  const [whole, part] = [inputOf(model, all), inputOf(model, all.slice(0, 39))];
  const unseen = model.predict(model.fit(part, { seed: 1 }), whole);
  // The last area has no sample, so it adds nothing to a fit that does see it.
  const seen = model.predict(model.fit(whole, { seed: 1 }), whole);
  expect(unseen.estimate[39]).toBeCloseTo(seen.estimate[39], 5);
  expect(unseen.mse[39] / seen.mse[39]).toBeCloseTo(1, 3);
});
