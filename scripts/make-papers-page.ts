// Writes docs/papers.md: the published simulation results, beside ours on countries drawn to the papers' descriptions.
import { writeFileSync } from "node:fs";
import { prepareSimulation } from "../src/api/simulate.js";
import { fixed } from "../src/messages/numbers.js";
import { runJob } from "../src/simulation/job.js";
import type { SimulateOptions } from "../src/simulation/options.js";
import type { RuleSimulation } from "../src/simulation/results/result.js";

const COUNTRIES = 20;
const RULES = ["policy", "direct", "composite"];
const PROVISIONS = ["equal", "proportional", "threshold", "withdraw"] as const;

/** A study's results in each country; the first is the default one. */
type Study = RuleSimulation[][];
type Figure = (results: RuleSimulation[]) => number;

/** `sampleFactor` enlarges this year's survey and not last year's, as section 6 of the 2015 paper does. */
function study(options: SimulateOptions, sampleFactor = 1): Study {
  return Array.from({ length: COUNTRIES }, (_, i) => {
    const job = prepareSimulation(undefined, { compare: RULES, ...options, scenarioSeed: i + 1 });
    const { country } = job.task.experiments[0];
    if (country.survey.kind === "counts")
      country.survey = { ...country.survey, size: country.survey.size.map((n) => n * sampleFactor) };
    return runJob(job).results;
  });
}

function rangeOf(countries: Study, figure: Figure): [number, number] {
  const values = countries.map(figure);
  return [Math.min(...values), Math.max(...values)];
}

/** Paper, ours, and our range, with the paper's figure marked where it lies outside that. */
function beside(paper: number, countries: Study, figure: Figure, decimals = 1): string[] {
  const write = (value: number): string => fixed(value, decimals);
  const [least, greatest] = rangeOf(countries, figure).map((value) => Number(value.toFixed(decimals)));
  const mark = paper < least || paper > greatest ? " †" : "";
  return [`${write(paper)}${mark}`, `${write(figure(countries[0]))} (${write(least)}–${write(greatest)})`];
}

