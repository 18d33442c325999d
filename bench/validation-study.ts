// The figures of docs/validation.md. Run: npx tsx bench/validation-study.ts [DRAWS]
import { estimate } from "../src/api/estimate.js";
import { validate } from "../src/api/validate.js";
import { validationSample } from "../src/api/validation-sample.js";
import { createRandom, type Random } from "../src/numerics/random.js";
import { clamp, median } from "../src/numerics/vectors.js";
import { measureText } from "../src/report/words/validation.js";
import { againstTruth, drawPopulation, drawValidation } from "../src/simulation/lahiri-rao/populations.js";
import { precisionOf } from "../src/validation/assess.js";
import { causesOfShortfall } from "../src/validation/statistics/coverage.js";
import { MEASURES, meanOf, measuresOf } from "../src/validation/statistics/measures.js";
import { statedPrecision } from "../src/validation/statistics/shared-error.js";
import {
  DEFAULT_CRITERIA,
  hasFailed,
  reachVerdict,
  VERDICTS,
  type Verdict,
} from "../src/validation/statistics/verdict.js";

const DRAWS = Number(process.argv[2] ?? 1000);

/** Dorfman (2018), Tables 3 and 4, by population. */
const PAPER = [
  [
    "-0.10 4.99 1.08 95.84 99.09",
    "0.96 10.17 0.27 69.92 82.50",
    "-11.25 11.34 0.21 48.92 74.25",
    "234 236 1.06 98.83 100",
  ],
  [
    "-0.51 5.41 1.02 91.67 98.33",
    "2.76 11.99 0.26 70.00 83.33",
    "-10.84 10.84 0.29 63.33 86.67",
    "2,909 3,632 1.08 98.33 100",
  ],
];

const row = (...cells: (string | number)[]): string => `| ${cells.join(" | ")} |`;
const share = (verdicts: readonly Verdict[], holds: (verdict: Verdict) => boolean): string =>
  `${((100 * verdicts.filter(holds).length) / verdicts.length).toFixed(1)}%`;

function lahiriRao(): void {
  const tables: string[][] = [[], []];
  const verdictRows: string[] = [];
  for (const number of [1, 2, 3, 4] as const) {
    const values = tables.map(() => MEASURES.map(() => new Float64Array(DRAWS)));
    const verdicts: Verdict[][] = [[], [], []];
    for (let draw = 0; draw < DRAWS; draw++) {
      const random = createRandom(number, draw);
      const population = drawPopulation(number, random);
      const pairs = drawValidation(population, random);
      [measuresOf(againstTruth(population)), measuresOf(pairs)].forEach((measures, t) => {
        for (const [k, name] of MEASURES.entries()) values[t][k][draw] = measures[name].value;
      });
      const bare = { ...population.fit, shrinkage: population.fit.shrinkage.map(() => 1) };
      [precisionOf(population.fit, undefined), precisionOf(bare, undefined), statedPrecision(1e12)].forEach(
        (precision, way) => {
          verdicts[way].push(reachVerdict(pairs, precision, DEFAULT_CRITERIA).verdict);
        },
      );
    }
    tables.forEach((table, t) => {
      const cells = MEASURES.map((name, k) => {
        const sd = meanOf(values[t][k]).se * Math.sqrt(DRAWS);
        const ours = `${measureText(name, median(values[t][k]))} (${measureText(name, sd)})`.replaceAll("%", "");
        return `${PAPER[t][number - 1].split(" ")[k]} / ${number === 4 && k < 2 ? "unstable" : ours}`;
      });
      table.push(row(number, ...cells));
    });
    const shares = VERDICTS.map((one) => share(verdicts[0], (verdict) => verdict === one));
    verdictRows.push(row(number, ...shares, ...verdicts.map((list) => share(list, hasFailed))));
  }
  for (const [t, table] of tables.entries())
    console.log([`\nTable ${t + 3}: the paper / our median (sd)`, row("population", ...MEASURES), ...table].join("\n"));
  const heading = row("population", ...VERDICTS, "failed", "with no shrinkage column", "if taken as independent");
  console.log(["\nVerdicts", heading, ...verdictRows].join("\n"));
}

interface Setting {
  name: string;
  sampled: number;
  /** The typical rate; means are near 16. */
  rate?: number;
  options: {
    falseAlarm?: number;
    shortfall?: number;
    power?: number;
    noiseRatio?: number;
    interviews?: number;
    group?: string;
  };
}

