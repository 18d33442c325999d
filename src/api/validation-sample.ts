import { provenanceOf } from "../analysis/provenance.js";
import { warningsOf } from "../analysis/warnings.js";
import { type TableData, tableFrom } from "../io/table/memory.js";
import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, listed, quoted } from "../messages/notices.js";
import { createRandom } from "../numerics/random.js";
import { extent, filled, finiteOrNull, indicesWhere, pick, sum } from "../numerics/vectors.js";
import { resolveOptions } from "../options/declare.js";
import { membersOf, precisionOf } from "../validation/assess.js";
import { modelEstimatesOf } from "../validation/inputs/matching.js";
import { readSampleAreas, type SampleAreas, unitVariances } from "../validation/sample/areas.js";
import { cautionsOnSample } from "../validation/sample/cautions.js";
import { stratifiedOrder } from "../validation/sample/draw.js";
import {
  checkValidationSampleOptions,
  DEFAULT_NOISE_RATIO,
  DEFAULT_THIN,
  type ResolvedValidationSampleOptions,
  type ValidationSampleOptions,
  validationSampleOptions,
} from "../validation/sample/options.js";
import type { ValidationSampleResult, ValidationSampleSummary } from "../validation/sample/result.js";
import { detectionPower, fewestAreas, interviewsFor, localVariance } from "../validation/sample/sample-size.js";
import { chanceOfCoverageBelow } from "../validation/statistics/coverage.js";
import { falseAlarmOfWhole, LEAST_AREAS_TO_PASS } from "../validation/statistics/verdict.js";

/**
 * Which areas should a validation sample cover, and how heavily?
 *
 * @throws {AreawiseError} for bad input or options.
 * @example
 * const areas = Array.from({ length: 200 }, (_, k) => ({ area: `A${k}`, n: k % 20, estimate: 0.2, se: 0.04 }));
 * const { summary } = validationSample(areas, { shortfall: "20%" });
 * console.log(summary.eligibleAreas, summary.power >= 0.9); // 100 true
 */
export function validationSample(data: TableData, options?: ValidationSampleOptions): ValidationSampleResult {
  return drawnSample(data, resolveOptions(validationSampleOptions, options));
}

function drawnSample(data: TableData, options: ResolvedValidationSampleOptions): ValidationSampleResult {
  checkValidationSampleOptions(options);
  const table = tableFrom(data, "the data");
  const file = readSampleAreas(table, options);
  const { codes, labels, groups, size, notices } = file;
  const eligible = eligibleAreas(file, options, table.name);
  const strata = membersOf(codes.map((_, area) => (eligible.has(area) ? (groups?.[area] ?? "") : null)));
  const order = stratifiedOrder(
    strata.map(([, areas]) => areas),
    createRandom(options.seed),
  );

  const { mse, variance, interviews, unitVarianceFrom } = localSamplesOf(file, options);
  // Where the estimates are still unknown, the fitted slope cannot be allowed for.
  const claims = modelEstimatesOf({
    estimate: file.estimate.map((x) => x || 0),
    variance: mse,
    shrinkage: file.shrinkage,
  });
  const precision = precisionOf(claims, options.effectiveAreas);
  const standard = { ...options, falseAlarm: falseAlarmOfWhole(options.falseAlarm, strata.length > 1) };
  const powerWith = (count: number): number =>
    detectionPower({ ...claims, variance }, order.slice(0, count), precision, standard);
  const least = Math.max(LEAST_AREAS_TO_PASS, strata.length);
  const needed = fewestAreas(least, order.length, (count) => powerWith(count) >= options.power);
  const count = options.areas ?? needed ?? order.length;
  if (count > order.length || count < strata.length) {
    const limit = `${counted(order.length, "area is", "areas are")} eligible${groups ? `, in ${counted(strata.length, "group")}` : ""}`;
    const cure =
      count > order.length ? `Ask for fewer, or raise ${mention("thin")}.` : "Ask for at least one in each group.";
    throw new AreawiseError("invalid-option", `${mention("areas")} cannot be ${count}: ${limit}. ${cure}`);
  }

  const areas = order.slice(0, count).sort((a, b) => a - b);
  const isDrawn = new Set(areas);
  const total = interviews ? sum(pick(interviews, areas)) : NaN;
  const surveySize = options.surveySize ?? (size ? sum(size) : NaN);
  const summary: ValidationSampleSummary = {
    eligibleAreas: order.length,
    areas: count,
    areasNeeded: needed ?? null,
    groups: (groups ? strata : []).map(([group, members]) => ({
      group,
      eligibleAreas: members.length,
      areas: members.filter((area) => isDrawn.has(area)).length,
    })),
    interviews: finiteOrNull(total),
    unitVarianceFrom,
    noiseRatio: sum(pick(variance, areas)) / sum(pick(mse, areas)),
    falseAlarm: options.falseAlarm,
    shortfall: options.shortfall,
    power: powerWith(count),
    chanceOfLowCoverage95: chanceOfCoverageBelow(0.9, count, 0.95),
    chanceOfLowCoverage99: chanceOfCoverageBelow(0.95, count, 0.99),
    surveySize: finiteOrNull(surveySize),
    surveySeIncrease: total < surveySize ? Math.sqrt(surveySize / (surveySize - total)) - 1 : null,
    unit: options.percent ? "percent" : unitVarianceFrom === "rate" ? "proportion" : null,
  };
  return {
    areas: areas.map((area) => ({
      area: codes[area],
      ...(labels && { label: labels[area] }),
      ...(groups && { group: groups[area] ?? "" }),
      n: finiteOrNull(size?.[area]),
      interviews: finiteOrNull(interviews?.[area]),
      validationSe: file.se ? Math.sqrt(variance[area]) : null,
    })),
    summary,
    warnings: warningsOf([...notices, ...cautionsOnSample(summary, options, precision)], codes),
    provenance: provenanceOf("validation-sample", validationSampleOptions, options, file.inputs),
  };
}

