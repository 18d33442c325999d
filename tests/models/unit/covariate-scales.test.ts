import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { createRandom } from "../../../src/numerics/random.js";
import { groupBy, mean } from "../../support/census.js";
import { expectClose, refusal } from "../../support/numbers.js";

const options = { area: "area", value: "income", covariates: "land" };

/** A country whose log incomes follow `effectOf` a skewed holding of land, and a tenth of it as a survey. */
function farms(seed, effectOf) {
  const random = createRandom(seed);
  const households = Array.from({ length: 30 }, (_, area) => {
    const [level, effect] = [0.4 * random.normal(), 0.1 * random.normal()];
    return Array.from({ length: 150 }, () => {
      const land = Math.exp(level + random.normal());
      return { area: `A${area}`, land, income: Math.exp(6 + effectOf(land) + effect + 0.3 * random.normal()) };
    });
  }).flat();
  const survey = households.filter(() => random.uniform() < 0.1);
  return { households, survey, census: households.map(({ income, ...known }) => known) };
}

const column = (rows, field) => rows.map((row) => row[field]);
const byPower = (land) => 0.7 * Math.log(land);
const names = ({ summary }) => summary.coefficients.map(({ name }) => name);

test("a skewed covariate enters as its log where income follows that, and gives what its log would", () => {
  const { survey, census } = farms(1, byPower);
  const result = estimate(survey, { ...options, census });
  expect(result.summary.assumptions).toContain("log(land)");
  const logged = (rows) => rows.map((row) => ({ ...row, land: Math.log(row.land) }));
  // The tangent serves only below half the survey's least holding.
  const least = Math.min(...column(survey, "land"));
  const usual = census.filter(({ land }) => land > least / 2);
  const [chosen, given] = [
    estimate(survey, { ...options, census: usual }),
    estimate(logged(survey), { ...options, census: logged(usual) }),
  ];
  expectClose(column(chosen.areas, "estimate"), column(given.areas, "estimate"), 1e-6);
  expectClose(column(chosen.summary.coefficients, "estimate"), column(given.summary.coefficients, "estimate"), 1e-5);
  expect(chosen.summary.coefficients[1]).toMatchObject({ name: "log(land)", estimate: expect.closeTo(0.7, 1) });
});

test("the areas' means are then covered as often as is claimed", () => {
  const covered = [2, 3, 4, 5, 6, 7].flatMap((seed) => {
    const { households, survey, census } = farms(seed, byPower);
    const areas = groupBy(households, "area");
    return estimate(survey, { ...options, census }).areas.map(({ area, lower, upper }) => {
      const truth = mean(column(areas.get(area), "income"));
      return Number(lower <= truth && truth <= upper);
    });
  });
  expect(mean(covered)).toBeGreaterThan(0.91);
});

test("it stays as it is where income is linear in it, and in the nested-error model", () => {
  const linear = farms(1, (land) => 0.1 * land);
  expect(names(estimate(linear.survey, { ...options, census: linear.census }))).toContain("land");
  const { survey, census } = farms(1, byPower);
  for (const more of [{ method: "nested-error" }, { fit: "reml" }])
    expect(names(estimate(survey, { ...options, census, ...more }))).toEqual(["(intercept)", "land"]);
});

test("the two files are still compared in the covariate's own units", () => {
  const { survey, census } = farms(1, byPower);
  const [compared] = estimate(survey, { ...options, census }).summary.unitLevel.covariates;
  const areas = groupBy(census, "area");
  expectClose(
    [compared.survey, compared.population],
    [mean(column(survey, "land")), mean(survey.map(({ area }) => mean(column(areas.get(area), "land"))))],
    1e-9,
  );
  const inAres = census.map((row) => ({ ...row, land: 100 * row.land }));
  expect(refusal(() => estimate(survey, { ...options, census: inAres })).message).toContain("other units");
});

test("a holding of 0 has a prediction, whether or not the survey has one", () => {
  const { survey, census } = farms(1, byPower);
  const landless = (rows) => rows.map((row, at) => (at % 100 === 0 ? { ...row, land: 0, income: 80 } : row));
  const before = column(estimate(survey, { ...options, census }).areas, "estimate");
  for (const records of [survey, landless(survey)]) {
    const result = estimate(records, { ...options, census: landless(census) });
    expect(names(result)).toContain("log(land)");
    expectClose(column(result.areas, "estimate"), before, 0.12);
  }
});

test("a log does not hide collinear covariates", () => {
  const { survey, census } = farms(1, byPower);
  const twice = (rows) => rows.map((row) => ({ ...row, acres: 2.47 * row.land }));
  const run = () => estimate(twice(survey), { ...options, covariates: "land,acres", census: twice(census) });
  expect(refusal(run).code).toBe("collinear-covariates");
});
