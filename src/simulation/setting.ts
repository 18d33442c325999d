import { statedOptionsOf } from "../analysis/choose-model.js";
import { penaltyColumn } from "../analysis/decision-basis.js";
import type { Input } from "../analysis/provenance.js";
import { variancesOf } from "../analysis/samples.js";
import {
  attributeRequests,
  auxiliariesFor,
  designFor,
  populationFor,
  requestsFor,
} from "../analysis/study/area-columns.js";
import { type AreaMap, geographyOf } from "../analysis/study/geography.js";
import { checkedNumbers, type LoadedAreas, levelsOf } from "../analysis/study/load-areas.js";
import { reshaped } from "../analysis/study/reshape.js";
import { unitsFor } from "../analysis/study/units.js";
import { type TableData, tableFrom } from "../io/table/memory.js";
import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, type Notice } from "../messages/notices.js";
import { short } from "../messages/numbers.js";
import { extent, filled, sum } from "../numerics/vectors.js";
import { Combination } from "../options/combination.js";
import { missingPenalty, missingThreshold, PENALTY_BOUNDS } from "../options/decide.js";
import { type Resolved, resolveOptions } from "../options/declare.js";
import { estimateOptions } from "../options/estimate.js";
import { levelColumn, levelValue, rangeOf } from "../options/levels.js";
import type { Direction } from "../policy/evidence.js";
import type { AttributeRequest } from "../survey/areas/area-rows.js";
import type { Auxiliary, Country, Experiment } from "./experiment.js";
import { type commonPolicyOptions, type modelOptions, subsampleOptions } from "./options.js";
import { scenarios } from "./scenarios/scenarios.js";
import { recordsSource } from "./sources/records.js";
import { scenarioSource } from "./sources/scenario.js";
import type { Source, SourceOptions, Wants } from "./sources/source.js";
import { tableSource } from "./sources/table.js";

export type SettingOptions = SourceOptions &
  Resolved<typeof modelOptions & typeof commonPolicyOptions> & {
    penalty: number[] | number | string | undefined;
    unitCost: number | undefined;
    cost: string | undefined;
  };

/** The country and the judgements that `simulate` and `plan` have in common. */
export interface Setting {
  source: Source;
  /** An experiment but for who competes, under what losses and with what money. */
  ground: Omit<Experiment, "contenders" | "lossCases" | "funds" | "level">;
  /** The penalties as numbers, or one column of them. */
  penalties: (number | Float64Array)[];
  /** Undefined where it is given by area. */
  threshold: number | undefined;
  cost: Float64Array | undefined;
  hasPopulation: boolean;
  labels?: (string | null)[];
  map?: AreaMap;
  notices: Notice[];
  inputs: Input[];
}

/** A scenario brings its own judgements, which the user's override. */
export function withScenarioDefaults<Options extends SettingOptions>(options: Options): Options {
  const scenario = options.scenario && scenarios[options.scenario];
  const direction: Direction = options.direction ?? scenario?.direction ?? "above";
  if (!scenario) return { ...options, direction };
  const { threshold = scenario.threshold, penalty = scenario.penalty, scenarioSeed = 1, percent = true } = options;
  return { ...options, direction, threshold, penalty, scenarioSeed, percent };
}

export function settingOf(data: TableData | undefined, options: SettingOptions, needsSizes: boolean): Setting {
  checkSetting(options, data !== undefined);
  const { label, population: people, covariates, auxiliary, neighbours, map, mapKey, mapLayer, percent } = options;
  const asForEstimate = resolveOptions(estimateOptions, {
    label,
    population: people,
    units: options.units,
    covariates,
    auxiliary,
    neighbours,
    map,
    mapKey,
    mapLayer,
  });
  const penaltyName = Array.isArray(options.penalty) ? undefined : penaltyColumn(options.penalty);
  const columns: AttributeRequest[] = [
    ...attributeRequests(asForEstimate),
    ...requestsFor("number", "threshold", levelColumn(options.threshold)),
    ...requestsFor("number", "penalty", penaltyName),
    ...requestsFor("number", "cost", options.cost),
  ];
  const source = sourceOf(data, options, { columns, sizes: needsSizes });
  const { loaded, truth, rateScale, survey } = source;
  const notices = [...loaded.notices, ...source.notices];
  const population = people === undefined ? source.population : populationFor(loaded, people, "a simulation", notices);
  if (population && !(sum(population) > 0))
    throw new AreawiseError(
      "invalid-value",
      `Every area's population is 0, so nothing is at stake. Check ${mention("population")}.`,
    );
  const geography = geographyOf(options, loaded.direct.areas, true, loaded.shown);
  const country: Country = {
    truth,
    population: population ?? filled(truth.length, 1),
    hasPopulation: population !== undefined,
    units:
      options.units === undefined
        ? undefined
        : unitsFor(loaded, options.units, needsSizes && survey.size ? [survey.size] : []),
    rateScale,
    survey,
    design: designFor(loaded, covariates),
    neighbours: geography.neighbours,
    auxiliaries: source.auxiliaries ?? auxiliariesOf(loaded, auxiliary ?? [], notices),
  };
  const fixed = levelValue(options.threshold ?? NaN, percent);
  const threshold =
    fixed === undefined
      ? levelsOf(
          loaded.attribute("threshold", String(options.threshold)),
          percent,
          "gives no threshold. Every area needs one.",
        )
      : filled(truth.length, fixed);
  const numbersOf = (key: string, name: string, min: number, max: number): Float64Array =>
    checkedNumbers(
      loaded.attribute(key, name),
      (value) => value >= min && value <= max,
      `cannot serve as ${mention(key)}. Every area needs a number of at least ${min}.`,
    );
  return {
    source,
    ground: {
      country,
      threshold,
      direction: options.direction ?? "above",
      variances: variancesOf(options),
      stated: statedOptionsOf(options),
    },
    penalties:
      penaltyName === undefined
        ? penaltiesOf(options.penalty)
        : [numbersOf("penalty", penaltyName, PENALTY_BOUNDS.min, PENALTY_BOUNDS.max)],
    threshold: fixed,
    cost: options.cost === undefined ? undefined : numbersOf("cost", options.cost, 0, Number.MAX_VALUE),
    hasPopulation: population !== undefined,
    labels:
      label === undefined ? loaded.direct.labels?.map((text) => text ?? null) : loaded.attribute("label", label).texts,
    map: geography.map,
    notices: [...notices, ...geography.notices, ...thresholdNotice(truth, threshold, percent)],
    inputs: [...loaded.inputs, ...geography.inputs],
  };
}

