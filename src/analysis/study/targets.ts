import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { type Components, samplingCovariance } from "../../models/area/composite/matrix-moments.js";
import { indicesWhere, tabulate } from "../../numerics/vectors.js";
import type { ResolvedEstimateOptions } from "../../options/estimate.js";
import type { DirectColumn, DirectEstimates } from "../../survey/direct/direct.js";
import type { Sample } from "../../survey/direct/sample.js";
import { samplingCorrelations } from "../../survey/direct/variances.js";
import { usableSample, variancesOf } from "../samples.js";

/** Something to be estimated in every area: one component, or a contrast of several. */
export interface Target {
  name: string;
  /** Its weight on each component, auxiliaries included. */
  combination: Float64Array;
  /** As the survey gives it, and as the models take it. */
  direct: Float64Array;
  directVariance: Float64Array;
  respondents?: Float64Array;
  sample: Sample;
  notices: Notice[];
  /** What it is modelled with: the components of its own indicator, and the auxiliaries. */
  jointly: Jointly;
  /** The column that it is, or for a contrast the first of those that it combines. */
  column: DirectColumn;
  /** A contrast can be negative, whatever its components are. */
  nonNegative: boolean;
}

/** The quantities that one model takes together. */
export interface Jointly extends Components {
  /** Auxiliaries last. */
  names: string[];
}

/** If a target cannot be negative, the greatest value that it can take, which may be Infinity. */
export function greatestOf({ sample, nonNegative }: Target): number | undefined {
  return sample.rateScale ?? (nonNegative ? Infinity : undefined);
}

/** Whether several indicators were asked for, each of which has a model of its own. */
export function hasSeveralModels({ targets }: { targets: readonly Target[] }): boolean {
  return targets.some(({ jointly }) => jointly !== targets[0].jointly);
}

/** The targets of one indicator: its components, and any contrasts of them. */
export function targetsOf(
  direct: DirectEstimates,
  auxiliaries: readonly { name: string; sample: Sample }[],
  options: ResolvedEstimateOptions,
): Target[] {
  const isDirect = options.method === "direct";
  const notices = direct.columns.map((column) => (isDirect ? [] : smallSampleNotices(column)));
  const own = direct.columns.map((column, k) => usableSample(column, variancesOf(options), isDirect, notices[k]));
  const samples = [...own, ...auxiliaries.map(({ sample }) => sample)];
  const jointly: Jointly = {
    samples,
    auxiliaries: auxiliaries.length,
    correlations: samplingCorrelations(direct, samples),
    names: [...direct.columns, ...auxiliaries].map(({ name }) => name),
  };
  return [
    ...own.map((_, k) => componentTarget(direct, jointly, k, notices[k])),
    ...(options.contrast ?? []).map((text) => contrastTarget(text, direct, jointly)),
  ];
}

function smallSampleNotices({ estimate, exact, smallSampleFactor, indicator }: DirectColumn): Notice[] {
  const areas = indicesWhere(
    smallSampleFactor?.length ?? 0,
    (area) => Number.isNaN(smallSampleFactor?.[area]) && !Number.isNaN(estimate[area]) && exact[area] !== 1,
  );
  if (areas.length === 0) return [];
  const message = `${counted(areas.length, "area has", "areas have")} a sample too small to show its ${indicator?.title}, so the model does not use that direct estimate.`;
  return [{ code: "sample-too-small", message, areas, note: "sample too small for this indicator" }];
}

function componentTarget(direct: DirectEstimates, jointly: Jointly, k: number, notices: Notice[]): Target {
  const { samples } = jointly;
  const column = direct.columns[k];
  const { name, estimate, variance, sizes } = column;
  const combination = tabulate(samples.length, (l) => (l === k ? 1 : 0));
  return {
    name,
    combination,
    direct: estimate,
    directVariance: variance,
    respondents: sizes?.respondents,
    sample: samples[k],
    notices,
    jointly,
    column,
    nonNegative: column.nonNegative === true,
  };
}

function contrastTarget(text: string, direct: DirectEstimates, components: Jointly): Target {
  const { columns, covariances, areas } = direct;
  const { name, weights } = parseContrast(
    text,
    columns.map((column) => column.name),
  );
  const used = indicesWhere(weights.length, (k) => weights[k] !== 0);
  const combine = (valueAt: (k: number, area: number) => number): Float64Array =>
    tabulate(areas.length, (area) => used.reduce((total, k) => total + weights[k] * valueAt(k, area), 0));
  const varianceOf = (covariance: (area: number, k: number, l: number) => number): Float64Array =>
    combine((k, area) => used.reduce((total, l) => total + weights[l] * covariance(area, k, l), 0)).map((value) =>
      Math.max(0, value),
    );
  const size = columns.length;
  return {
    name,
    combination: tabulate(components.samples.length, (k) => weights[k] ?? 0),
    direct: combine((k, area) => columns[k].estimate[area]),
    directVariance: varianceOf((area, k, l) =>
      k === l ? columns[k].variance[area] : (covariances?.[(area * size + k) * size + l] ?? 0),
    ),
    sample: {
      estimate: combine((k, area) => components.samples[k].estimate[area]),
      variance: varianceOf((area, k, l) => samplingCovariance(components, area, k, l)),
      size: undefined,
      rateScale: undefined,
      binomial: false,
    },
    notices: [],
    jointly: components,
    column: columns[used[0]],
    nonNegative: false,
  };
}

/** NAME=a-b or NAME=0.4*a+0.6*b. The longest name that fits is taken, so a name may itself hold a minus, as "16-24" does. */
function parseContrast(text: string, names: readonly string[]): { name: string; weights: number[] } {
  const refuse = (why: string): AreawiseError =>
    new AreawiseError(
      "invalid-option",
      `${mention("contrast")} ${quoted(text)} ${why}. Write NAME=a-b or NAME=0.4*a+0.6*b with the components ${listed(names, 12)}.`,
    );
  const parts = /^([^=]+)=(.+)$/s.exec(text);
  if (names.length < 2)
    throw new AreawiseError(
      "missing-option",
      `${mention("contrast")} needs several components: add ${mention("by")}, or give ${mention("value")} several columns.`,
    );
  if (!parts) throw refuse("has no name");
  if (names.includes(parts[1].trim())) throw refuse("takes the name of a component");
  const weights = names.map(() => 0);
  const longestFirst = [...names].sort((a, b) => b.length - a.length);
  for (let rest = parts[2].trim(), first = true; rest !== ""; first = false) {
    const [lead, sign, factor = "1"] = /^([+-]?)\s*(?:(\d*\.?\d+)\s*\*\s*)?/.exec(rest) ?? [""];
    const tail = rest.slice(lead.length);
    const name =
      longestFirst.find((candidate) => tail.startsWith(candidate)) ??
      longestFirst.find((candidate) => tail.toLowerCase().startsWith(candidate.toLowerCase()));
    if (name === undefined || (!first && sign === "")) throw refuse(`cannot be read from ${quoted(rest)} on`);
    weights[names.indexOf(name)] += Number(`${sign}${factor}`);
    rest = tail.slice(name.length).trim();
  }
  if (weights.every((weight) => weight === 0)) throw refuse("is 0 everywhere");
  return { name: parts[1].trim(), weights };
}
