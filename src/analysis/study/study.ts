import { isTable, type TableData } from "../../io/table/memory.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import type { ModelInput, ModelSettings } from "../../models/model.js";
import { modelOf } from "../../models/models.js";
import type { Microdata } from "../../models/unit/microdata.js";
import { makePositiveSemiDefinite } from "../../numerics/dense.js";
import { extent } from "../../numerics/vectors.js";
import type { ResolvedEstimateOptions } from "../../options/estimate.js";
import type { AttributeRequest } from "../../survey/areas/area-rows.js";
import { byIndicator, type DirectColumn } from "../../survey/direct/direct.js";
import type { Input } from "../provenance.js";
import { inRoundNamed } from "../rounds/in-round.js";
import { type LoadedRounds, loadRounds } from "../rounds/load-rounds.js";
import { attributeRequests, auxiliariesFor, designFor, populationFor } from "./area-columns.js";
import { type AreaMap, geographyOf } from "./geography.js";
import { type Group, groupsOf } from "./groups.js";
import { type LoadedAreas, loadAreas } from "./load-areas.js";
import { loadUnits } from "./microdata.js";
import type { Heading } from "./subject.js";
import { type Target, targetsOf } from "./targets.js";
import { unitsFor } from "./units.js";

/** Everything that the user gave, checked and ready for a model. */
export interface Study {
  options: ResolvedEstimateOptions;
  loaded: LoadedAreas;
  /** For a repeated survey. `loaded` and all the rest are then of the round that is reported. */
  rounds?: LoadedRounds;
  /** For the first target alone. `fitTarget` gives each target its own sample and companions. */
  input: ModelInput;
  settings: ModelSettings;
  /** Only for a unit-level model. Each target adds what is to be measured. */
  microdata?: Omit<Microdata, "measure">;
  targets: Target[];
  /** Undefined for rows given in memory, whose columns have no labels. */
  heading?: Heading;
  labels?: (string | null)[];
  population?: Float64Array;
  groups: Group[];
  map?: AreaMap;
  notices: Notice[];
  inputs: Input[];
}

export function studyOf(
  data: TableData,
  options: ResolvedEstimateOptions,
  moreColumns: readonly AttributeRequest[] = [],
  populationIsFor?: string,
): Study {
  const requests = [...attributeRequests(options), ...moreColumns];
  const readsUnits = options.census !== undefined || options.method === "nested-error";
  const ofUnits = readsUnits ? loadUnits(data, options, requests) : undefined;
  const { period } = options;
  const reading = { ...options, modelCovariates: modelCovariatesOf(options) };
  const rounds = period === undefined ? undefined : loadRounds(data, { ...reading, period }, requests);
  const loaded = ofUnits?.loaded ?? rounds?.current ?? loadAreas(data, reading, requests);
  if (ofUnits && loaded.noisy?.size && !ofUnits.design.errors) {
    const message = `A model of the records cannot use ${mention("covariates", "COL:SE_COL")}. Give the column alone, or use a model of the areas.`;
    throw new AreawiseError("unsupported-combination", message);
  }
  const { direct } = loaded;
  const notices = [...loaded.notices];
  const auxiliaries = auxiliariesFor(loaded, options.auxiliary ?? [], notices);
  const targets = inRoundNamed(rounds?.names[rounds.at], () =>
    byIndicator(direct).flatMap((ofIndicator) => targetsOf(ofIndicator, auxiliaries, options)),
  );
  const { names, samples } = targets[0].jointly;
  const repeatedName = targets.find(({ name }, k) => targets.findIndex((other) => other.name === name) < k);
  if (repeatedName)
    throw new AreawiseError(
      "invalid-option",
      `Two components are both called ${quoted(repeatedName.name)}. Name each once.`,
    );
  const isDirect = options.method === "direct";
  const geography = geographyOf(options, direct.areas, !isDirect, loaded.shown);
  const averaging = (["benchmark", "group"] as const).find((name) => options[name] !== undefined);
  const groups = groupsOf(loaded, options);
  const unitModel = ofUnits?.unitModel;
  const needsPopulation = averaging ? mention(averaging) : populationIsFor;
  const population =
    options.population === undefined
      ? ofUnits?.persons
      : populationFor(loaded, options.population, needsPopulation, notices);
  return {
    options,
    loaded,
    rounds,
    input: {
      sample: samples[0],
      units:
        options.units === undefined
          ? ofUnits?.units
          : unitsFor(
              loaded,
              options.units,
              direct.columns.flatMap(({ sizes }) => sizes?.respondents ?? []),
            ),
      population,
      design: ofUnits?.design ?? rounds?.designs.current ?? designFor(loaded, options.covariates),
      neighbours: geography.neighbours,
    },
    settings: unitModel ? { fit: options.fit, scale: unitModel.scale, seed: options.seed } : settingsOf(options, names),
    microdata: unitModel && { ...unitModel.microdata, groups },
    targets,
    heading: isTable(data) ? data : undefined,
    labels:
      options.label === undefined
        ? direct.labels?.map((label) => label ?? null)
        : loaded.attribute("label", options.label).texts,
    population,
    groups,
    map: geography.map,
    notices: [...notices, ...geography.notices, ...proportionsNotice(direct.columns[0])],
    inputs: [...loaded.inputs, ...geography.inputs],
  };
}

/** Only the hierarchical model looks within the areas, so other methods are spared the sums that it needs. */
function modelCovariatesOf({ method, covariates = [] }: ResolvedEstimateOptions): readonly string[] | undefined {
  return method === "auto" || modelOf(method).takes.includes("units") ? covariates : undefined;
}

function settingsOf(
  { fit, transform, mean, betweenVariance, effects, seed }: ResolvedEstimateOptions,
  names: readonly string[],
): ModelSettings {
  const size = names.length;
  const which = size > 1 ? ` for the components ${listed(names, 12)}` : "";
  if (mean && mean.length !== size)
    throw new AreawiseError(
      "invalid-option",
      `${mention("mean")} takes ${counted(size, "number")}${which}, with a point for decimals.`,
    );
  if (betweenVariance) {
    const isMatrix =
      betweenVariance.length === size * size &&
      betweenVariance.every((value, cell) => value === betweenVariance[(cell % size) * size + Math.floor(cell / size)]);
    if (!isMatrix || makePositiveSemiDefinite(Float64Array.from(betweenVariance), size)) {
      const expected =
        size > 1
          ? `the ${size * size} numbers of a covariance matrix${which}, by rows`
          : "one number that is not negative";
      throw new AreawiseError("invalid-option", `${mention("betweenVariance")} takes ${expected}.`);
    }
  }
  return {
    fit,
    transform: transform === "none" || transform === "box-cox" ? undefined : transform,
    mean,
    betweenVariance,
    effects: effects === "mixture" ? effects : undefined,
    seed,
  };
}

function proportionsNotice({ estimate, rateScale, varianceIsGiven }: DirectColumn): Notice[] {
  if (rateScale !== 100 || !varianceIsGiven || extent(estimate)[1] > 1) return [];
  return [
    {
      code: "percent-looks-wrong",
      message: `${mention("percent")} says that the estimates are percentages, but none exceeds 1. Leave it out if they are proportions.`,
    },
  ];
}
