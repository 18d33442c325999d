// Made-up jobs for the fuzzer: small awkward tables, with options drawn without much regard to whether they go together.
import { createRandom, type Random } from "../../src/numerics/random.js";

type Row = Record<string, unknown>;

export interface Job {
  command: "estimate" | "decide";
  data: Row[];
  options: Record<string, unknown>;
}

const ODD_CELLS = [null, "", "NA", "n/a", 0, -1, 9998, 1e300, 1e-300, "12%", "1,234", "2,500-", "3.1 E", "Total", true];
const ODD_OPTIONS = [
  "",
  " ",
  "x",
  0,
  -1,
  0.5,
  1e300,
  NaN,
  Infinity,
  true,
  [],
  {},
  "1..",
  "a:b:c",
  ",",
  "20.000",
  "__proto__",
];
const ROUNDS = [
  [2019, 2020, 2023],
  ["2023-Q1", "2023-Q2", "2024-Q1", "2024-Q4"],
  ["2021/22", "2022/23"],
  ["2020-01-31", "2020-02-01", "2031-06-30"],
  ["before", "after"],
];

class Chance {
  readonly random: Random;
  constructor(seed: number, run: number) {
    this.random = createRandom(seed, run);
  }
  oneOf<T>(...values: readonly T[]): T {
    return values[this.random.below(values.length)];
  }
  sometimes(chance: number, options: Row): Row {
    return this.random.uniform() < chance ? options : {};
  }
}

/** A job depends only on the seed and its number, so that any one can be made again. */
export function randomJob(seed: number, run: number): Job {
  const chance = new Chance(seed, run);
  const rate = chance.oneOf(0.02, 0.3, 0.3, 0.97);
  const frame = frameOf(chance, rate);
  const { data, options, threshold } = chance.oneOf(areaTable, areaTable, records, census)(chance, frame, rate);
  const command = chance.oneOf("estimate", "decide", "decide");
  Object.assign(options, {
    ...chance.sometimes(0.93, { population: "people" }),
    ...chance.sometimes(0.2, { group: chance.oneOf("region", "region,parity") }),
    ...chance.sometimes(0.1, { level: chance.oneOf(50, 99.9) }),
    ...chance.sometimes(0.07, { effects: "mixture" }),
    ...chance.sometimes(0.07, { benchmark: chance.oneOf("direct", threshold) }),
    ...chance.sometimes(0.05, { defaults: "0.1" }),
    ...chance.sometimes(0.1, { keepCodes: true, keepTotals: true }),
    ...chance.sometimes(0.08, { neighbours: frame.map(({ area, next }) => ({ area, next })) }),
    ...(command === "decide" && decision(chance, threshold)),
  });
  const tables = [
    data,
    ...Object.values(options).filter((value) => Array.isArray(value) && typeof value[0] === "object"),
  ];
  for (let damage = chance.oneOf(0, 0, 0, 1, 1, 3); damage > 0; damage--)
    damageTable(chance, chance.oneOf(...tables) as Row[]);
  if (chance.random.uniform() < 0.1) options[chance.oneOf(...Object.keys(options))] = chance.oneOf(...ODD_OPTIONS);
  return { command, data, options };
}

function frameOf(chance: Chance, rate: number): Row[] {
  const [areas, typical] = [chance.oneOf(1, 2, 4, 6, 9, 9, 9, 14, 14, 25), chance.oneOf(2, 30, 30, 1e5)];
  return Array.from({ length: areas }, (_, i) => {
    const n = chance.random.uniform() < 0.1 ? 0 : 1 + chance.random.below(typical);
    return {
      area: `a${i}`,
      next: `a${(i + 1) % areas}`,
      region: `r${i % 3}`,
      parity: i % 2 ? "odd" : "even",
      n,
      units: Math.max(n, 12) + chance.oneOf(0, 1, 40, 1e7),
      people: chance.oneOf(0, 1, 50, 50, 1e6),
      x: chance.random.normal(),
      xSe: chance.oneOf(0, 0.1, 0.1, 0.3),
      truth: rate ** Math.exp(0.4 * chance.random.normal()),
    };
  });
}

