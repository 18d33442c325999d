import { estimate } from "../../src/index.js";
import { createRandom } from "../../src/numerics/random.js";

const REGIONS = ["North", "Coast", "Hills"];

/** Twelve districts in three regions, with a rate in percent. */
export function districtRows() {
  const random = createRandom(3);
  return Array.from({ length: 12 }, (_, i) => ({
    region: REGIONS[i >> 2],
    district: `D${i + 1}`,
    rate: 10 + random.below(300) / 10,
    se: 2 + random.below(20) / 10,
    people: 20_000 + random.below(80_000),
  }));
}

/** Eight respondents in each of the 36 villages of those districts. */
export function peopleRows() {
  const random = createRandom(4);
  return districtRows().flatMap(({ region, district }, d) =>
    Array.from({ length: 24 }, (_, i) => ({
      region,
      district,
      village: 3 * d + (i % 3) + 1,
      weight: 50 + random.below(100),
      age: 5 + random.below(80),
      poor: Number(random.uniform() < 0.3),
      height: 140 + random.below(50),
    })),
  );
}

export const ofTable = (rows, options = {}) =>
  estimate(rows, { area: "district", estimate: "rate", se: "se", percent: true, method: "direct", ...options });

export const ofRecords = (rows, options = {}) =>
  estimate(rows, {
    area: "district",
    value: "poor",
    weight: "weight",
    cluster: "village",
    method: "direct",
    ...options,
  });

export const figures = ({ areas }) => areas.map(({ area, direct, directSe }) => [area, direct, directSe]);

export const without = (rows, ...names) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => !names.includes(name))));

export const messageOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;
