// What earlier rounds, covariates' standard errors and a mixture of effects gain. Prints tables of docs/accuracy.md.
//   npx tsx bench/borrowing.ts [rounds] [noisy] [apart] [--samples N]
import { parseArgs } from "node:util";
import { type AreaEstimate, type EstimateOptions, estimate } from "../src/index.js";
import { createRandom, type Random } from "../src/numerics/random.js";
import { logistic } from "../src/predictive/links.js";
import { printTable } from "./measure.js";
import { COLUMNS, drawPanel } from "./panels.js";

const { values, positionals } = parseArgs({
  options: { samples: { type: "string", default: "100" } },
  allowPositionals: true,
});
const SAMPLES = Number(values.samples);

/** The errors of estimates and of their 95% intervals. */
class Score {
  private readonly totals = { count: 0, squared: 0, covered: 0, interval: 0 };

  add(truth: number, ...figures: (number | null | undefined)[]): void {
    const [value, lower, upper] = figures.map((figure) => figure ?? NaN);
    const miss = Math.max(0, lower - truth, truth - upper);
    this.totals.count++;
    this.totals.squared += (value - truth) ** 2;
    this.totals.covered += Number(miss === 0);
    this.totals.interval += upper - lower + 40 * miss;
  }

  addArea(truth: number, { estimate, lower, upper }: AreaEstimate): void {
    this.add(truth, estimate, lower, upper);
  }

  get coverage(): string {
    return ((100 * this.totals.covered) / this.totals.count).toFixed(1);
  }

  errorOver(other: Score): string {
    return Math.sqrt(this.totals.squared / other.totals.squared).toFixed(2);
  }

  intervalScoreOver(other: Score): string {
    return (this.totals.interval / other.totals.interval).toFixed(2);
  }
}

const streams = (): Random[] => Array.from({ length: SAMPLES }, (_, sample) => createRandom(1, sample));

function rounds(): void {
  const cases = [
    ["Means", "mean", "temporal", "fay-herriot"],
    ["Means", "mean", "hierarchical", "hierarchical"],
    ["Rates", "rate", "hierarchical", "hierarchical"],
  ] as const;
  const table = cases.map(([name, kind, method, ofOneRound]) => {
    const [level, change, alone] = [new Score(), new Score(), new Score()];
    for (const random of streams()) {
      const rows = drawPanel(kind, 60, 5, random);
      const [before, last] = [2018, 2019].map((year) => rows.filter((row) => row.year === year));
      estimate(rows, { ...COLUMNS[kind], period: "year", method }).areas.forEach((row, area) => {
        level.addArea(last[area].truth, row);
        change.add(last[area].truth - before[area].truth, row.change, row.changeLower, row.changeUpper);
      });
      for (const [area, row] of estimate(last, { ...COLUMNS[kind], method: ofOneRound }).areas.entries())
        alone.addArea(last[area].truth, row);
    }
    return [name, `\`${method}\``, level.errorOver(alone), level.coverage, change.coverage];
  });
  printTable(
    ["Outcome", "Method", "Error, over the last round alone", "Coverage of levels, %", "Coverage of changes, %"],
    table,
  );
}

/** A mean or a count for an area whose value on the model's scale lies `value` standard deviations of the effects from the centre. */
function observed(kind: "mean" | "rate", value: number, random: Random): Record<string, number> {
  const share = random.uniform();
  const se = 0.7 * (2 / 0.7) ** share;
  if (kind === "mean") return { truth: 10 + value, y: 10 + value + se * random.normal(), se };
  const [truth, n] = [logistic(-1.4 + 0.3 * value), Math.round(20 * 10 ** share)];
  return { truth, n, count: random.binomial(n, truth) };
}

/** The scores of all areas, and of those that are marked, under each of two sets of options. */
function compare(
  kind: "mean" | "rate",
  drawArea: (area: number, random: Random) => { value: number; isMarked: boolean; x: number; xSe?: number },
  contenders: readonly EstimateOptions[],
): { all: Score; marked: Score; warned: number }[] {
  const scores = contenders.map(() => ({ all: new Score(), marked: new Score(), warned: 0 }));
  for (const random of streams()) {
    const drawn = Array.from({ length: 100 }, (_, area) => drawArea(area, random));
    const figures = drawn.map(({ value }) => observed(kind, value, random));
    const rows = drawn.map(({ x, xSe = 0 }, area) => ({ area, x, xSe, ...figures[area] }));
    contenders.forEach((options, k) => {
      const { areas, warnings } = estimate(rows, { ...COLUMNS[kind], ...options });
      scores[k].warned += Number(warnings.some(({ code }) => code === "heavy-tails"));
      areas.forEach((row, area) => {
        scores[k].all.addArea(figures[area].truth, row);
        if (drawn[area].isMarked) scores[k].marked.addArea(figures[area].truth, row);
      });
    });
  }
  return scores;
}

function noisy(): void {
  const drawArea = (area: number, random: Random) => {
    const [x, xSe] = [random.normal(), area % 4 === 0 ? 1 : 0.2];
    return { value: 2 * x + random.normal(), isMarked: xSe === 1, x: x + xSe * random.normal(), xSe };
  };
  const cases = [
    ["Means", "mean", "fay-herriot"],
    ["Means", "mean", "hierarchical"],
    ["Rates", "rate", "hierarchical"],
  ] as const;
  printTable(
    [
      "Outcome",
      "Method",
      "Coverage, %",
      "Ignoring the error",
      "In the noisy quarter, %",
      "Ignoring the error",
      "Error, over ignoring it",
    ],
    cases.map(([name, kind, method]) => {
      const [known, ignored] = compare(kind, drawArea, [{ method, covariates: "x:xSe" }, { method }]);
      return [
        name,
        `\`${method}\``,
        known.all.coverage,
        ignored.all.coverage,
        known.marked.coverage,
        ignored.marked.coverage,
        known.all.errorOver(ignored.all),
      ];
    }),
  );
}

function apart(): void {
  const table = [8, 0].flatMap((distance) =>
    (["mean", "rate"] as const).map((kind) => {
      const drawArea = (area: number, random: Random) => {
        const [x, isMarked] = [random.normal(), area % 20 === 0];
        return { value: x + random.normal() + (isMarked ? distance : 0), isMarked, x };
      };
      const [mixture, normal] = compare(kind, drawArea, [{ effects: "mixture" }, {}]);
      return [
        kind === "mean" ? "Means" : "Rates",
        distance > 0 ? "5%" : "None",
        mixture.all.intervalScoreOver(normal.all),
        mixture.all.errorOver(normal.all),
        mixture.all.coverage,
        distance > 0 ? `${mixture.marked.coverage} (${normal.marked.coverage})` : "",
        ((100 * normal.warned) / SAMPLES).toFixed(0),
      ];
    }),
  );
  printTable(
    [
      "Outcome",
      "Areas apart",
      "Interval score, over normal",
      "Error, over normal",
      "Coverage, %",
      "In those areas, % (normal)",
      "Mixture suggested, %",
    ],
    table,
  );
}

for (const [name, study] of Object.entries({ rounds, noisy, apart }))
  if (positionals.length === 0 || positionals.includes(name)) study();
