import { provenanceOf } from "../analysis/provenance.js";
import { warningsOf } from "../analysis/warnings.js";
import { lookUpColumn } from "../io/table/columns.js";
import { type TableData, tableFrom } from "../io/table/memory.js";
import type { Table } from "../io/table/table.js";
import type { Notice } from "../messages/notices.js";
import { Combination } from "../options/combination.js";
import { resolveOptions } from "../options/declare.js";
import { unitOf } from "../survey/direct/sample.js";
import { assessQuantity, precisionOf } from "../validation/assess.js";
import { type Candidate, compareCandidates } from "../validation/candidates.js";
import { cautionsOn, doubtsAboutIndependence } from "../validation/cautions.js";
import { adviceOn, explainVerdict } from "../validation/explanation.js";
import { type AreaFile, readAreaFile } from "../validation/inputs/area-file.js";
import { groupsOf } from "../validation/inputs/groups.js";
import { type LocalSamples, readLocalSamples } from "../validation/inputs/local-samples.js";
import {
  matchAreas,
  matchComponents,
  matchValues,
  modelEstimatesOf,
  requireOneScale,
} from "../validation/inputs/matching.js";
import { type ResolvedValidateOptions, type ValidateOptions, validateOptions } from "../validation/options.js";
import type { Assessment, QuantityAssessment, ValidatedArea, ValidateResult } from "../validation/result.js";
import { mergedRows, validatedRows } from "../validation/rows.js";
import { failureAmong, hasFailed, type Verdict } from "../validation/statistics/verdict.js";

/**
 * Do the estimates survive an independent sample? The protocol of Dorfman (2018).
 *
 * @throws {AreawiseError} for bad input or options, and if the files share no area. A failed verdict is no error.
 * @example
 * const area = ["A", "B", "C", "D", "E", "F"];
 * const se = [1, 1, 1, 1, 1, 1];
 * const estimates = { area, estimate: [20, 24, 18, 30, 26, 22], se };
 * const check = { area, estimate: [26, 29, 25, 36, 31, 29], se };
 * console.log(validate(estimates, { against: check }).summary.verdict); // biased
 */
export function validate(data: TableData, options: ValidateOptions): ValidateResult {
  return validation(data, resolveOptions(validateOptions, options));
}

