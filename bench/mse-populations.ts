// The MSE study on populations with known rates, which follow no model. Only the binomial samples vary.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parse } from "csv-parse/sync";
import { neighbors } from "topojson-client";
import type { GeometryCollection } from "topojson-specification";
import atlas from "us-atlas/counties-10m.json" with { type: "json" };
import { estimate } from "../src/api/estimate.js";
import { createRandom } from "../src/numerics/random.js";
import type { EstimateOptions } from "../src/options/estimate.js";
import { printRow, printTable, Score } from "./mse-score.js";

type Choice = [name: string, options: Partial<EstimateOptions>];

/** Borders, if the areas are US counties under their FIPS codes. */
function countyPairs(codes: readonly string[]): { from: unknown; to: unknown }[] | undefined {
  const { geometries } = atlas.objects.counties as unknown as GeometryCollection;
  const known = new Set<unknown>(codes);
  if (geometries.filter(({ id }) => known.has(id)).length < 0.9 * codes.length) return undefined;
  return neighbors(geometries)
    .flatMap((others, i) => others.map((j) => ({ from: geometries[i].id, to: geometries[j].id })))
    .filter(({ from, to }) => known.has(from) && known.has(to));
}

function choicesFor(rows: readonly Record<string, string>[]): Choice[] {
  const covariates = "covariate" in rows[0] ? ["covariate"] : undefined;
  const neighbours = countyPairs(rows.map(({ area }) => area));
  const choices: (Choice | undefined)[] = [
    ["Composite", { method: "composite" }],
    covariates && ["Composite, bivariate", { method: "composite", auxiliary: covariates }],
    ["Fay–Herriot", { method: "fay-herriot", covariates }],
    ["Fay–Herriot, pooled variances", { method: "fay-herriot", covariates, variances: "pooled" }],
    ["Fay–Herriot, log", { method: "fay-herriot", covariates, transform: "log" }],
    ["Fay–Herriot, logit", { method: "fay-herriot", covariates, transform: "logit" }],
    ["Fay–Herriot, arcsine", { method: "fay-herriot", covariates, transform: "arcsine" }],
    ["Logit", { method: "logit", covariates }],
    neighbours && ["Spatial", { method: "spatial", covariates, neighbours }],
    ["Nonparametric", { method: "nonparametric" }],
  ];
  return choices.filter((choice) => choice !== undefined);
}

export function studyPopulation(file: string): void {
  const rows: Record<string, string>[] = parse(readFileSync(file), { columns: true, bom: true });
  const truth = rows.map((row) => Number(row.truth));
  const sizes = rows.map((row) => Number(row.n));
  const groups = sizes.includes(0) ? ["Sampled", "Unsampled"] : ["Sampled"];
  const replications = Math.min(300, Math.ceil(90_000 / rows.length));
  const headings = groups.flatMap((group) => [`${group}: root MSE`, "MSE ratio", "Coverage, %"]);
  printTable(`${basename(file)}: ${rows.length} areas, ${replications} samples`, ["Model", ...headings]);
  for (const [name, options] of choicesFor(rows)) {
    const scores = groups.map(() => new Score());
    for (let replication = 0; replication < replications / (options.neighbours ? 4 : 1); replication++) {
      const random = createRandom(1, replication);
      const survey = rows.map((row, area) => ({ ...row, count: random.binomial(sizes[area], truth[area] / 100) }));
      const { areas } = estimate(survey, { area: "area", count: "count", size: "n", percent: true, ...options });
      const byCode = new Map(areas.map((row) => [row.area, row]));
      scores.forEach((score, group) => {
        score.add(truth, (area) => {
          if ((sizes[area] === 0) !== (group === 1)) return undefined;
          const { estimate, se, lower, upper } = byCode.get(rows[area].area) ?? {};
          return { estimate: estimate ?? NaN, mse: (se ?? NaN) ** 2, lower: lower ?? NaN, upper: upper ?? NaN };
        });
      });
    }
    printRow([name, ...scores.flatMap((score) => [Math.sqrt(score.real).toFixed(2), ...score.cells()])]);
  }
}
