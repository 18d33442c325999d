// Writes the synthetic country of the poverty-mapping demo into demo/. No real person or place is in it.
// Run it with: npx tsx scripts/make-poverty-demo.ts
import { writeFileSync } from "node:fs";
import { createRandom } from "../src/numerics/random.js";

const [COLUMNS, ROWS] = [10, 8];
const LINE = 1100;
const [VILLAGES_SAMPLED, TAKE] = [150, 12];
const random = createRandom(16);

const chance = (logit: number): boolean => random.uniform() < 1 / (1 + Math.exp(-logit));
const write = (name: string, header: string, rows: readonly (readonly unknown[])[]): void =>
  writeFileSync(`demo/poverty-${name}.csv`, `${[header, ...rows.map((row) => row.join(","))].join("\n")}\n`);

/** The districts are hexagons on an oval island in the open ocean. Neighbours share their corners exactly. */
function outline(column: number, row: number): number[][] {
  const corners = [
    [1, 1],
    [0, 2],
    [-1, 1],
    [-1, -1],
    [0, -2],
    [1, -1],
    [1, 1],
  ];
  return corners.map(([dx, dy]) => {
    const [x, y] = [2 * column + (row % 2) + dx, 3 * row + dy];
    const wobble = [Math.sin(2.1 * x + 1.3 * y), Math.cos(1.7 * x - 2.3 * y)];
    return [-30 + 0.087 * x + 0.022 * wobble[0], 0.05 * y + 0.022 * wobble[1]].map((degrees) =>
      Number(degrees.toFixed(3)),
    );
  });
}

const [STARTS, ENDS] = [
  "Al Bar Cor Dun El Far Gal Hol Kes Lin".split(" "),
  "ba den fel gate mere ora vik wen".split(" "),
];
const districts = Array.from({ length: COLUMNS * ROWS }, (_, k) => ({
  column: k % COLUMNS,
  row: Math.floor(k / COLUMNS),
}))
  .filter(({ column, row }) => ((column + (row % 2) / 2 - 4.75) / 5.3) ** 2 + ((row - 3.5) / 4.3) ** 2 < 1)
  .map(({ column, row }) => ({
    name: STARTS[(column + 3 * row) % COLUMNS] + ENDS[row],
    province: `${row < ROWS / 2 ? "South" : "North"}-${column < COLUMNS / 2 ? "west" : "east"}`,
    outline: outline(column, row),
    // The island is richest about its port in the south-east.
    development: 1.3 - 0.27 * Math.hypot(column - 7, row - 2) + 0.35 * random.normal(),
    effect: 0.11 * random.normal(),
  }));

let villageCount = 0;
const villages = districts.flatMap((district) =>
  Array.from({ length: Math.round(6 * Math.exp(0.35 * district.development + 0.3 * random.normal())) + 2 }, () => {
    const village = ++villageCount;
    const level = district.development + 0.5 * random.normal();
    const effect = district.effect + 0.1 * random.normal();
    return Array.from({ length: 40 + random.below(41) }, () => {
      const means = level + random.normal();
      const persons = 1 + random.binomial(7, 1 / (1 + Math.exp(0.3 + 0.2 * means)));
      const schooling = [0, 6, 12][Number(chance(1 + means)) + Number(chance(means - 1))];
      const roof = chance(0.3 + 0.9 * means) ? "tile" : "thatch";
      // The errors have a longer upper tail than the normal's, as those of real incomes do.
      const error = 0.36 * random.normal() + (random.uniform() < 0.08 ? 0.6 * random.uniform() + 0.3 : 0);
      const log =
        7.1 + 0.045 * schooling + (roof === "tile" ? 0.28 : 0) - 0.07 * persons + 0.07 * level + effect + error;
      return { district: district.name, village, persons, schooling, roof, income: Math.round(Math.exp(log)) };
    });
  }),
);

function drawn<Item>(items: readonly Item[], count: number): Item[] {
  const keyed = items.map((item, place) => ({ item, place, key: random.uniform() }));
  return keyed
    .sort((a, b) => a.key - b.key)
    .slice(0, count)
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}

write(
  "survey",
  "district,village,weight,persons,schooling,roof,income",
  drawn(villages, VILLAGES_SAMPLED).flatMap((households) =>
    drawn(households, TAKE).map(({ district, village, persons, schooling, roof, income }) => {
      const weight = ((villages.length / VILLAGES_SAMPLED) * households.length) / TAKE;
      return [district, village, weight.toFixed(2), persons, schooling, roof, income];
    }),
  ),
);

// The census is grouped, as a database would hand it over.
const everyone = villages.flat();
const counts = new Map<string, number>();
for (const { district, village, persons, schooling, roof } of everyone) {
  const key = [district, village, persons, schooling, roof].join(",");
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
write("census", "district,village,persons,schooling,roof,households", [...counts]);
write(
  "districts",
  "district,province",
  districts.map(({ name, province }) => [name, province]),
);
write(
  "truth",
  "district,rate",
  districts.map(({ name }) => {
    const own = everyone.filter(({ district }) => district === name);
    const people = (households: typeof own): number => households.reduce((total, { persons }) => total + persons, 0);
    return [name, (people(own.filter(({ income }) => income < LINE)) / people(own)).toFixed(4)];
  }),
);
const features = districts.map(({ name, outline: ring }) => ({
  type: "Feature",
  properties: { district: name },
  geometry: { type: "Polygon", coordinates: [ring] },
}));
writeFileSync("demo/poverty-map.json", `${JSON.stringify({ type: "FeatureCollection", features })}\n`);