const SETTINGS: Setting[] = [
  { name: "Means, defaults", sampled: 300, options: {} },
  { name: "Means, noise ratio 1", sampled: 300, options: { noiseRatio: 1 } },
  {
    name: "Means, 10% false alarms, 30% shortfall, 80% power",
    sampled: 300,
    options: { falseAlarm: 0.1, shortfall: 0.3, power: 0.8 },
  },
  { name: "Means, three groups", sampled: 300, options: { group: "region" } },
  { name: "Rates near 25%, defaults", sampled: 300, rate: 0.25, options: {} },
  { name: "Rates near 10%, 25 interviews in each area", sampled: 300, rate: 0.1, options: { interviews: 25 } },
  { name: "Means, only 30 sampled areas", sampled: 30, options: {} },
];
const UNSAMPLED = 300;

/** From a main survey with one covariate, through estimate and validationSample, to the verdicts on three truths. */
function planAndValidate(
  { sampled, rate, options }: Setting,
  random: Random,
): { areas: number; verdicts: Verdict[]; coverage: number } {
  const isRate = rate !== undefined;
  const [mean, sd, unitSd] = isRate ? [rate, Math.sqrt(rate) / 10, Math.sqrt(rate * (1 - rate))] : [16, 1, 5];
  const survey = Array.from({ length: sampled + UNSAMPLED }, (_, area) => {
    const x = random.normal() - (area < sampled ? 0 : 0.5);
    const truth = mean + sd * (0.5 * x + random.normal());
    const n = area < sampled ? Math.round((unitSd / sd) ** 2 * (0.5 + 2 * random.uniform())) : 0;
    const se = n > 0 ? unitSd / Math.sqrt(n) : null;
    return { area, x, truth, n, se, y: se && truth + se * random.normal() };
  });
  const model = { area: "area", estimate: "y", se: "se", size: "n", covariates: "x", method: "fay-herriot" } as const;
  const estimates = estimate(survey, model).areas.map((one, area) => ({ ...one, region: `r${area % 3}` }));
  const { noiseRatio, interviews, ...standard } = options;
  const outcome = isRate ? { rate: true } : { unitSd };
  const plan = validationSample(estimates, {
    ...standard,
    ...outcome,
    noiseRatio,
    interviews,
    seed: random.below(1e9),
  });
  const { biasInSes, mseFactor } = causesOfShortfall(plan.summary.shortfall);
  const truths: ((truth: number, estimated: number, se: number) => number)[] = [
    (truth) => truth,
    (_, estimated, se) => estimated + se * Math.sqrt(mseFactor) * random.normal(),
    (_, estimated, se) => estimated + se * (biasInSes + random.normal()),
  ];
  const verdicts = truths.map((truthOf) => {
    const against = plan.areas.map(({ area, interviews }) => {
      const [n, claim] = [interviews ?? 0, estimates[Number(area)]];
      const truth = truthOf(survey[Number(area)].truth, claim.estimate ?? NaN, claim.se ?? NaN);
      if (isRate) return { area, n, yes: random.binomial(n, clamp(truth, 0, 1)) };
      return { area, estimate: truth + (unitSd / Math.sqrt(n)) * random.normal(), se: unitSd / Math.sqrt(n) };
    });
    const counts = isRate ? { againstCount: "yes", againstSize: "n" } : {};
    return validate(estimates, { ...standard, ...counts, against }).summary.verdict;
  });
  const covered = estimates.filter(({ lower, upper }, area) => {
    const { truth } = survey[area];
    return area >= sampled && truth >= (lower ?? NaN) && truth <= (upper ?? NaN);
  });
  return { areas: plan.summary.areas, verdicts, coverage: covered.length / UNSAMPLED };
}

function plannedSizes(): void {
  console.log(
    `\nPlanned sizes\n${row("setting", "areas", "false alarms", "where coverage is 90% or more", "caught: scatter", "caught: bias")}`,
  );
  SETTINGS.forEach((setting, s) => {
    const runs = Array.from({ length: DRAWS }, (_, draw) => planAndValidate(setting, createRandom(10 + s, draw)));
    const [sound, ...faulty] = [0, 1, 2].map((truth) => runs.map(({ verdicts }) => verdicts[truth]));
    const areas = median(Float64Array.from(runs, (run) => run.areas));
    const covering = sound.filter((_, run) => runs[run].coverage >= 0.9);
    console.log(
      row(
        setting.name,
        areas,
        share(sound, hasFailed),
        share(covering, hasFailed),
        ...faulty.map((v) => share(v, hasFailed)),
      ),
    );
  });
}

lahiriRao();
plannedSizes();
