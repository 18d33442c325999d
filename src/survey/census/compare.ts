import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import { dot } from "../../numerics/dense.js";
import { sum, tabulate } from "../../numerics/vectors.js";
import { type Respondents, recordsOf, type UnitCovariate } from "./respondents.js";

/** One covariate, or one category of it, in the survey and in the population of the sampled areas. */
export interface CovariateMeans {
  /** The covariate, or a category of it as in "dwelling=flat". */
  name: string;
  /** Its weighted mean in the survey. For a category it is the share. */
  survey: number;
  /** The same in the census or the frame, with each area weighted as it is in the survey. */
  population: number;
  /** The standard error of the difference between the two. */
  se: number;
  /** Whether they differ by more than chance explains, and by enough to matter. */
  disagrees: boolean;
}

/** What the census or the frame says of the covariates. */
export interface PopulationSide {
  file: string;
  /** Each area's means of the columns of X, by rows. */
  means: Float64Array;
  /** From a census: each numeric covariate's standard deviation. */
  sds?: Float64Array;
}

/** A warning needs both this many standard errors and this many of the covariate's standard deviations. */
const DISAGREEMENT = { errors: 3.3, deviations: 0.05 };
/** Means this many standard deviations apart, or spreads in this ratio, are not of the same measure. */
const OTHER_UNITS = { deviations: 3, ratio: 8 };

/** Compares the covariates of the two files. It throws where they cannot be the same measure. */
export function compareCovariates(
  respondents: Respondents,
  survey: string,
  areas: readonly string[],
  population: PopulationSide,
): { means: CovariateMeans[]; notices: Notice[] } {
  const { x, names, values } = respondents;
  const size = names.length;
  const weights = respondents.weights.map((weight, record) => weight * respondents.persons[record]);
  const areaOf = new Int32Array(values.length);
  for (let area = 0; area < areas.length; area++) areaOf.fill(area, ...recordsOf(respondents, area));
  const notices: Notice[] = [];
  const means = respondents.covariates.flatMap((covariate, k) =>
    featuresOf(covariate).map(({ name, read }): CovariateMeans => {
      const own = tabulate(values.length, (record) => read(x, record * size));
      const ofAreas = tabulate(areas.length, (area) => read(population.means, area * size));
      const found = compared(
        respondents,
        weights,
        own,
        own.map((_, record) => ofAreas[areaOf[record]]),
      );
      const gap = Math.abs(found.survey - found.population);
      const place = { file: population.file, column: covariate.name };
      if (covariate.kind === "category" && ofAreas.every((share) => share < 1e-12)) {
        const area = areas[areaOf[own.indexOf(1)]];
        throw new AreawiseError(
          "invalid-value",
          `${survey}, column ${quoted(covariate.name)}: the category ${quoted(name.slice(covariate.name.length + 1))}, met in area ${quoted(area)}, is nowhere in ${population.file}. Code the categories in the same way in both files, or leave its records out with ${mention("where", name.replace("=", "!="))}.`,
          { ...place, file: survey },
        );
      }
      const both = `${short(found.survey)} in ${survey} and ${short(found.population)} in ${population.file}`;
      const ratio = covariate.kind === "number" && population.sds ? population.sds[k] / found.sd : 1;
      const isMisfit = gap > OTHER_UNITS.deviations * found.sd || Math.max(ratio, 1 / ratio) > OTHER_UNITS.ratio;
      const disagrees = gap > DISAGREEMENT.errors * found.se && gap > DISAGREEMENT.deviations * found.sd;
      // A rare indicator or a long tail can make the spreads differ by chance, and the means then agree.
      const isCertain = disagrees || ratio > 5 * OTHER_UNITS.ratio;
      // Values so large that their squares overflow leave no standard error to judge by.
      const overflows = !(gap < 1e6 * found.sd) || !Number.isFinite(ratio);
      if (covariate.kind === "number" && ((isMisfit && isCertain) || overflows)) {
        const spreads = population.sds
          ? `, and its standard deviations are ${short(found.sd)} and ${short(population.sds[k])}`
          : "";
        throw new AreawiseError(
          "invalid-value",
          `The covariate ${quoted(name)} seems to be in other units in the two files: its mean is ${both}${spreads}. Convert one of them, or look for a code such as 9999 that stands for a missing value.`,
          place,
        );
      }
      if (disagrees) {
        notices.push({
          code: "covariate-disagrees",
          message: `The ${covariate.kind === "number" ? "mean" : "share"} of ${quoted(name)} is ${both}, which is further apart than chance explains. If the two measure it differently, the estimates are biased: recode it, or drop it from ${mention("covariates")}.`,
        });
      }
      return { name, survey: found.survey, population: found.population, se: found.se, disagrees };
    }),
  );
  return { means, notices };
}

/** A number itself, or each category's indicator, as read from a row of X that begins at `at`. */
function featuresOf(covariate: UnitCovariate): { name: string; read(x: Float64Array, at: number): number }[] {
  const { name, column } = covariate;
  if (covariate.kind === "number") return [{ name, read: (x, at) => x[at + column] + covariate.centre }];
  const { levels } = covariate;
  return levels.map((level, k) => ({
    name: `${name}=${level}`,
    read: (x, at) =>
      k > 0 ? x[at + column + k - 1] : 1 - sum(x.subarray(at + column, at + column + levels.length - 1)),
  }));
}

/** `expected` is the population's mean in each record's area. The standard error allows for weights and clusters. */
function compared(
  { clusters, firstRecord }: Respondents,
  weights: Float64Array,
  own: Float64Array,
  expected: Float64Array,
): { survey: number; population: number; se: number; sd: number } {
  const total = sum(weights);
  const [survey, population] = [own, expected].map((values) => dot(values, weights) / total);
  const influences = own.map(
    (value, record) => (weights[record] * (value - expected[record] - survey + population)) / total,
  );
  const parts = clusters
    ? tabulate(clusters.length, (group) => sum(influences.subarray(firstRecord[group], firstRecord[group + 1])))
    : influences;
  const sd = Math.sqrt(
    dot(
      own.map((value) => (value - survey) ** 2),
      weights,
    ) / total,
  );
  return { survey, population, se: Math.sqrt(dot(parts, parts)), sd };
}
