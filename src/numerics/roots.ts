type Curve = (x: number) => number;

/**
 * The root of `f` between two points where it has opposite signs, by Chandrupatla's (1997) method: inverse
 * quadratic interpolation where that is safe, else bisection. It cannot leave the bracket or fail to converge.
 */
export function findRoot(
  f: Curve,
  from: number,
  to: number,
  tolerance = 1e-13,
  atFrom = f(from),
  atTo = f(to),
): number {
  let [a, fa, b, fb] = [from, atFrom, to, atTo];
  if (fa === 0) return a;
  if (fb === 0) return b;
  let share = Number.isFinite(fa - fb) ? Math.min(0.99, Math.max(0.01, fa / (fa - fb))) : 0.5;
  for (let iteration = 0; iteration < 200; iteration++) {
    const x = a + share * (b - a);
    const fx = f(x);
    if (fx === 0) return x;
    let c = a;
    let fc = fa;
    if (fx > 0 !== fa > 0) {
      c = b;
      fc = fb;
      b = a;
      fb = fa;
    }
    a = x;
    fa = fx;
    const least = (tolerance + 4e-16 * Math.abs(a)) / Math.abs(b - a);
    if (least > 0.5) break;
    const xi = (a - b) / (c - b);
    const phi = (fa - fb) / (fc - fb);
    const smooth = phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi;
    share = smooth
      ? (fa / (fb - fa)) * (fc / (fb - fc)) + ((c - a) / (b - a)) * (fa / (fc - fa)) * (fb / (fc - fb))
      : 0.5;
    share = Math.min(1 - least, Math.max(least, share));
  }
  return Math.abs(fa) < Math.abs(fb) ? a : b;
}

/** The root of an increasing `f`, bracketed by doubling steps from a guess; ±Infinity if there is none in reach. */
export function findRootNear(f: Curve, guess: number, firstStep: number, tolerance = 1e-12 * firstStep): number {
  let near = guess;
  let atNear = f(near);
  if (atNear === 0) return near;
  let step = atNear > 0 ? -firstStep : firstStep;
  for (let doubling = 0; doubling < 64; doubling++, step *= 2) {
    const far = near + step;
    const atFar = f(far);
    if (atFar === 0 || atFar > 0 !== atNear > 0) return findRoot(f, near, far, tolerance, atNear, atFar);
    near = far;
    atNear = atFar;
  }
  return step * Infinity;
}

/** The root of an increasing `f` that is costly and nearly straight, by secant steps. If they fail, it is bracketed. */
export function findRootBySecant(f: Curve, guess: number, firstStep: number): number {
  let last = guess;
  let atLast = f(guess);
  let x = atLast > 0 ? guess - firstStep : guess + firstStep;
  for (let iteration = 0; iteration < 6; iteration++) {
    const atX = f(x);
    const slope = (atX - atLast) / (x - last);
    const step = -atX / slope;
    if (!(slope > 0 && Math.abs(step) < 30 * firstStep)) break;
    // The error that is left is about the product of the last two steps, over the scale on which f bends.
    if (Math.abs(step * (x - last)) < 1e-3 * firstStep * firstStep) return x + step;
    last = x;
    atLast = atX;
    x += step;
  }
  return findRootNear(f, guess, firstStep, 1e-6 * firstStep);
}

/** The minimiser of a function with one local minimum in an interval, by golden-section search. */
export function findMinimum(f: Curve, from: number, to: number, sections = 40): number {
  const golden = (Math.sqrt(5) - 1) / 2;
  let [low, high] = [from, to];
  let left = high - golden * (high - low);
  let right = low + golden * (high - low);
  let atLeft = f(left);
  let atRight = f(right);
  for (let section = 0; section < sections; section++) {
    if (atLeft <= atRight) {
      [high, right, atRight] = [right, left, atLeft];
      left = high - golden * (high - low);
      atLeft = f(left);
    } else {
      [low, left, atLeft] = [left, right, atRight];
      right = low + golden * (high - low);
      atRight = f(right);
    }
  }
  return atLeft <= atRight ? left : right;
}
