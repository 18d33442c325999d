// areawise beside metafor, survey, lme4 and bare Node on the same data, and then on ten times as much. Build first.
import { closeSync, openSync, readFileSync, writeSync } from "node:fs";
import type { EstimateResult } from "../src/index.js";
import { createRandom, type Random } from "../src/numerics/random.js";
import { logistic } from "../src/predictive/links.js";
import {
  COMMAND,
  cost,
  duration,
  median,
  printTable,
  requireAgreement,
  type Timing,
  timeNode,
  timeProcess,
  timeR,
  WORK,
} from "./measure.js";

function csvFile(
  name: string,
  header: string,
  rows: number,
  row: (random: Random, i: number) => (string | number)[],
): string {
  const path = `${WORK}/${name}-${rows}.csv`;
  const random = createRandom(9);
  const file = openSync(path, "w");
  writeSync(file, `${header}\n`);
  for (let first = 0; first < rows; first += 20_000) {
    writeSync(
      file,
      Array.from({ length: Math.min(20_000, rows - first) }, (_, i) => `${row(random, first + i).join(",")}\n`).join(
        "",
      ),
    );
  }
  closeSync(file);
  return path;
}

const code = (area: number): string => `A${String(area).padStart(7, "0")}`;

const areaFile = (areas: number): string =>
  csvFile("areas", "area,y,v,x1,x2,x3,x4,x5", areas, (random, i) => {
    const x = Array.from({ length: 5 }, random.normal);
    const variance = Math.exp(0.7 * random.normal());
    const y = x.reduce((total, value) => total + 0.5 * value, 20) + Math.sqrt(1 + variance) * random.normal();
    return [code(i), ...[y, variance, ...x].map((value) => value.toFixed(4))];
  });

const countFile = (areas: number): string =>
  csvFile("counts", "area,count,n,x", areas, (random, i) => {
    const [n, x] = [5 + random.below(200), random.normal()];
    return [code(i), random.binomial(n, logistic(-1.4 + 0.4 * x + 0.5 * random.normal())), n, x.toFixed(4)];
  });

const recordFile = (records: number): string =>
  csvFile("records", "area,stratum,cluster,w,y", records, (random) => {
    const cluster = random.below(6000);
    return [
      code(cluster % 300),
      cluster % 50,
      cluster,
      (20 + 200 * random.uniform()).toFixed(2),
      Number(random.uniform() < 0.1 + (cluster % 7) / 30),
    ];
  });

type Run = Timing & { result: EstimateResult; first?: number };