function validation(data: TableData, options: ResolvedValidateOptions): ValidateResult {
  const check = new Combination(options);
  check.needs(["frame"], ["group"], "the frame serves only to say which group each area is in");
  check.needs(["frameArea"], ["frame"]);
  const table = tableFrom(data, "the estimates");
  const group = options.frame ? undefined : options.group;
  const hasGroup = group !== undefined && lookUpColumn(table, group) !== undefined;
  const file = readEstimates(table, options, "data", hasGroup ? group : undefined);
  const others = (options.candidate ?? []).map((other, k) =>
    readEstimates(tableFrom(other, `candidate ${k + 1}`), options, "candidate"),
  );
  const samples = readLocalSamples(options, hasGroup ? undefined : group);
  const notices = [...samples.notices];
  const inputs = [file, samples, ...others].flatMap(({ inputs: own }) => own);
  const candidates = [file, ...others].map((one) => matchFile(one, samples, options, notices));
  const [main] = candidates;
  const groups = groupsOf(options, main, samples, notices, inputs);

  const standard = { ...options, falseAlarm: options.falseAlarm / main.quantities.length };
  const readsEstimates = (options.againstEstimate ?? "estimate").trim().toLowerCase() === "estimate";
  const rows: ValidatedArea[][] = [];
  const quantities = main.quantities.map((matched): QuantityAssessment => {
    const doubts = candidates.map((candidate) =>
      candidate.quantities
        .filter(({ local }) => local === matched.local)
        .flatMap((one) => doubtsAboutIndependence(one, candidate.file, samples, readsEstimates)),
    );
    const own = [...matched.local.notices, ...matched.notices, ...cautionsOn(matched, file.hasComponents)];
    rows.push(validatedRows(matched, file, groups, [...samples.notices, ...own]));
    notices.push(...doubts.flat(), ...own);
    const inGroups = groups ? matched.places.map((place) => groups[place]) : [];
    const precision = precisionOf(modelEstimatesOf(matched.model), options.effectiveAreas);
    const whole = assessQuantity(matched.pairs, inGroups, precision, standard);
    const compared = others.length > 0 ? compareCandidates(candidates, matched, standard, notices) : undefined;
    return {
      ...withoutPass(whole, doubts[0]),
      groups: whole.groups.map((one) => withoutPass(one, doubts[0])),
      ...(compared && { candidates: compared.map((one, k) => withoutPass(one, doubts[k])) }),
    };
  });

  const verdict = overallVerdict(quantities.map((quantity) => quantity.verdict));
  const scales = main.quantities.map(({ model, local }) => model.rateScale ?? local.rateScale);
  // One unit serves every component, and a median beside a poverty gap is no percentage.
  const scale = scales.includes(undefined) ? undefined : scales[0];
  if (options.merge) notices.push(mergeNotice(verdict));
  const result: ValidateResult = {
    areas: rows.flat(),
    ...(options.merge && { merged: mergedRows(main, samples) }),
    summary: {
      ...quantities[0],
      verdict,
      failed: hasFailed(verdict),
      explanation: [],
      advice: [],
      unit: unitOf(scale),
      ...(quantities.length > 1 && {
        components: quantities.map((quantity, k) => ({ name: main.quantities[k].model.name, ...quantity })),
      }),
    },
    warnings: [
      ...[file, ...others].flatMap((one) => warningsOf(one.notices, one.codes)),
      ...warningsOf(
        notices,
        samples.codes.map((code, place) => file.codes[main.index[place]] ?? code),
      ),
    ],
    provenance: provenanceOf("validate", validateOptions, options, inputs),
  };
  result.summary.explanation = explainVerdict(result, options);
  result.summary.advice = adviceOn(result, options);
  return result;
}

function readEstimates(table: Table, options: ResolvedValidateOptions, role: string, group?: string): AreaFile {
  const { area, estimate, se, variance, cv, cvPercent, moe, moeLevel, by, where, missing, percent } = options;
  const shape = { area, estimate, se, variance, cv, cvPercent, moe, moeLevel, by, where, missing, percent };
  const { lower, upper, long, keepTotals, keepCodes } = options;
  return readAreaFile(table, { ...shape, lower, upper, long, keepTotals, keepCodes }, role, group);
}

function matchFile(
  file: AreaFile,
  samples: LocalSamples,
  { percent, againstPercent }: ResolvedValidateOptions,
  notices: Notice[],
): Candidate {
  const own: Notice[] = [];
  const index = matchAreas(file, samples, own);
  // An area that only a candidate lacks is left out of the comparison alone, which says so.
  notices.push(...own.filter(({ code }) => file.inputs[0].role === "data" || code !== "unmatched-areas"));
  const quantities = matchComponents(file, samples, notices).map((pair) => matchValues(pair, index, file, samples));
  const isConfirmed = againstPercent === (percent ?? false);
  if (!isConfirmed) requireOneScale(quantities[0], file, samples, percent === true);
  return { file, index, quantities };
}

function withoutPass<One extends Assessment>(one: One, doubts: readonly Notice[]): One {
  return one.verdict === "passed" && doubts.length > 0 ? { ...one, verdict: "inconclusive" } : one;
}

function overallVerdict(verdicts: readonly Verdict[]): Verdict {
  return failureAmong(verdicts) ?? (verdicts.includes("inconclusive") ? "inconclusive" : "passed");
}

function mergeNotice(verdict: Verdict): Notice {
  const fault = hasFailed(verdict) ? " The model failed, and merging does not mend it: choose another first." : "";
  return {
    code: "no-longer-validated",
    message: `The merged estimates contain the validation data, so they are no longer independently validated. The verdict is on the estimates from before the merge.${fault}`,
  };
}