interface Survey {
  data: Row[];
  options: Row;
  threshold: number;
}

function areaTable(chance: Chance, frame: readonly Row[], rate: number): Survey {
  const rounds = chance.random.uniform() < 0.35 ? chance.oneOf<readonly unknown[]>(...ROUNDS) : undefined;
  const data = (rounds ?? [undefined]).flatMap((round) =>
    frame.map((row) => {
      const n = Number(row.n);
      const count = chance.random.binomial(n, Number(row.truth));
      const se = chance.oneOf(0.05, 0.05, 0.05, 0.2, 1e-7, 0);
      const y = n > 0 ? count / n : null;
      const limits = y === null ? {} : { low: y - 2 * se, high: y + 2 * se };
      return { ...row, round, count, y, se, low: null, high: null, ...limits, moe: 1 + se * n, totalMoe: se * n };
    }),
  );
  const options = {
    area: chance.oneOf("area", "area", "region,area"),
    ...chance.oneOf<Row>(
      { count: "count", size: "n" },
      { count: "count", size: "n", units: "units" },
      { estimate: "y", se: "se", ...chance.sometimes(0.3, { size: "n", units: "units" }) },
      { estimate: "y", lower: "low", upper: "high", moeLevel: 95 },
      { estimate: "count", moe: "moe", moeLevel: 90, denominator: "n", denominatorMoe: "totalMoe" },
    ),
    ...chance.oneOf<Row>({}, {}, { covariates: "x" }, { covariates: "x:xSe" }, { covariates: "x,parity" }),
    ...chance.sometimes(0.25, { method: chance.oneOf("hierarchical", "fay-herriot", "temporal") }),
    ...chance.sometimes(0.1, { where: chance.oneOf("x>=-1", "n=1..1000", "x<-9") }),
    ...(rounds && { period: "round", ...chance.sometimes(0.3, { at: String(chance.oneOf(...rounds)) }) }),
  };
  return { data, options, threshold: rate };
}

function households(chance: Chance, frame: readonly Row[], most: (row: Row) => number): Row[] {
  const floor = chance.oneOf(0, 0, 0, 0, 0, 60);
  return frame.flatMap((row) =>
    Array.from({ length: most(row) }, (_, i) => {
      const rooms = 1 + chance.random.below(5);
      const income = 100 * Math.exp(0.2 * (rooms - 3) - Number(row.truth) + 0.5 * chance.random.normal());
      return {
        area: row.area,
        village: `${row.area}-${i % 3}`,
        round: 2020 + chance.random.below(2),
        rooms,
        roof: chance.oneOf("tin", "tile"),
        members: chance.oneOf(1, 4),
        w: chance.oneOf(1, 3, 30),
        line: 70,
        answer: chance.oneOf("yes", "mostly", "no"),
        income: Math.round(income - floor),
      };
    }),
  );
}

function indicator(chance: Chance): { options: Row; threshold: number } {
  const below = chance.oneOf<unknown>(70, 70, "60%median", "line", 0, 1e9);
  return chance.oneOf(
    { options: {}, threshold: 80 },
    { options: { below }, threshold: 0.3 },
    { options: { below, indicator: chance.oneOf("gap", "severity") }, threshold: 0.05 },
    { options: { indicator: "gini" }, threshold: 0.3 },
    { options: { indicator: chance.oneOf("median", "quantile:0.1", "quantile:0.999", "total") }, threshold: 80 },
    { options: { below, indicator: "rate,gini" }, threshold: 0.3 },
  );
}

