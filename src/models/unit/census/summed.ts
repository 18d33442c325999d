import { clamp, sum } from "../../../numerics/vectors.js";
import type { SummedIndicator } from "../../../survey/indicators/indicator.js";
import { cellsAbout, spreadAt } from "../errors.js";
import { fromScale, lineOnScale } from "../scale.js";
import { cubic, type IndicatorPredictor, remembered, type UnitModel } from "./conditional.js";
import { type Bin, totalOf } from "./unsampled.js";

const STEPS_IN_A_DEVIATION = 12;

/**
 * An indicator that is a sum over units has the sum of their expectations, so it needs no simulation. A unit's moments
 * are tabulated once against its expected value, with no extra variance and with the most, and interpolated.
 */
export function summedPredictor(model: UnitModel, indicator: SummedIndicator): IndicatorPredictor {
  const { measure, errorVariance, mostExtraVariance } = model;
  const { below, above, factor } = measure;
  const step = Math.sqrt(errorVariance) / STEPS_IN_A_DEVIATION;
  const table = remembered((k) => {
    const variance = errorVariance * spreadAt(model.errors, k * step);
    const [plain, widest] = [0, mostExtraVariance].map((extra) =>
      unitMoments(model, indicator, k * step, variance + extra),
    );
    return Float64Array.of(...plain, ...widest.map((moment, j) => moment - plain[j]));
  });
  const isNeverNegative = model.scale.power !== 1 && model.scale.shift <= 0;
  const moments = new Float64Array(3);
  const lookUp = (bin: Bin, shift: number): Float64Array => {
    const place = (bin.expected + shift) / step;
    const k = Math.floor(place);
    const a = table(k - 1);
    const b = table(k);
    const c = table(k + 1);
    const d = table(k + 2);
    const extra = Math.min(1, bin.extraVariance / mostExtraVariance);
    for (let j = 0; j < 3; j++)
      moments[j] = cubic(
        a[j] + extra * a[j + 3],
        b[j] + extra * b[j + 3],
        c[j] + extra * c[j + 3],
        d[j] + extra * d[j + 3],
        place - k,
      );
    return moments;
  };
  return ({ bins, known, denominator }) => {
    const persons = totalOf(bins, "persons");
    const units = totalOf(bins, "units");
    const knownSum = sum(known.values.map((value, k) => known.weights[k] * indicator.unitValue(value, below, above)));
    const multiple = factor / { weight: persons + sum(known.weights), denominator, none: 1 }[indicator.divisor];
    const isShare = indicator.povertyOrder !== undefined;
    const areAlike = Math.abs(totalOf(bins, "squaredPersons") * units - persons * persons) < 1e-9 * persons * persons;
    const isCount = indicator.povertyOrder === 0 && areAlike && Math.abs(units - Math.round(units)) < 1e-6;
    const bounds: [number, number] = isShare
      ? [knownSum * multiple, (knownSum + persons) * multiple]
      : [isNeverNegative && multiple > 0 ? knownSum * multiple : -Infinity, Infinity];
    return {
      bounds,
      trials: isCount ? Math.round(units) : undefined,
      isMonotone: !(Number.isFinite(below) && Number.isFinite(above)),
      at(shift) {
        let total = knownSum;
        let variance = 0;
        let third = 0;
        for (const bin of bins) {
          const unit = lookUp(bin, shift);
          total += bin.persons * unit[0];
          variance += bin.squaredPersons * Math.max(0, unit[1]);
          third += ((bin.squaredPersons * bin.squaredPersons) / bin.persons) * unit[2];
        }
        const skewness = variance > 0 ? third / variance ** 1.5 : 0;
        return {
          mean: clamp(total * multiple, bounds[0], bounds[1]),
          variance: variance * multiple * multiple,
          skewness,
        };
      },
      slopes: () =>
        Float64Array.from(
          bins,
          (bin) => (multiple * bin.persons * (lookUp(bin, step)[0] - lookUp(bin, -step)[0])) / (2 * step),
        ),
    };
  };
}

/** The mean, variance and third central moment of what one unit adds to the sum. */
function unitMoments(model: UnitModel, { unitValue }: SummedIndicator, expected: number, variance: number): number[] {
  const { scale, centre, measure } = model;
  const { below, above } = measure;
  const lines = [above, below].filter(Number.isFinite).map((line) => lineOnScale(scale, line) - centre);
  const { first, step, probabilities } = cellsAbout(model.errors, expected, variance);
  const termAt = (t: number): number => unitValue(fromScale(scale, t + centre), below, above);
  const origin = termAt(expected);
  let [mean, second, third] = [0, 0, 0];
  const add = (t: number, probability: number): void => {
    const gap = termAt(t) - origin;
    mean += probability * gap;
    second += probability * gap * gap;
    third += probability * gap * gap * gap;
  };
  for (let k = 0; k < probabilities.length; k++) {
    let from = first + (k - 0.5) * step;
    const to = from + step;
    // A cell that holds a line is cut there, since the term jumps or bends at it.
    for (const line of lines) {
      if (!(line > from && line < to)) continue;
      add((from + line) / 2, (probabilities[k] * (line - from)) / step);
      from = line;
    }
    add((from + to) / 2, (probabilities[k] * (to - from)) / step);
  }
  return [origin + mean, second - mean * mean, third - mean * (3 * second - 2 * mean * mean)];
}