function table(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

const paired = (names: readonly string[]): string[] => names.flatMap((name) => [`${name}: paper`, "ours"]);

function unemploymentTable(): string {
  const penalties = [1, 5, 10, 20];
  const published = {
    quadratic: [58.3, 61.6, 65.8, 123.7, 229.4, 295.1, 162.3, 439.2, 581.9, 207.4, 858.8, 1155.4],
    linear: [15.1, 15.9, 18.3, 32.8, 60.6, 81.9, 41.0, 116.5, 161.3, 50.2, 228.4, 320.3],
    constant: [6.0, 5.0, 6.0, 8.9, 19.3, 26.8, 10.4, 37.2, 52.8, 12.0, 73.0, 104.7],
  };
  const rows = Object.entries(published).flatMap(([loss, figures]) => {
    const countries = study({ scenario: "unemployment", loss, penalty: penalties, replications: 10_000 });
    return penalties.map((penalty, row) => [
      loss,
      String(penalty),
      ...RULES.flatMap((_, k) =>
        beside(figures[3 * row + k], countries, (results) => results[3 * row + k].estimateLoss),
      ),
    ]);
  });
  return table(["Loss", "Penalty", ...paired(RULES)], rows);
}

function bivariateTable(): string {
  const countries = study({
    scenario: "unemployment",
    auxiliary: "previous",
    loss: "quadratic,linear",
    replications: 2000,
  });
  const published = [
    [123.9, 85.8, 38.1],
    [436.9, 416.9, 20.0],
    [400.0, 393.1, 6.9],
    [40.4, 31.5, 8.9],
    [116.1, 111.3, 4.8],
    [124.5, 122.5, 2.0],
  ];
  const fields = ["estimateLoss", "missLoss", "needlessLoss"] as const;
  const rows = countries[0].map(({ loss, rule }, row) => [
    loss,
    rule,
    ...fields.flatMap((field, k) => beside(published[row][k], countries, (results) => results[row][field])),
  ]);
  return table(["Loss", "Estimator", ...paired(["Total", "Misses", "Needless"])], rows);
}

function budgetTables(): string {
  const options = {
    scenario: "unemployment",
    auxiliary: "previous",
    compare: "policy",
    provision: PROVISIONS,
    replications: 2000,
  } as const;
  const [usual, richer, larger] = [
    study({ ...options, budget: 55 }),
    study({ ...options, budget: 70 }),
    study({ ...options, budget: 55 }, 2),
  ];
  const losses = (countries: Study, published: number[]): string[] =>
    published.flatMap((paper, k) => beside(paper, countries, ([{ provisions }]) => provisions[k].budgetLoss, 0));
  const asks = (countries: Study, [mean, sd, loss]: number[]): string[] => [
    ...beside(mean, countries, ([{ asked }]) => asked?.mean ?? NaN),
    ...beside(sd, countries, ([{ asked }]) => asked?.sd ?? NaN),
    ...beside(loss, countries, ([{ estimateLoss }]) => estimateLoss),
  ];
  return [
    table(
      ["Sample", ...paired(["Mean asked", "Its standard deviation", "Loss with no limit"])],
      [
        ["17,500", ...asks(usual, [92.1, 13.8, 123.9])],
        ["35,000", ...asks(larger, [86.9, 9.0, 52.0])],
      ],
    ),
    table(
      ["Sample", "Budget", ...paired(PROVISIONS)],
      [
        ["17,500", "55", ...losses(usual, [510.3, 429.3, 527.2, 772.5])],
        ["17,500", "70", ...losses(richer, [350.6, 286.4, 353.1, 526.4])],
        ["35,000", "55", ...losses(larger, [347.0, 293.2, 348.2, 569.3])],
      ],
    ),
  ].join("\n\n");
}

function illiteracyTables(): string {
  const options = { scenario: "illiteracy", penalty: [1, 5, 10, 25, 50], replications: 1000 } as const;
  const [quadratic, linear] = [study(options), study({ ...options, loss: "linear" })];
  const direct = [4.395, 5.295, 1.029, 1.899];
  const composite = [7.387, 2.447, 1.649, 1.247];
  const policy = [
    [4.38, 5.312, 1.035, 1.923],
    [1.926, 10.072, 0.418, 3.581],
    [1.484, 12.346, 0.278, 4.419],
    [0.704, 15.162, 0.138, 5.532],
    [0.606, 17.314, 0.102, 6.414],
  ];
  const fields = ["misses", "needlessActions", "missPopulation", "needlessPopulation"] as const;
  const mistakes = (published: number[], row: number): string[] =>
    fields.flatMap((field, k) => beside(published[k], quadratic, (results) => results[row][field], k < 2 ? 1 : 2));
  const missLosses = [
    0.04, 0.043, 0.068, 0.077, 0.217, 0.341, 0.097, 0.433, 0.682, 0.123, 1.083, 1.705, 0.162, 2.165, 3.41,
  ];
  const needlessLosses = [0.057, 0.139, 0.186, 0.256, 0.317].flatMap((loss) => [loss, 0.062, 0.029]);
  const totals = [
    0.097, 0.105, 0.097, 0.216, 0.279, 0.37, 0.283, 0.495, 0.711, 0.379, 1.145, 1.734, 0.479, 2.227, 3.439,
  ];
  const losses = linear[0].map(({ penalty, rule }, row) => [
    String(penalty),
    rule,
    ...beside(missLosses[row], linear, (results) => results[row].missLoss / 100, 3),
    ...beside(needlessLosses[row], linear, (results) => results[row].needlessLoss / 100, 3),
    ...beside(totals[row], linear, (results) => results[row].estimateLoss / 100, 3),
  ]);
  return [
    "The mistakes, with quadratic loss; populations are in millions:",
    table(
      ["Estimator", "Penalty", ...paired(["Missed", "Needless", "Population missed", "Population needless"])],
      [
        ["direct", "any", ...mistakes(direct, 1)],
        ["composite", "any", ...mistakes(composite, 2)],
        ...options.penalty.map((penalty, k) => ["policy", String(penalty), ...mistakes(policy[k], 3 * k)]),
      ],
    ),
    "The losses, with linear loss and rates as proportions:",
    table(["Penalty", "Estimator", ...paired(["Misses", "Needless", "Total"])], losses),
  ].join("\n\n");
}

const page = `# Our results beside the papers'

<!-- Written by scripts/make-papers-page.ts. Change that, not this. -->

areawise's policy rule comes from two papers by N. T. Longford, and each tests it by simulating surveys of one country. This page repeats those
simulations. The papers are "Policy-related small-area estimation", called Longford (2015) here, and "Policy-oriented inference and the
analyst–client cooperation". [Methods](methods/README.md#sources) cites both in full.

The tables compare three estimators. \`direct\` is the district's own sample, \`composite\` shrinks it toward the national mean, and \`policy\`
shifts it to allow for the penalty. Each acts where its estimate exceeds the threshold. A lower loss is better.

Neither paper lists its country's districts, so each [scenario](simulation.md#built-in-countries) is drawn at random to the
summaries that its paper does give. None is fitted to the results below. "Ours" is the default country, and in brackets
the range over ${COUNTRIES} countries (\`--scenario-seed 1\` to ${COUNTRIES}). A † marks a published figure outside that range.
We use each paper's number of replications. \`npx tsx scripts/make-papers-page.ts\` writes this page.

## Unemployment: Longford (2015), Table 2

\`\`\`sh
areawise simulate --scenario unemployment --compare policy,direct,composite --penalty 1,5,10,20 --loss quadratic,linear,constant
\`\`\`

Each figure is the [estimate loss](methods/decisions.md#losses). The paper calls the constant loss "absolute".

${unemploymentTable()}

Where they differ:

- **The country.** The loss comes from the few districts near the threshold, whose rates the paper does not list. The
  range in brackets shows how much that alone moves a figure.
- **Direct estimation loses a little less in the paper.** Its Table 1 charges nothing for a direct estimate that equals
  the threshold. Here that leads to no action, and so is a miss if the district is in need.
- **Constant loss at penalty 1.** The paper has the policy estimator losing more than the direct one. At that penalty
  the policy estimator makes no shift, so the two take the same actions, and this loss counts nothing else: ours are equal.
- **The national mean** is weighted by sample size here, as in Longford (1999); the paper averages the districts.

## With the previous year's survey: section 5.1

\`\`\`sh
areawise simulate --scenario unemployment --auxiliary previous --compare policy,direct,composite --loss quadratic,linear --replications 2000
\`\`\`

The penalty is 10. The direct estimator does not use the earlier survey.

${bivariateTable()}

The paper says only that last year's rates are a scaled perturbation of this year's. Ours are 5% lower and stray by a
tenth of their value. How much the two bivariate estimators gain depends on that guess, and on whether the few
districts just above the threshold happened to be low last year. With linear loss the paper's policy estimator gains
almost nothing from the earlier survey (40.4 against 41.0), though it gains a quarter with quadratic loss; ours gains with both.

## A limited budget: section 6

\`\`\`sh
areawise simulate --scenario unemployment --auxiliary previous --compare policy --budget 55 --provision equal,proportional,threshold,withdraw --replications 2000
\`\`\`

These are for the bivariate policy estimator, with quadratic loss and penalty 10. The first table has the money that
the selected districts ask for, and the second the loss under each provision. The larger sample doubles this year's
survey only.

${budgetTables()}

Where they differ:

- **The threshold and withdraw provisions** cost far more here. The paper does not spell out either. We raise the threshold until the
  districts above it can be paid in full, and we drop the costliest districts first. Either way some districts in need
  get nothing, and are charged their whole need.
- **The loss for a partial award.** The paper's section 6 gives two forms that disagree: one scales the true need, and
  the other the estimate's error. We charge the penalty times the squared shortfall of the award from the true need.
  That may be why the equal and proportional provisions cost less here; their order is the paper's.
- **The money asked varies less** here. The reason is not known.

## Illiteracy: the policy-oriented paper, Table 1

\`\`\`sh
areawise simulate --scenario illiteracy --compare policy,direct,composite --penalty 1,5,10,25,50 --loss quadratic,linear --replications 1000
\`\`\`

${illiteracyTables()}

Where they differ:

- **The loss is not stated** for this table. The paper derives a quadratic one, but its direct estimator loses 0.04 for
  each adult missed. That is the size of a plain error in a proportion, 4 points; as a squared one it would mean errors
  of 20 points. So the second table uses linear loss, divided by 100. The policy estimator shifts further under linear loss than under
  quadratic, so it then makes more needless actions than the first table shows.
- **The country is loosely described**: its ranges, its totals and the number of districts in need. The paper's
  districts in need seem smaller than ours, since it misses about as many of them and yet fewer people. Its losses are
  lower accordingly, and rank the estimators as ours do.
- **At penalty 1** the paper's policy and direct estimators make slightly different mistakes. Ours make the same ones,
  since the policy estimator makes no shift at that penalty.
`;

writeFileSync(new URL("../docs/papers.md", import.meta.url), page);