function inProcess(path: string, options: object): Run {
  const args = [
    "--require",
    "./bench/peak.cjs",
    "bench/in-process.mjs",
    path,
    JSON.stringify({ area: "area", ...options }),
  ];
  const runs = Array.from({ length: 5 }, (): Run => {
    const timing = timeProcess(process.execPath, args);
    return { ...timing, ...JSON.parse(timing.stdout) };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[2];
}

function wholeCommand(words: string, runs: number): Timing {
  return timeNode([COMMAND, ...words.split(" "), "--area", "area", "--out", `${WORK}/out.csv`], runs);
}

function writtenColumn(name: string): number[] {
  const [header, ...rows] = readFileSync(`${WORK}/out.csv`, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((cells) => Number(cells[header.indexOf(name)]));
}

const table: string[][] = [];
const growth: string[][] = [];
function report(work: string, ours: Timing, larger: Timing, peer: string, ratio: string, target: string): void {
  table.push([work, cost(ours), peer, ratio, target]);
  growth.push([
    work,
    cost(larger),
    `${(larger.seconds / ours.seconds).toFixed(1)} ×`,
    `${(larger.megabytes / ours.megabytes).toFixed(1)} ×`,
  ]);
}
const timesAsFast = (peer: { seconds: number }, ours: Timing): string =>
  `${Number((peer.seconds / ours.seconds).toPrecision(3)).toLocaleString("en")} times as fast`;

const model = { estimate: "y", variance: "v", covariates: "x1,x2,x3,x4,x5", method: "fay-herriot", fit: "reml" };
const metafor = timeR(
  `library(metafor); d <- read.csv("${areaFile(1000)}")`,
  'fit <- rma(y, v, mods = ~x1 + x2 + x3 + x4 + x5, data = d, method = "REML"); p <- blup(fit)',
  "c(fit$tau2, p$pred)",
);
const small = inProcess(areaFile(1000), model);
requireAgreement(
  "Fay–Herriot",
  [small.result.summary.betweenVariance, ...small.result.areas.map((area) => area.estimate)].map(Number),
  metafor.answer,
  1e-4,
);
report(
  "Fay–Herriot by REML with MSE, 1,000 areas, 5 covariates, in process",
  small,
  inProcess(areaFile(10_000), model),
  `metafor: ${cost(metafor)}`,
  timesAsFast(metafor, small),
  "2,000 times",
);

const flags = Object.entries(model)
  .map(([name, value]) => `--${name} ${value}`)
  .join(" ");
const large = wholeCommand(`estimate ${areaFile(100_000)} ${flags}`, 3);
report(
  "The same for 100,000 areas, whole command",
  large,
  wholeCommand(`estimate ${areaFile(1_000_000)} ${flags}`, 1),
  "metafor on 1,000 areas",
  `${(large.seconds / metafor.seconds).toFixed(2)} of its time`,
  "half",
);

const design = "--value y --weight w --strata stratum --cluster cluster --method direct";
const survey = timeR(
  `library(survey); d <- read.csv("${recordFile(200_000)}"); design <- svydesign(~cluster, strata = ~stratum, weights = ~w, data = d)`,
  "means <- svyby(~y, ~area, design, svymean)",
  "c(coef(means), SE(means))",
);
const direct = wholeCommand(`estimate ${recordFile(200_000)} ${design}`, 9);
requireAgreement("Direct estimates", [...writtenColumn("direct"), ...writtenColumn("direct_se")], survey.answer, 1e-9);
report(
  "Direct estimates, 200,000 records in 300 areas, whole command",
  direct,
  wholeCommand(`estimate ${recordFile(2_000_000)} ${design}`, 3),
  `survey's \`svyby\` alone: ${cost(survey)}`,
  timesAsFast(survey, direct),
  "20 times",
);

const counts = { count: "count", size: "n", covariates: "x", method: "logit", fit: "ml" };
const lme4 = timeR(
  `library(lme4); d <- read.csv("${countFile(2000)}")`,
  "fit <- glmer(cbind(count, n - count) ~ x + (1 | area), d, binomial, nAGQ = 15)",
  "c(VarCorr(fit)$area[1], fixef(fit))",
);
const logit = inProcess(countFile(2000), counts);
requireAgreement(
  "Logit",
  [Number(logit.result.summary.betweenVariance), ...logit.result.summary.coefficients.map((term) => term.estimate)],
  lme4.answer,
  1e-3,
);
report(
  "Logit model with estimates and intervals, 2,000 areas, in process",
  logit,
  inProcess(countFile(20_000), counts),
  `lme4 with 15 nodes, fit alone: ${cost(lme4)}`,
  timesAsFast(lme4, logit),
  "5 times",
);

const judgement = "--count count --size n --threshold 25% --penalty 5..20";
const decideArgs = [COMMAND, "decide", countFile(60), "--area", "area", ...judgement.split(" ")];
// In turn, so that all meet the same state of the machine.
const pairs = Array.from({ length: 31 }, () =>
  [["-e", "0"], decideArgs].map((args) => timeProcess(process.execPath, args).seconds),
);
const [bare, deciding] = [0, 1].map((which) => median(pairs.map((pair) => pair[which])));
report(
  "`decide` on 60 areas, whole command",
  { ...timeNode(decideArgs, 1), seconds: deciding },
  wholeCommand(`decide ${countFile(600)} ${judgement}`, 9),
  `\`node -e 0\`: ${duration(bare)}`,
  `${(deciding / bare).toFixed(1)} times its time`,
  "3 times",
);

printTable(["Work", "areawise", "Peer", "Ratio", "Target"], table);
console.log(
  `The first call in a process, before warming up, took ${duration(small.first ?? NaN)} for Fay–Herriot and ${duration(logit.first ?? NaN)} for the logit model.\n`,
);
printTable(["At ten times the size", "areawise", "Time", "Memory"], growth);
