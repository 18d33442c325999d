import { clamp, sum, tabulate } from "../../../numerics/vectors.js";
import type { OrderedIndicator } from "../../../survey/indicators/indicator.js";
import { cellsAbout, spreadAt } from "../errors.js";
import { fromScale, lineOnScale } from "../scale.js";
import { type Conditional, type IndicatorPredictor, remembered, type UnitModel } from "./conditional.js";
import { type AreaUnits, totalOf } from "./unsampled.js";

const STEPS_IN_A_DEVIATION = 6;
/** The extra variance is rounded to one of this many steps. */
const WIDTHS = 16;
/** An expected value further than this many steps from the middle is put there, which bounds the work. */
const FURTHEST = 2000;

/** The distribution of a unit's transformed value over the lattice, from the point `first` on. */
interface Kernel {
  first: number;
  probabilities: Float64Array;
}

export function valueOnScale({ scale, centre, isNonNegative }: UnitModel, t: number): number {
  const value = fromScale(scale, t + centre);
  return isNonNegative ? Math.max(0, value) : value;
}

/**
 * A quantile or the Gini in an area of many units. The distribution of the area's values is worked out on a lattice,
 * and the indicator varies about its value there as the total of the units' influences does.
 */
export function orderedPredictor(model: UnitModel, indicator: OrderedIndicator): IndicatorPredictor {
  const step = Math.sqrt(model.errorVariance) / STEPS_IN_A_DEVIATION;
  const valueAt = remembered((point) => valueOnScale(model, point * step));
  const kernels = Array.from({ length: WIDTHS + 1 }, (_, width) =>
    remembered((point) => kernelAt(model, step, point, (width / WIDTHS) * model.mostExtraVariance)),
  );
  const pointOf = (t: number): number => clamp(t / step, -FURTHEST, FURTHEST);
  const { factor } = model.measure;
  return (units) => {
    const { bins, known } = units;
    const extra = bins.reduce(
      (total, bin) => total + bin.persons * Math.min(1, bin.extraVariance / model.mostExtraVariance),
      0,
    );
    const kernel = kernels[Math.round((WIDTHS * extra) / totalOf(bins, "persons"))];
    const knownPoints = known.values.map((value) => pointOf(lineOnScale(model.scale, value) - model.centre));
    const evaluate = (shift: number) => {
      const points = Float64Array.from(bins, (bin) => pointOf(bin.expected + shift));
      const persons = spreadOver(points, (k) => bins[k].persons);
      const squares = spreadOver(points, (k) => bins[k].squaredPersons);
      const { first, probabilities: weights } = mixture(
        persons,
        kernel,
        spreadOver(knownPoints, (k) => known.weights[k]),
      );
      const values = tabulate(weights.length, (k) => valueAt(first + k));
      const { value, influences } =
        indicator.share === undefined
          ? giniOf(indicator, values, weights, units)
          : quantileOf(indicator.share, weights, (place) => valueOnScale(model, (first + place) * step));
      const momentsAt = (point: number): number[] => influenceMoments(kernel(point), influences, first);
      return { value, points, squares, momentsAt };
    };
    return {
      bounds: indicator.range === "share" && model.isNonNegative ? [0, factor] : [-Infinity, Infinity],
      isMonotone: indicator.share !== undefined,
      at(shift): Conditional {
        const { value, squares, momentsAt } = evaluate(shift);
        let [variance, third] = [0, 0];
        squares.probabilities.forEach((weight, k) => {
          if (weight === 0) return;
          const moments = momentsAt(squares.first + k);
          variance += weight * moments[1];
          third += weight * moments[2];
        });
        const typicalPersons = totalOf(bins, "squaredPersons") / totalOf(bins, "persons");
        // A quantile's own skewness has a second part that about cancels this one.
        const skewness =
          indicator.share === undefined && variance > 0 ? Math.min(1, (typicalPersons * third) / variance ** 1.5) : 0;
        return { mean: factor * value, variance: factor * factor * variance, skewness };
      },
      slopes() {
        const { points, momentsAt } = evaluate(0);
        return points.map(
          (point, k) =>
            (factor * bins[k].persons * (momentsAt(Math.floor(point) + 1)[0] - momentsAt(Math.floor(point))[0])) / step,
        );
      },
    };
  };
}

