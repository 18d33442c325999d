import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import { type BenchmarkRegion, type BenchmarkSettings, weightedMean } from "../../models/adjust/benchmark.js";
import { filled, pick, sum } from "../../numerics/vectors.js";
import { levelValue } from "../../options/levels.js";
import { levelsOf } from "./load-areas.js";
import type { Study } from "./study.js";
import type { Target } from "./targets.js";

export function benchmarkOf(study: Study, target: Target): BenchmarkSettings | undefined {
  const { options, population } = study;
  if (options.benchmark === undefined || population === undefined) return undefined;
  const regions = benchmarkRegions(study, target);
  const settings = { method: options.benchmarkMethod ?? "ratio", rateScale: target.sample.rateScale };
  if (target.column.indicator?.overAreas !== "sum") return { ...settings, regions, population };
  // Totals add up to a figure when their plain mean is that figure over their number.
  const sumOf = ({ areas, target: figure }: BenchmarkRegion): number =>
    options.benchmark === "direct" ? sum(pick(target.direct, areas)) : figure;
  return {
    ...settings,
    regions: regions.map((region) => ({ ...region, target: sumOf(region) / region.areas.length })),
    population: filled(population.length, 1),
  };
}

function benchmarkRegions({ options, loaded, population }: Study, target: Target): BenchmarkRegion[] {
  const { benchmark = 0, benchmarkBy, percent } = options;
  const regionColumn = benchmarkBy === undefined ? undefined : loaded.attribute("benchmarkBy", benchmarkBy);
  const members = new Map<string, number[]>();
  for (let area = 0; area < target.direct.length; area++) {
    const region = regionColumn?.texts?.[area];
    if (regionColumn && !region) throw regionColumn.error(area, "names no region. Benchmarking needs every area's.");
    const name = region ? `region ${quoted(region)}` : "the country";
    if (!members.get(name)?.push(area)) members.set(name, [area]);
  }
  const fixed = levelValue(benchmark, percent);
  const column =
    fixed === undefined && benchmark !== "direct" ? loaded.attribute("benchmark", String(benchmark)) : undefined;
  const figures = column && levelsOf(column, percent, "gives no figure to benchmark to. Fill it in.");
  // Records carry their own weights; a table of areas is averaged by population.
  const weights =
    (options.value && (options.weight ?? options.persons) ? target.column.sizes?.weight : population) ??
    new Float64Array();
  return [...members].map(([name, areas]) => {
    if (column && figures) {
      const odd = areas.find((area) => figures[area] !== figures[areas[0]]);
      if (odd !== undefined)
        throw column.error(
          odd,
          `differs from the figure of other areas in ${name}. Give each region one figure, and name the regions with ${mention("benchmarkBy")}.`,
        );
      return { name, areas, target: figures[areas[0]] };
    }
    const figure =
      fixed ??
      weightedMean(
        target.direct,
        weights,
        areas.filter((area) => !Number.isNaN(target.direct[area])),
      );
    if (Number.isNaN(figure))
      throw new AreawiseError(
        "too-few-areas",
        `${mention("benchmark", "direct")} has no figure for ${name}, which has no sampled area. Merge it with another region.`,
      );
    return { name, areas, target: figure };
  });
}