function eligibleAreas(
  { codes, size, se, groups, population, notices }: SampleAreas,
  options: ResolvedValidationSampleOptions,
  name: string,
): Set<number> {
  const thin = options.thin ?? (groups ? Infinity : DEFAULT_THIN);
  if (thin < Infinity && !size?.some((n) => n >= 0)) {
    throw new AreawiseError(
      "missing-option",
      `${name} does not say how many respondents each area has. Name that column with ${mention("size")}, or draw from all the areas within groups, with ${mention("group")} and no ${mention("thin")}.`,
      { file: name },
    );
  }
  // An empty size is an area that the survey did not reach.
  let eligible = indicesWhere(codes.length, (area) => !((size?.[area] ?? 0) >= thin));
  if (eligible.length === 0) {
    const message = `No area of ${name} has fewer than ${counted(thin, "respondent")}; the fewest is ${extent(size ?? [])[0]}. Raise ${mention("thin")}.`;
    throw new AreawiseError("too-few-areas", message, { file: name });
  }
  const leaveOut = (code: string, lack: string, lacks: (area: number) => boolean): void => {
    const areas = eligible.filter(lacks);
    if (areas.length === 0) return;
    const message = `${counted(areas.length, "area")} with no ${lack} cannot be drawn: ${listed(areas.map((area) => codes[area]))}.`;
    if (areas.length === eligible.length) throw new AreawiseError("too-few-areas", `${message} None is left.`);
    eligible = eligible.filter((area) => !lacks(area));
    notices.push({ code, message, areas });
  };
  leaveOut("no-estimate", "standard error to check", (area) => se !== undefined && !(se[area] > 0));
  leaveOut("no-population", "population", (area) => population[area] === 0);
  leaveOut("no-group", quoted(options.group ?? ""), (area) => groups?.[area] === null);
  return new Set(eligible);
}

interface PlannedSamples extends Pick<ValidationSampleSummary, "unitVarianceFrom"> {
  mse: Float64Array;
  variance: Float64Array;
  interviews?: Float64Array;
}

/** What a local sample would be in each area. Without standard errors, variances are in units of the MSE. */
function localSamplesOf(file: SampleAreas, options: ResolvedValidationSampleOptions): PlannedSamples {
  const { noiseRatio = DEFAULT_NOISE_RATIO, designEffect, interviews: fixed } = options;
  const mse = file.se?.map((se) => se * se) ?? filled(file.codes.length, 1);
  const unit = unitVariances(file, options);
  if (!unit || !file.se) {
    const lacking = [
      ...(file.se ? [] : [`the estimates' expected standard error (${mention("se")})`]),
      ...(unit
        ? []
        : [`how much respondents vary (${mention("unitSd")}, or a typical rate as ${mention("estimate")})`]),
    ].join(" and ");
    if (fixed !== undefined) throw new AreawiseError("missing-option", `${mention("interviews")} needs ${lacking}.`);
    file.notices.push({ code: "interviews-unknown", message: `To count the interviews, give ${lacking}.` });
    return { mse, variance: mse.map((value) => noiseRatio * value), unitVarianceFrom: null };
  }
  const population = file.population.map((value) => (Number.isNaN(value) ? Infinity : value));
  const perInterview = unit.values.map((value) => value * designEffect);
  const interviews = mse.map((value, area) =>
    fixed === undefined
      ? interviewsFor(perInterview[area], noiseRatio * value, population[area])
      : Math.min(fixed, Math.ceil(population[area])),
  );
  const variance = interviews.map((n, area) => localVariance(perInterview[area], n, population[area]));
  return { mse, variance, interviews, unitVarianceFrom: unit.from };
}