/** Shares each weight between the two points of the lattice beside it. */
function spreadOver(points: Float64Array, weightOf: (k: number) => number): Kernel {
  let [first, last] = [Infinity, -Infinity];
  for (const point of points) {
    first = Math.min(first, Math.floor(point));
    last = Math.max(last, Math.floor(point) + 1);
  }
  const probabilities = new Float64Array(Math.max(0, last - first + 1));
  for (let k = 0; k < points.length; k++) {
    const lower = Math.floor(points[k]);
    probabilities[lower - first] += weightOf(k) * (1 - (points[k] - lower));
    probabilities[lower - first + 1] += weightOf(k) * (points[k] - lower);
  }
  return { first, probabilities };
}

function kernelAt({ errors, errorVariance }: UnitModel, step: number, point: number, extra: number): Kernel {
  // Sharing between neighbouring points adds step²/6 to the variance, once for the bins and once here.
  const variance = errorVariance * spreadAt(errors, point * step) + extra;
  const cells = cellsAbout(errors, point * step, Math.max(variance / 2, variance - (step * step) / 3));
  return spreadOver(
    cells.probabilities.map((_, k) => (cells.first + k * cells.step) / step),
    (k) => cells.probabilities[k],
  );
}

/** The weight at each point of the lattice, of the predicted units and the known ones. */
function mixture(expected: Kernel, kernel: (point: number) => Kernel, known: Kernel): Kernel {
  const parts: [Kernel, number][] = known.probabilities.length > 0 ? [[known, 1]] : [];
  expected.probabilities.forEach((weight, k) => {
    if (weight > 0) parts.push([kernel(expected.first + k), weight]);
  });
  const first = Math.min(...parts.map(([part]) => part.first));
  const probabilities = new Float64Array(
    Math.max(...parts.map(([part]) => part.first + part.probabilities.length)) - first,
  );
  for (const [part, weight] of parts) {
    const from = part.first - first;
    for (let k = 0; k < part.probabilities.length; k++) probabilities[from + k] += weight * part.probabilities[k];
  }
  return { first, probabilities };
}

interface Linearised {
  value: number;
  influences: Float64Array;
}

/** Each point's weight is taken as spread evenly over the step around it. */
function quantileOf(share: number, weights: Float64Array, valueAt: (place: number) => number): Linearised {
  const total = sum(weights);
  let [point, left] = [0, share * total];
  for (; point < weights.length - 1 && left > weights[point]; point++) left -= weights[point];
  const part = left / weights[point];
  const place = point - 0.5 + part;
  const rise = (valueAt(place + 0.5) - valueAt(place - 0.5)) / weights[point];
  return {
    value: valueAt(place),
    influences: weights.map((_, k) => rise * (share - (k < point ? 1 : k === point ? part : 0))),
  };
}

/** A finite population's Gini falls short of its distribution's: no unit differs from itself, and it is a ratio. */
function giniOf(gini: OrderedIndicator, values: Float64Array, weights: Float64Array, { bins }: AreaUnits): Linearised {
  const population = { values, weights };
  const influences = gini.influence(population);
  const total = sum(weights);
  let [amount, product] = [0, 0];
  for (let k = 0; k < values.length; k++) {
    amount += weights[k] * values[k];
    product += weights[k] * values[k] * influences[k];
  }
  const squares = totalOf(bins, "squaredPersons");
  return {
    value: gini.evaluate(population) * (1 - squares / total ** 2) - (squares * product) / (total * amount),
    influences,
  };
}

/** The mean, variance and third central moment of a unit's influence. */
function influenceMoments({ first, probabilities }: Kernel, influences: Float64Array, origin: number): number[] {
  let mean = 0;
  let second = 0;
  let third = 0;
  const last = influences.length - 1;
  for (let k = 0; k < probabilities.length; k++) {
    const at = first - origin + k;
    const influence = influences[Math.max(0, Math.min(at, last))];
    const term = probabilities[k] * influence;
    mean += term;
    second += term * influence;
    third += term * influence * influence;
  }
  return [mean, Math.max(0, second - mean * mean), third - mean * (3 * second - 2 * mean * mean)];
}
