import { type Notice, quoted } from "../../messages/notices.js";
import { perHead } from "../../models/adjust/per-head.js";
import type { Rounds } from "../../models/model.js";
import { tabulate } from "../../numerics/vectors.js";
import { type DirectColumn, withoutSmallSampleBias } from "../../survey/direct/direct.js";
import type { Sample } from "../../survey/direct/sample.js";
import { usableSample, variancesOf } from "../samples.js";
import type { Study } from "../study/study.js";
import type { Target } from "../study/targets.js";
import { unitsFor } from "../study/units.js";
import { borrowedVariances } from "./cell-attributes.js";
import { inRoundNamed } from "./in-round.js";
import type { LoadedRounds } from "./load-rounds.js";

/** The place of a target's own column among the survey's. */
export function columnOf({ current }: LoadedRounds, target: Target): number {
  return current.direct.columns.findIndex(({ name }) => name === target.column.name);
}

/** Every round of one target, as a model takes it. `notices` gets what is doubtful in the rounds that are not reported. */
export function roundsInput(
  { options }: Study,
  loaded: LoadedRounds,
  target: Target,
  perHeadOf: Float64Array | undefined,
  notices: Notice[],
): Rounds {
  const { column: name, names, times, at, cells } = loaded;
  const k = columnOf(loaded, target);
  const isDirect = options.method === "direct";
  // Variances are pooled within each round, as they would be were it the only one.
  const samples = names.map((period, round) => {
    if (round === at) return target.sample;
    const own: Notice[] = [];
    const sample = inRoundNamed(period, () =>
      usableSample(loaded.directIn(round).columns[k], variancesOf(options), isDirect, own),
    );
    for (const { code, message, areas } of own)
      if (message) notices.push({ code, message: `In ${quoted(period)}: ${message}`, areas });
    return sample;
  });
  const given = cells.direct.columns[k];
  const sample = isDirect ? { ...interleaved(samples), estimate: given.estimate } : interleaved(samples);
  const heads = perHeadOf && given.estimate.map((_, cell) => perHeadOf[Math.floor(cell / names.length)]);
  const column: DirectColumn = withoutSmallSampleBias(given);
  const design = loaded.designs.cells;
  const covariates = (options.covariates ?? []).map((asked) => cells.noisy?.get(asked)?.[0] ?? asked);
  return {
    column: name,
    names,
    times,
    at,
    cells: {
      sample: heads ? perHead(sample, heads) : sample,
      column: heads ? { ...column, variance: column.variance.map((value, cell) => value / heads[cell] ** 2) } : column,
      design,
      units:
        options.units === undefined
          ? undefined
          : unitsFor(cells, options.units, given.sizes ? [given.sizes.respondents] : []),
      population:
        options.population === undefined ? undefined : cells.attribute("population", options.population).numbers,
    },
    borrowed: design.names.map((term, j) => {
      const covariate = covariates.find((asked) => cells.attribute("covariates", asked).name === term);
      const donors = covariate === undefined ? undefined : loaded.donorsOf(covariate);
      return donors && borrowedVariances(design.columns[j], donors, names.length);
    }),
  };
}

function interleaved(samples: readonly Sample[]): Sample {
  const [first] = samples;
  const rounds = samples.length;
  const cellsOf = (field: "estimate" | "variance" | "size"): Float64Array =>
    tabulate(rounds * first.estimate.length, (cell) => samples[cell % rounds][field]?.[Math.floor(cell / rounds)] ?? 0);
  return {
    ...first,
    estimate: cellsOf("estimate"),
    variance: cellsOf("variance"),
    size: first.size && cellsOf("size"),
  };
}
