// Countries and surveys drawn from each model's own assumptions, for bench/mse-study.ts.
import { composite } from "../src/models/area/composite/model.js";
import { fayHerriot } from "../src/models/area/fay-herriot/model.js";
import { logitModel } from "../src/models/area/logit/model.js";
import { nonparametric } from "../src/models/area/nonparametric/model.js";
import { spatial } from "../src/models/area/spatial/model.js";
import { designOf } from "../src/models/design.js";
import type { Model, ModelInput, ModelSettings } from "../src/models/model.js";
import type { Random } from "../src/numerics/random.js";
import { sum, tabulate } from "../src/numerics/vectors.js";
import { links, logistic } from "../src/predictive/links.js";
import type { LinkName } from "../src/predictive/predictive.js";
import type { Sample } from "../src/survey/direct/sample.js";
import { pooledRateVariance } from "../src/survey/direct/variances.js";
import { autoregressive, lattice } from "./maps.js";

export interface World {
  truth: Float64Array;
  input: ModelInput;
}

export interface Scenario {
  name: string;
  model: Model;
  settings?: Partial<ModelSettings>;
  /** Slow to fit, so it gets fewer replications. */
  costly?: boolean;
  draw(areas: number, random: Random): World;
}

/** From 10 to 100, evenly on the log scale and unrelated to an area's place on the map. */
const sizesOf = (areas: number): Float64Array =>
  tabulate(areas, (area) => Math.round(10 ** (1 + ((area * 0.618) % 1))));
const normals = (areas: number, random: Random): Float64Array => tabulate(areas, random.normal);

/** With 30 as the unit variance and effects of variance 1, shrinkage runs from 0.23 to 0.75. */
function normalSample(truth: Float64Array, random: Random, unitVariance = 30): Sample {
  const size = sizesOf(truth.length);
  const variance = size.map((n) => unitVariance / n);
  const estimate = truth.map((value, area) => value + Math.sqrt(variance[area]) * random.normal());
  return { estimate, variance, size, rateScale: undefined, binomial: false };
}

function countSample(truth: Float64Array, random: Random): Sample {
  const size = sizesOf(truth.length);
  const count = truth.map((rate, area) => random.binomial(size[area], rate));
  const national = sum(count) / sum(size);
  const variance = size.map((n) => pooledRateVariance(national * (1 - national), n));
  return { estimate: count.map((yes, area) => yes / size[area]), variance, size, rateScale: 1, binomial: true };
}

function alone(effect: (random: Random) => number, survey = normalSample): Scenario["draw"] {
  return (areas, random) => {
    const truth = tabulate(areas, () => effect(random));
    return { truth, input: { sample: survey(truth, random), design: designOf(areas) } };
  };
}

function regression(
  effects: Float64Array,
  random: Random,
  value = (x: number): number => x,
  survey = normalSample,
): World {
  const numbers = normals(effects.length, random);
  const truth = effects.map((u, area) => value(numbers[area] + u));
  return { truth, input: { sample: survey(truth, random), design: designOf(truth.length, [{ name: "x", numbers }]) } };
}

/** Normal on the link's scale. The variances are given on the data's scale, as a user would give them. */
function onScale(link: LinkName, centre: number, sd: number): Scenario["draw"] {
  const { inverse } = links[link];
  const slope = {
    log: (y: number) => y,
    logit: (y: number) => y * (1 - y),
    arcsine: (y: number) => 2 * Math.sqrt(y * (1 - y)),
  }[link];
  return (areas, random) => {
    const survey = (latent: Float64Array): Sample => normalSample(latent, random, 30 * sd * sd);
    const { truth, input } = regression(normals(areas, random), random, (x) => centre + sd * x, survey);
    const estimate = input.sample.estimate.map(inverse);
    const variance = input.sample.variance.map((v, area) => v * slope(estimate[area]) ** 2);
    const sample = { estimate, variance, size: undefined, rateScale: link === "log" ? undefined : 1, binomial: false };
    return { truth: truth.map(inverse), input: { ...input, sample } };
  };
}

/** The auxiliary has the same spread as the target, and a tenth of its sampling variance. */
export function withAuxiliary(correlation: number): Scenario["draw"] {
  return (areas, random) => {
    const { truth, input } = alone(random.normal)(areas, random);
    const other = truth.map((value) => correlation * value + Math.sqrt(1 - correlation ** 2) * random.normal());
    return { truth, input: { ...input, companions: { samples: [normalSample(other, random, 3)], auxiliaries: 1 } } };
  };
}

const linear: Scenario["draw"] = (areas, random) => regression(normals(areas, random), random);
const twoGroups = (random: Random): number => (random.uniform() < 0.3 ? 3 : 0) + 0.5 * random.normal();
const mapped: Scenario["draw"] = (areas, random) => {
  const neighbours = lattice(areas);
  const { truth, input } = regression(autoregressive(neighbours, 0.6, normals(areas, random)), random);
  return { truth, input: { ...input, neighbours } };
};

export const scenarios: Scenario[] = [
  { name: "Composite", model: composite, draw: alone((random) => random.normal()) },
  {
    name: "Composite, counts",
    model: composite,
    draw: alone((random) => logistic(0.4 * random.normal() - 1), countSample),
  },
  { name: "Composite, bivariate", model: composite, draw: withAuxiliary(0.7) },
  { name: "Fay–Herriot, default fit", model: fayHerriot, draw: linear },
  ...fayHerriot.fits.map((fit) => ({
    name: `Fay–Herriot, ${fit}`,
    model: fayHerriot,
    settings: { fit },
    draw: linear,
  })),
  { name: "Fay–Herriot, log", model: fayHerriot, settings: { transform: "log" }, draw: onScale("log", 3, 0.25) },
  { name: "Fay–Herriot, logit", model: fayHerriot, settings: { transform: "logit" }, draw: onScale("logit", -1, 0.4) },
  {
    name: "Fay–Herriot, arcsine",
    model: fayHerriot,
    settings: { transform: "arcsine" },
    draw: onScale("arcsine", 0.7, 0.07),
  },
  {
    name: "Logit",
    model: logitModel,
    costly: true,
    draw: (areas, random) => regression(normals(areas, random), random, (x) => logistic(0.4 * x - 1), countSample),
  },
  { name: "Spatial, default fit", model: spatial, costly: true, draw: mapped },
  { name: "Nonparametric, two groups", model: nonparametric, costly: true, draw: alone(twoGroups) },
  {
    name: "Nonparametric, skewed",
    model: nonparametric,
    costly: true,
    draw: alone((random) => Math.exp(0.8 * random.normal())),
  },
  {
    name: "Nonparametric, counts",
    model: nonparametric,
    costly: true,
    draw: alone((random) => logistic(0.55 * twoGroups(random) - 2), countSample),
  },
];
