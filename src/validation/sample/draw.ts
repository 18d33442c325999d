import type { Random } from "../../numerics/random.js";

/** Draws `count` of the items at random, and returns them in random order. */
export function sampleWithoutReplacement(items: readonly number[], count: number, random: Random): number[] {
  const pool = [...items];
  for (let i = 0; i < count; i++) {
    const other = i + random.below(pool.length - i);
    [pool[i], pool[other]] = [pool[other], pool[i]];
  }
  return pool.slice(0, count);
}

/** All the areas, ordered so that the first n are a stratified random sample: one from each group, then in proportion. */
export function stratifiedOrder(groups: readonly (readonly number[])[], random: Random): number[] {
  return groups
    .flatMap((areas) => {
      const start = random.uniform();
      return sampleWithoutReplacement(areas, areas.length, random).map((area, rank) => ({
        area,
        turn: rank === 0 ? start - 1 : (rank + start) / areas.length,
      }));
    })
    .sort((a, b) => a.turn - b.turn)
    .map(({ area }) => area);
}