function sourceOf(data: TableData | undefined, given: SettingOptions, wants: Wants): Source {
  if (given.scenario) return scenarioSource(given.scenario, given);
  const { table, options, inputs } = reshaped(tableFrom(data ?? [], "the data"), given);
  const source = options.value
    ? recordsSource(table, options, options.value, wants)
    : tableSource(table, options, wants);
  source.loaded.inputs.push(...inputs());
  return source;
}

function checkSetting(options: SettingOptions, hasData: boolean): void {
  const check = new Combination(options);
  const ofRecords = Object.keys(subsampleOptions) as (keyof typeof subsampleOptions)[];
  if (hasData === (options.scenario !== undefined)) {
    throw hasData
      ? new AreawiseError(
          "unsupported-combination",
          `${mention("scenario")} is a country of its own, so it cannot go with a file. Leave one out.`,
        )
      : new AreawiseError(
          "missing-option",
          `Give a file with each area's true value, or a built-in country with ${mention("scenario")}: ${Object.keys(scenarios).join(", ")}.`,
        );
  }
  check.excludes(
    ["scenario"],
    [
      "area",
      "truth",
      "size",
      "spread",
      "se",
      "where",
      "long",
      "keepTotals",
      "keepCodes",
      ...ofRecords,
      "frame",
      "label",
      "population",
      "units",
      "covariates",
      "neighbours",
      "map",
      "cost",
    ],
    "a scenario has no file",
  );
  if (options.scenario && options.percent === false)
    throw new AreawiseError(
      "unsupported-combination",
      `A scenario's rates are percentages. Leave ${mention("percent", false)} out.`,
    );
  check.needs(["lookup"], ["lookupBy"], "it must know which column joins the two files");
  check.needs(["lookupBy"], ["lookup"]);
  check.needs(["scenarioSeed"], ["scenario"]);
  check.needs(ofRecords, ["value"], "it is for a file with one row per respondent");
  check.excludes(["value"], ["truth", "spread", "se", "long"], "the records give the true values and their spread");
  check.needs(["value"], ["fraction", "size"], "how much of the file should each sample take?");
  check.excludes(["fraction"], ["size"], "each says how large the samples are");
  check.excludes(["spread"], ["se"], "each says how precise a sample is");
  check.excludes(["cost"], ["unitCost"], "an area is given its whole cost or nothing");
  check.needs(["frameArea", "frameWhere"], ["frame"]);
  check.needs(["mapKey", "mapLayer"], ["map"]);
  check.onlyIf(["truncate"], options.variances === "truncated", `with ${mention("variances", "truncated")}`);
  if (options.threshold === undefined) throw missingThreshold();
  if (options.penalty === undefined) throw missingPenalty();
}

/** A range stands for its ends and their geometric mean. */
function penaltiesOf(penalty: SettingOptions["penalty"]): number[] {
  const range = rangeOf(penalty, "penalty", PENALTY_BOUNDS);
  if (!range) return [penalty ?? []].flat().map(Number);
  return range[0] === range[1] ? [range[0]] : [range[0], Math.sqrt(range[0] * range[1]), range[1]];
}

function auxiliariesOf(loaded: LoadedAreas, texts: readonly string[], notices: Notice[]): Auxiliary[] {
  return auxiliariesFor(loaded, texts, notices).map(({ name, sample }) => ({
    name,
    truth: sample.estimate,
    survey: { kind: "estimates", se: sample.variance.map(Math.sqrt) },
  }));
}

function thresholdNotice(truth: Float64Array, threshold: Float64Array, percent: boolean | undefined): Notice[] {
  const [least, greatest] = extent(truth);
  const [lowest, highest] = extent(threshold);
  if (highest >= least && lowest <= greatest) return [];
  const scale = percent ? "They are percentages here" : `For a percentage, write ${short(lowest)}%`;
  const message = `The threshold ${short(lowest)} lies outside the true values of all ${counted(truth.length, "area")}, which run from ${short(least)} to ${short(greatest)}. ${scale}.`;
  return [{ code: "threshold-outside-data", message }];
}
