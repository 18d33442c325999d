import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { finiteOrNull } from "../../numerics/vectors.js";
import { type Contender, type Experiment, type LossCase, sampledAreasOf } from "../experiment.js";
import type { AreaExpectation } from "../scoring/closed-form.js";
import type { Ledger } from "../scoring/ledger.js";
import { regretsOf } from "../scoring/scorer.js";
import * as at from "../scoring/tally.js";
import type { AreaSimulation, MoneyAsked, RuleSimulation, TrueArea } from "./result.js";

/** All that is known of one contender under one loss case. */
export interface CellScores {
  contender: Contender;
  lossCase: LossCase;
  /** Undefined where they vary by area. */
  penalty: number | undefined;
  scoringPenalty: number | undefined;
  ledger: Ledger;
  /** Where its estimates were scored, which for a model is at the first lossCase. */
  accuracy: Ledger;
  closed: AreaExpectation[] | undefined;
}

/** In the experiment's order of areas. Without replications the closed forms stand in for the averages. */
export function areaScores(experiment: Experiment, cell: CellScores, areas: readonly TrueArea[]): AreaSimulation[] {
  const { contender, lossCase, ledger, accuracy } = cell;
  const { scored } = ledger;
  const stride = at.sumsPerArea(experiment);
  const regrets = regretsOf(experiment, lossCase);
  const errorOf = (mean: number, meanSquare: number): number =>
    Math.sqrt(Math.max(0, meanSquare - mean * mean) / (scored - 1));
  return areas.map((known, area) => {
    const { population } = known;
    const closed = cell.closed?.[area];
    const exact = scored === 0 ? closed : undefined;
    const mean = (sum: number): number => ledger.areas[area * stride + sum] / scored;
    const per = (sum: number, count: number): number =>
      accuracy.areas[area * stride + sum] / accuracy.areas[area * stride + count];
    const wrongAction = exact?.probability ?? mean(at.WRONG);
    const row: AreaSimulation = {
      ...known,
      n: experiment.country.survey.size?.[area] ?? null,
      rule: contender.name,
      penalty: lossCase.penalty[area],
      scoringPenalty: lossCase.scoringPenalty[area],
      loss: lossCase.loss.miss,
      wrongAction,
      estimateLoss: population * (exact?.estimateLoss ?? mean(at.LOSS)),
      estimateLossSe: finiteOrNull(population * errorOf(mean(at.LOSS), mean(at.LOSS_SQUARED))),
      regret: population * regrets[area] * wrongAction,
      regretSe: finiteOrNull(population * regrets[area] * errorOf(mean(at.WRONG), mean(at.WRONG))),
      closedFormEstimateLoss: finiteOrNull(closed && population * closed.estimateLoss),
      closedFormRegret: finiteOrNull(closed && population * closed.regret),
      bias: finiteOrNull(exact?.bias ?? per(at.ERROR, at.ESTIMATED)),
      mse: finiteOrNull(exact?.mse ?? per(at.ERROR_SQUARED, at.ESTIMATED)),
      coverage: contender.rule === "policy" ? null : finiteOrNull(per(at.COVERED, at.ESTIMATED)),
      nearerThanDirect:
        contender.specification.method === "direct" && contender.rule !== "policy"
          ? null
          : finiteOrNull(per(at.NEARER, at.COMPARED)),
    };
    for (const [k, provision] of experiment.funds.provisions.entries())
      row[BUDGET_FIELDS[provision]] = population * mean(at.AREA_BUDGET_LOSS + k);
    return row;
  });
}

const BUDGET_FIELDS = {
  optimal: "budgetLossOptimal",
  equal: "budgetLossEqual",
  proportional: "budgetLossProportional",
  threshold: "budgetLossThreshold",
  withdraw: "budgetLossWithdraw",
  capped: "budgetLossCapped",
} as const;

/** The excess over the best rule is left for the caller, who knows the rivals. */
export function totalScores(
  experiment: Experiment,
  cell: CellScores,
  rows: readonly AreaSimulation[],
  replications: number,
): RuleSimulation {
  const { ledger, closed } = cell;
  const { totals } = ledger;
  const total = (some: readonly AreaSimulation[], of: (row: AreaSimulation) => number | null): number =>
    some.reduce((sum, row) => sum + (of(row) ?? 0), 0);
  const [needy, others] = [true, false].map((inNeed) => rows.filter((row) => row.inNeed === inNeed));
  const sampled = sampledAreasOf(experiment.country.survey).map((area) => rows[area]);
  const average = (field: "bias" | "mse" | "coverage" | "nearerThanDirect"): number | null =>
    finiteOrNull(total(sampled, (row) => row[field]) / sampled.filter((row) => row[field] !== null).length);
  const estimateLoss = total(rows, (row) => row.estimateLoss);
  const regret = total(rows, (row) => row.regret);
  requireFinite(estimateLoss + regret);
  return {
    rule: cell.contender.name,
    penalty: cell.penalty ?? null,
    scoringPenalty: cell.scoringPenalty ?? null,
    loss: cell.lossCase.loss.miss,
    estimateLoss,
    estimateLossSe: finiteOrNull(totals[at.ESTIMATE_LOSS].se),
    regret,
    regretSe: finiteOrNull(totals[at.REGRET].se),
    excessRegret: 0,
    excessRegretSe: null,
    closedFormEstimateLoss: closed ? total(rows, (row) => row.closedFormEstimateLoss) : null,
    closedFormRegret: closed ? total(rows, (row) => row.closedFormRegret) : null,
    misses: total(needy, (row) => row.wrongAction),
    missPopulation: total(needy, (row) => row.wrongAction * row.population),
    missLoss: total(needy, (row) => row.estimateLoss),
    missRegret: total(needy, (row) => row.regret),
    needlessActions: total(others, (row) => row.wrongAction),
    needlessPopulation: total(others, (row) => row.wrongAction * row.population),
    needlessLoss: total(others, (row) => row.estimateLoss),
    needlessRegret: total(others, (row) => row.regret),
    bias: average("bias"),
    mse: average("mse"),
    coverage: average("coverage"),
    nearerThanDirect: average("nearerThanDirect"),
    failures: replications - ledger.scored,
    asked: replications === 0 ? null : moneyAsked(ledger, experiment.funds.limit),
    provisions: experiment.funds.provisions.map((provision, k) => {
      const [loss, granted, funded] = [at.BUDGET_LOSS, at.GRANTED, at.FUNDED].map(
        (place) => totals[place + k * at.PER_PROVISION],
      );
      return {
        provision,
        budgetLoss: loss.mean,
        budgetLossSe: finiteOrNull(loss.se),
        granted: granted.mean,
        areasFunded: funded.mean,
      };
    }),
  };
}

export function requireFinite(loss: number): void {
  if (Number.isFinite(loss)) return;
  throw new AreawiseError(
    "invalid-option",
    `The losses are too large to hold in a number. Give a larger ${mention("lossScale")}, in the units of the true values.`,
  );
}

function moneyAsked({ asked, totals, overBudget, scored }: Ledger, budget: number | undefined): MoneyAsked {
  const [lower, median, upper] = asked.quantiles([0.05, 0.5, 0.95]);
  return {
    mean: totals[at.ASKED].mean,
    sd: finiteOrNull(totals[at.ASKED].sd),
    lower,
    median,
    upper,
    overBudget: budget === undefined ? null : overBudget / scored,
    histogram: asked.histogram(),
  };
}
