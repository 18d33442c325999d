import { looseMatchNotice, matchCodes } from "../../io/table/join.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere, pick, sum } from "../../numerics/vectors.js";
import { estimatesAt, type ModelEstimates, type Pairs } from "../statistics/pairs.js";
import type { AreaFile, FileColumn } from "./area-file.js";
import type { LocalColumn, LocalSamples } from "./local-samples.js";

/** One quantity in both files. Notices and `places` know areas by their position in the validation file. */
export interface Matched {
  model: FileColumn;
  local: LocalColumn;
  /** The usable areas, in the validation file and in the file of estimates. */
  places: number[];
  modelPlaces: number[];
  pairs: Pairs;
  notices: Notice[];
}

/** For each area of the validation file, its position among the estimates, or -1. By code, else by value label. */
export function matchAreas(file: AreaFile, samples: LocalSamples, notices: Notice[]): Int32Array {
  const isFound = (place: number): boolean => place >= 0;
  let match = matchCodes(samples.codes, file.codes);
  const names = samples.labels?.map((label, area) => label ?? samples.codes[area]);
  if (names && !match.index.some(isFound) && new Set(names).size === names.length) {
    match = matchCodes(names, file.codes);
    const message = `The areas of ${samples.name} were matched to ${file.name} by their labels, not their codes.`;
    notices.push({ code: "matched-by-label", message });
  }
  const { index, loose } = match;
  if (!index.some(isFound)) {
    throw new AreawiseError(
      "no-matching-areas",
      `No area of ${samples.name} is in ${file.name}: one has codes like ${quoted(samples.codes[0])}, the other like ${quoted(file.codes[0])}. Check ${mention("againstArea")} and ${mention("area")}.`,
      { file: samples.name },
    );
  }
  const looseNotice = looseMatchNotice(loose, samples.name, file.name);
  if (looseNotice) notices.push(looseNotice);
  const unmatched = indicesWhere(index.length, (area) => index[area] < 0);
  if (unmatched.length > 0) {
    notices.push({
      code: "unmatched-areas",
      message: `${counted(unmatched.length, "area")} of ${samples.name} ${unmatched.length === 1 ? "is" : "are"} not in ${file.name}, and left out: ${listed(unmatched.map((area) => samples.codes[area]))}. Check the spelling.`,
      areas: unmatched,
    });
  }
  return index;
}

/** Components go together by name, unless each file holds only one quantity. */
export function matchComponents(file: AreaFile, samples: LocalSamples, notices: Notice[]): [FileColumn, LocalColumn][] {
  const areNamed = file.hasComponents && samples.hasComponents;
  if (!areNamed && file.columns.length === 1 && samples.columns.length === 1)
    return [[file.columns[0], samples.columns[0]]];
  const [ours, theirs] = [file, samples].map(({ columns }) => columns.map(({ name }) => name));
  const { index } = matchCodes(ours, theirs);
  const pairs = file.columns.flatMap((column, k): [FileColumn, LocalColumn][] =>
    index[k] < 0 ? [] : [[column, samples.columns[index[k]]]],
  );
  if (pairs.length === 0) {
    const holds = ({ name, hasComponents }: AreaFile, names: string[]): string =>
      `${name} ${hasComponents ? `has the components ${listed(names)}` : "has one value for each area"}`;
    throw new AreawiseError(
      "ambiguous-input",
      `${holds(file, ours)}, but ${holds(samples, theirs)}. Pick one component with ${mention("where")} or ${mention("againstWhere")}, as in component=NAME, or split the validation sample with ${mention("againstBy")}.`,
    );
  }
  const alone = [...ours.filter((_, k) => index[k] < 0), ...theirs.filter((_, k) => !index.includes(k))];
  if (alone.length > 0)
    notices.push({
      code: "unmatched-components",
      message: `Only one of ${file.name} and ${samples.name} has ${listed(alone)}, which cannot be validated.`,
    });
  return pairs;
}

/** An estimate whose shrinkage is unknown is taken to rest wholly on the model. */
export function modelEstimatesOf({
  estimate,
  variance,
  shrinkage,
}: Pick<FileColumn, "estimate" | "variance" | "shrinkage">): ModelEstimates {
  return { estimate, mse: variance, shrinkage: shrinkage.map((value) => (value >= 0 && value <= 1 ? value : 1)) };
}

export function matchValues(
  [model, local]: [FileColumn, LocalColumn],
  index: Int32Array,
  file: AreaFile,
  samples: LocalSamples,
): Matched {
  const estimates = estimatesAt(modelEstimatesOf(model), index);
  const { estimate, mse } = estimates;
  const notices: Notice[] = [];
  let places = indicesWhere(index.length, (area) => index[area] >= 0);
  const leaveOut = (code: string, why: string, isUnusable: (area: number) => boolean): void => {
    const areas = places.filter(isUnusable);
    if (areas.length === 0) return;
    places = places.filter((area) => !isUnusable(area));
    const which = `${counted(areas.length, "area was", "areas were")} left out${file.hasComponents ? ` of ${quoted(model.name)}` : ""}`;
    notices.push({ code, message: `${which}, because ${why}: ${listed(areas.map((i) => samples.codes[i]))}.`, areas });
  };
  leaveOut("no-validation-value", `${samples.name} gives no value or no standard error`, (area) =>
    Number.isNaN(local.estimate[area] + local.variance[area]),
  );
  leaveOut("no-estimate", `${file.name} gives no estimate or no standard error`, (area) =>
    Number.isNaN(estimate[area] + mse[area]),
  );
  leaveOut("no-error-claimed", "both files give a standard error of 0", (i) => mse[i] + local.variance[i] === 0);
  if (places.length === 0) {
    const message = `No area can be compared. ${notices.map((notice) => notice.message).join(" ")} Check the columns.`;
    throw new AreawiseError("no-matching-areas", message, { file: samples.name });
  }
  const pairs = {
    ...estimatesAt(estimates, places),
    validation: pick(local.estimate, places),
    variance: pick(local.variance, places),
  };
  return { model, local, places, modelPlaces: places.map((area) => index[area]), pairs, notices };
}

/** Values about 100 times the other file's, where those could be proportions, are percentages rather than a bias. */
export function requireOneScale({ pairs }: Matched, file: AreaFile, samples: LocalSamples, percent: boolean): void {
  const [ours, theirs] = [pairs.estimate, pairs.validation].map((values) => sum(values.map(Math.abs)));
  const looksLikePercent = (large: number, small: number, values: Float64Array): boolean =>
    large > 25 * small && large < 400 * small && values.every((value) => Math.abs(value) < 1.5);
  const oursArePercent = looksLikePercent(ours, theirs, pairs.validation);
  if (!oursArePercent && !looksLikePercent(theirs, ours, pairs.estimate)) return;
  const [large, small] = oursArePercent ? [file, samples] : [samples, file];
  const forRates = samples.columns[0].binomial
    ? mention("percent")
    : `${mention("percent")} ${mention("againstPercent", false)}`;
  const cure = oursArePercent
    ? forRates
    : `${mention("againstPercent")}${percent ? ` instead of ${mention("percent")}` : ""}`;
  throw new AreawiseError(
    "ambiguous-input",
    `The values in ${large.name} are about ${Math.round(Math.max(ours / theirs, theirs / ours))} times those in ${small.name}, as if they were percentages and the others proportions. If so, give ${cure}. If both are on one scale, say so with ${mention("againstPercent", Boolean(percent))}.`,
    { file: large.name },
  );
}
