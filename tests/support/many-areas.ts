import { createRandom } from "../../src/numerics/random.js";

/** A table of areas with estimates about 10, their standard errors and their populations. */
export function manyAreas(count: number): { area: string; y: number; se: number; people: number }[] {
  const random = createRandom(2);
  return Array.from({ length: count }, (_, i) => ({
    area: `T${i}`,
    y: Number((10 + 2 * random.normal()).toFixed(2)),
    se: 0.5 + (i % 10) / 10,
    people: 1000 + (i % 97) * 30,
  }));
}
