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

/** The areas in the last of three rounds. Their earlier rates are those of other areas, moved toward their own. */
function overTime(model, areas) {
  const cells = inputOf(
    model,
    areas.flatMap((area) => [area, area, area]),
  );
  cells.sample.estimate = cells.sample.estimate.map((value, cell) => {
    const other = rate[(areas[Math.floor(cell / 3)] + 8 * (1 + (cell % 3))) % 40];
    return cell % 3 === 2 ? value : (value + other) / 2;
  });
  const rounds = {
    column: "year",
    names: ["1", "2", "3"],
    times: Float64Array.of(0, 1, 2),
    at: 2,
    cells,
    borrowed: [],
  };
  return { ...inputOf(model, areas), rounds };
}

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

// A model of the records has tests of its own, with a census.
const cases = [
  ...METHODS.filter((method) => method !== "temporal" && !modelOf(method).takes.includes("records")).map((method) => [
    method,
    "in one round",
    inputOf,
  ]),
  ...["temporal", "hierarchical"].map((method) => [method, "over time", overTime]),
];

test.each(cases)("%s %s fits to plain data, from which it predicts the same again", (method, _, inputOf) => {
  const model = modelOf(method);
  const input = inputOf(model, all);
  const parameters = model.fit(input, { seed: 1 });
  expect(model.predict(structuredClone(parameters), input).estimate).toEqual(model.predict(parameters, input).estimate);
});

test.each(cases.filter(([method]) => method !== "direct"))(
  "%s %s predicts an area that the fit never saw",
  (method, _, inputOf) => {
    const model = modelOf(method);
    const [whole, part] = [inputOf(model, all), inputOf(model, all.slice(0, 39))];
    const unseen = model.predict(model.fit(part, { seed: 1 }), whole);
    // The last area has no sample, so it adds nothing to a fit that does see it.
    const seen = model.predict(model.fit(whole, { seed: 1 }), whole);
    expect(unseen.estimate[39]).toBeCloseTo(seen.estimate[39], 5);
    expect(unseen.mse[39] / seen.mse[39]).toBeCloseTo(1, 3);
  },
);
