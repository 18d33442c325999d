// The default model's speed: the whole command beside the logit model's, its growth with the areas, and JAGS.
import { writeFileSync } from "node:fs";
import { estimate } from "../src/index.js";
import { createRandom } from "../src/numerics/random.js";
import { logistic } from "../src/predictive/links.js";
import { COMMAND, cost, duration, median, printTable, timeNode, timeR, WORK } from "./measure.js";

/** Like the counties of the United States: a rate near 4%, sizes from dozens to millions, and a third unsampled. */
function country(areas: number): { path: string; rows: Record<string, number>[] } {
  const random = createRandom(areas);
  const rows = Array.from({ length: areas }, (_, area) => {
    const units = Math.ceil(Math.exp(9.4 + 1.5 * random.normal()));
    const x = Number(random.normal().toFixed(3));
    const n = units > 6500 ? Math.round(units / 1600) : 0;
    return { area, units, n, x, count: random.binomial(n, logistic(-3.2 + 0.25 * x + 0.25 * random.normal())) };
  });
  const path = `${WORK}/counts-${areas}.csv`;
  writeFileSync(path, [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n"));
  return { path, rows };
}

const command = (path: string, more: string, program = COMMAND): string[] =>
  `${program} decide ${path} --area area --count count --size n --covariates x --population units --threshold 5% --penalty 10 ${more} --out ${WORK}/out.csv`.split(
    " ",
  );

// The target is against release 0.1, whose logit model gave no ranks. Name its command in AREAWISE_0_1 to time it.
const earlier = process.env.AREAWISE_0_1;
printTable(
  ["Areas", "Default, with ranks", "For each area", `\`--method logit\`${earlier ? " of 0.1" : ""}`, "Ratio", "Target"],
  [3141, 10_000, 100_000].map((areas) => {
    const { path } = country(areas);
    const [ours, logit] = [command(path, "--units units"), command(path, "--method logit", earlier)].map((args) =>
      timeNode(args, areas > 1e4 ? 1 : 5),
    );
    const ratio = (ours.seconds / logit.seconds).toFixed(1);
    return [
      areas.toLocaleString("en"),
      cost(ours),
      duration(ours.seconds / areas),
      cost(logit),
      ratio,
      areas === 3141 ? "4" : "linear",
    ];
  }),
);

// JAGS is run briefly. Its error falls as the root of the draws, so the time for a given error follows.
const { path, rows } = country(3141);
const options = { area: "area", count: "count", size: "n", covariates: "x", units: "units" };
const { areas } = estimate(rows, options);
const DRAWS = 1000;
const jags = timeR(
  `library(rjags); source("scripts/hierarchical-jags.R"); d <- read.csv("${path}")
   chain <- jags.model(textConnection(COUNTS_MODEL), c(countsData(d$units, d$n, d$count, d$x), threshold = 0), n.adapt = 300, quiet = TRUE)`,
  `draws <- t(jags.samples(chain, "theta", ${DRAWS}, progress.bar = "none")$theta[, , 1])`,
  "c(median(effectiveSize(draws[, seq(1, 3141, 10)])), colMeans(draws))",
);
const [effective, ...means] = jags.answer;
const gap = median(areas.map((row, area) => Math.abs((row.estimate ?? NaN) - means[area]) / (row.se ?? NaN)));
if (!(gap < 3 / Math.sqrt(effective)))
  throw new Error(`The estimates differ from those of JAGS by ${gap} standard errors.`);
const needed = (jags.seconds * 10_000) / effective;
const ours = timeNode(command(path, "--units units"), 3).seconds;
printTable(
  [
    `JAGS, ${DRAWS} draws`,
    "Median gap, in standard errors",
    "JAGS, to a hundredth of one",
    "Our whole command",
    "Ratio",
    "Target",
  ],
  [
    [
      duration(jags.seconds),
      gap.toFixed(3),
      duration(needed),
      duration(ours),
      Math.round(needed / ours).toString(),
      "100",
    ],
  ],
);
