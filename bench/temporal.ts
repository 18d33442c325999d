// The models over time: 3,000 areas over 10 rounds beside metafor on 30 areas, and their growth with the areas.
// Each call is the first of its kind. Its processor time also counts the threads on which Node compiles and frees memory.
import { writeFileSync } from "node:fs";
import { estimate } from "../src/index.js";
import { createRandom } from "../src/numerics/random.js";
import { duration, printTable, requireAgreement, timeR, WORK } from "./measure.js";
import { COLUMNS, drawPanel } from "./panels.js";

const ROUNDS = 10;

const small = drawPanel("mean", 30, ROUNDS, createRandom(1));
const path = `${WORK}/panel.csv`;
writeFileSync(path, [Object.keys(small[0]), ...small.map(Object.values)].join("\n"));
const [peer, ...parameters] = timeR(
  `library(metafor); d <- read.csv("${path}"); d$series <- d$area`,
  `used <- system.time(fit <- rma.mv(y, se^2, mods = ~x, random = list(~1 | area, ~year | series), struct = "AR", data = d))`,
  `c(used[["elapsed"]], fit$sigma2, fit$tau2, fit$rho)`,
).answer;
const { summary } = estimate(small, { ...COLUMNS.mean, period: "year", method: "temporal" });
const ours = [summary.betweenVariance, summary.periodVariance, summary.autocorrelation].map(Number);
requireAgreement("The variance parameters", ours, parameters, 2e-3);

function seconds(kind: "mean" | "rate", method: "temporal" | "auto", areas: number): [number, number] {
  const rows = drawPanel(kind, areas, ROUNDS, createRandom(areas));
  const [started, before] = [performance.now(), process.cpuUsage()];
  estimate(rows, { ...COLUMNS[kind], period: "year", method });
  const { user, system } = process.cpuUsage(before);
  return [(performance.now() - started) / 1000, (user + system) / 1e6];
}

console.log(
  `metafor's rma.mv fits 30 areas over ${ROUNDS} rounds, without errors of prediction, in ${duration(peer)}.\n`,
);
const models = [
  ["Rao–Yu", "mean", "temporal"],
  ["Hierarchical, means", "mean", "auto"],
  ["Hierarchical, counts", "rate", "auto"],
] as const;
printTable(
  ["Model", "3,000 areas", "Over metafor on 30", "Processor time", "12,000 areas", "Growth for 4 times the areas"],
  models.map(([name, kind, method]) => {
    const [[some, processor], [many]] = [3000, 12_000].map((areas) => seconds(kind, method, areas));
    return [
      name,
      duration(some),
      (some / peer).toFixed(2),
      duration(processor),
      duration(many),
      (many / some).toFixed(1),
    ];
  }),
);
