import { createRandom } from "../../src/numerics/random.js";

/** Rates in percent that rise with the covariate, with an earlier survey and one threshold and penalty for each area. */
export function country(areas = 24, size = (i: number) => 60 + 9 * i) {
  const random = createRandom(5);
  return Array.from({ length: areas }, (_, i) => {
    const x = random.normal();
    const truth = Math.round(100 * (18 + 4 * x + 2 * random.normal())) / 100;
    return {
      area: `A${String(i).padStart(2, "0")}`,
      truth,
      n: size(i),
      people: 1 + (i % 5),
      x,
      earlier: truth + random.normal(),
      earlierSe: 1 + (i % 3) / 2,
      line: 19 + (i % 3),
      stake: 4 + (i % 4),
      price: 2 + (i % 7),
    };
  });
}

export const judged = { percent: true, threshold: 20, penalty: 10, population: "people" } as const;

export function total<Row>(rows: readonly Row[], of: (row: Row) => number | null | undefined) {
  return rows.reduce((sum, row) => sum + (of(row) ?? NaN), 0);
}
