import { symmetricEigen } from "./dense.js";
import { clamp } from "./vectors.js";

export type Point = readonly [number, number];

export interface Maximum {
  point: Point;
  height: number;
}

const DIFFERENCE = 5e-4;
const LONGEST_STEP = 2;

/**
 * A local maximum within a box, by Newton's method on finite differences. The function must be smooth on a scale of
 * about 1, and defined a little beyond the box. No step descends; a variable that presses on a bound is held there.
 */
export function maximiseInBox(f: (x: number, y: number) => number, from: Point, low: Point, high: Point): Maximum {
  let point = from;
  let height = f(...point);
  const moved = (step: Point, share: number): Point => [
    clamp(point[0] + share * step[0], low[0], high[0]),
    clamp(point[1] + share * step[1], low[1], high[1]),
  ];
  for (let iteration = 0; iteration < 100; iteration++) {
    const { gradient, hessian } = derivatives(f, point, height);
    for (const k of [0, 1]) {
      if (point[k] !== (gradient[k] < 0 ? low[k] : high[k])) continue;
      gradient[k] = 0;
      hessian[1] = 0;
      hessian[2] = 0;
    }
    const step = newtonStep(gradient, hessian);
    const length = Math.hypot(...step);
    if (!(length > 1e-7)) break;
    let share = 1;
    let reached = f(...moved(step, share));
    // This close to the maximum, rounding hides the gain in height, so the last step is taken without seeing one.
    if (length < 3e-4 && reached > height - 1e-8) return { point: moved(step, 1), height: reached };
    while (!(reached > height) && share > 1e-4) {
      share /= 3;
      reached = f(...moved(step, share));
    }
    if (!(reached > height)) break;
    const gain = reached - height;
    [point, height] = [moved(step, share), reached];
    if (gain < 1e-11) break;
  }
  return { point, height };
}

function derivatives(
  f: (x: number, y: number) => number,
  [x, y]: Point,
  centre: number,
): { gradient: number[]; hessian: Float64Array } {
  const h = DIFFERENCE;
  const [west, east, south, north, corner] = [f(x - h, y), f(x + h, y), f(x, y - h), f(x, y + h), f(x + h, y + h)];
  const cross = corner - east - north + centre;
  return {
    gradient: [(east - west) / (2 * h), (north - south) / (2 * h)],
    hessian: Float64Array.of(east - 2 * centre + west, cross, cross, north - 2 * centre + south).map(
      (difference) => difference / (h * h),
    ),
  };
}

/** Curvatures are taken by their size, so the step goes uphill even where the surface is not concave. */
export function newtonStep(gradient: readonly number[], hessian: Float64Array): Point {
  const { values, vectors } = symmetricEigen(hessian, 2);
  const [first, second] = [0, 1].map((k) => {
    const slope = vectors[k] * gradient[0] + vectors[2 + k] * gradient[1];
    return clamp(slope / Math.abs(values[k]) || 0, -LONGEST_STEP, LONGEST_STEP);
  });
  return [vectors[0] * first + vectors[1] * second, vectors[2] * first + vectors[3] * second];
}