function records(chance: Chance, frame: Row[]): Survey {
  const data = households(chance, frame, (row) => Math.min(Number(row.n), 12));
  const { options, threshold } = chance.oneOf(
    indicator(chance),
    indicator(chance),
    { options: { value: "answer", equals: ["yes", "mostly"] }, threshold: 0.6 },
    { options: { indicator: "ratio", denominator: "members" }, threshold: 40 },
  );
  const villages = [...new Set(data.map(({ village }) => String(village)))];
  const lookup = villages.map((village) => ({ village, district: village.split("-")[0] }));
  const rest = {
    ...chance.sometimes(0.5, { weight: "w" }),
    ...chance.sometimes(0.5, { cluster: "village" }),
    ...chance.sometimes(0.2, { persons: "members" }),
    ...chance.sometimes(0.3, { units: "units" }),
    ...chance.sometimes(0.15, { period: "round" }),
    ...chance.sometimes(0.15, { lookup, lookupBy: "village", area: "district", frameArea: "area" }),
    ...chance.oneOf<Row>({}, {}, { covariates: "x" }, { covariates: "x:xSe" }),
  };
  return { data, options: { area: "area", value: "income", frame, ...options, ...rest }, threshold };
}

function census(chance: Chance, frame: Row[]): Survey {
  const data = households(chance, frame, (row) => Math.min(Number(row.n), 12));
  const everyone = households(chance, frame, () => chance.oneOf(12, 13, 60));
  const { options, threshold } = indicator(chance);
  const rest = {
    covariates: chance.oneOf("rooms", "rooms,roof", "roof"),
    ...chance.sometimes(0.4, { weight: "w" }),
    ...chance.sometimes(0.4, { cluster: "village" }),
    ...chance.sometimes(0.2, { persons: "members" }),
    ...chance.sometimes(0.2, { censusCount: "w" }),
    ...chance.sometimes(0.3, { method: "nested-error" }),
    ...chance.sometimes(0.3, { transform: chance.oneOf("log", "none", "box-cox") }),
    ...chance.sometimes(0.2, { shift: chance.oneOf(0, 100, 1e9) }),
  };
  return { data, options: { area: "area", value: "income", frame, census: everyone, ...options, ...rest }, threshold };
}

function decision(chance: Chance, threshold: number): Row {
  const budget = {
    budget: chance.oneOf<unknown>(0, 0.5, "20m", "$1,000", 300),
    ...chance.oneOf<Row>({}, { costPerPerson: chance.oneOf(0.01, 250) }, { unitCost: 3 }),
    ...chance.sometimes(0.3, { minAward: chance.oneOf(1, 100) }),
    ...chance.sometimes(0.3, { maxAward: chance.oneOf(0.1, 100, 1e4) }),
    ...chance.sometimes(0.2, { roundTo: chance.oneOf(0.01, 50) }),
    ...chance.sometimes(0.15, { provision: chance.oneOf("optimal", "equal", "proportional") }),
  };
  const line = {
    threshold: chance.oneOf(threshold, threshold, threshold, 0, 1),
    penalty: chance.oneOf<unknown>(1e-6, 10, "5-20", [5, 20], 1e6),
    ...chance.sometimes(0.3, { loss: chance.oneOf("linear", "constant") }),
    ...chance.sometimes(0.3, { rule: chance.oneOf("policy", "posterior", "hedged", "plug-in") }),
    ...chance.sometimes(0.1, { resurvey: 30 }),
  };
  const isTop = chance.random.uniform() < 0.2;
  return {
    ...(isTop ? { top: chance.oneOf(1, 2, 9) } : line),
    ...chance.sometimes(0.3, { direction: "below" }),
    ...chance.sometimes(isTop ? 0.1 : 0.5, budget),
  };
}

function damageTable(chance: Chance, rows: Row[]): void {
  if (rows.length === 0) return;
  const at = chance.random.below(rows.length);
  const column = chance.oneOf(...Object.keys(rows[at]));
  const cell = chance.oneOf(...ODD_CELLS);
  const kind = chance.random.below(8);
  if (kind === 0) rows.splice(at, 1);
  else if (kind === 1) rows.push({ ...rows[at] });
  else if (kind === 2) for (const row of rows) row[column] = cell;
  else rows[at][column] = cell;
}
