/** The candidate that a mistyped name most likely meant, if any is close. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  const typed = name.toLowerCase().slice(0, 200);
  let best: string | undefined;
  let least = Math.max(2, Math.ceil(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase().slice(0, 200);
    const contained = Math.min(typed.length, known.length) >= 3 && (known.includes(typed) || typed.includes(known));
    const distance = Math.min(editDistance(typed, known), contained ? 2.5 : Infinity);
    if (distance < least && distance < Math.max(typed.length, known.length)) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

function editDistance(from: string, to: string): number {
  let previous = Array.from({ length: to.length + 1 }, (_, j) => j);
  for (let i = 1; i <= from.length; i++) {
    const current = [i];
    for (let j = 1; j <= to.length; j++) {
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1));
    }
    previous = current;
  }
  return previous[to.length];
}
