import { provenanceOf } from "../analysis/provenance.js";
import type { AreaMap } from "../analysis/study/geography.js";
import { warningsOf } from "../analysis/warnings.js";
import type { TableData } from "../io/table/memory.js";
import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { filled, finiteOrNull } from "../numerics/vectors.js";
import { Combination } from "../options/combination.js";
import { lossOf } from "../options/decide.js";
import { checkMoney } from "../options/money.js";
import { DEFAULT_PROVISION, type Provision } from "../policy/budget/budget.js";
import { type Block, isLaborious, type Task, taskOf } from "../simulation/blocks.js";
import { requireFewRows } from "../simulation/comparison.js";
import { contenderSummary, contendersOf, failureNotice, requireSuccess } from "../simulation/contenders.js";
import type { Experiment } from "../simulation/experiment.js";
import { assumedCost, fundsOf } from "../simulation/funding.js";
import type { Job } from "../simulation/job.js";
import { countrySummary, trueAreas } from "../simulation/results/country-rows.js";
import { requireFinite } from "../simulation/results/scores.js";
import { addDifferences, Ledger } from "../simulation/scoring/ledger.js";
import { Differences } from "../simulation/scoring/running.js";
import * as at from "../simulation/scoring/tally.js";
import { type Setting, settingOf, withScenarioDefaults } from "../simulation/setting.js";
import { edgeNotice, plausibleSizes, sizesWithin } from "./best-size.js";
import { sampleSizesOf, surveyFor } from "./designs.js";
import { planOptions, type ResolvedPlanOptions } from "./options.js";
import type { PlanResult, PlanSummary, SurveyPlan } from "./result.js";
import { requireUnits, type UnitLimits, unitLimits, unitsNotice } from "./units.js";

/** A loss within this share of the least is as good for most purposes. */
const NEAR = 0.05;

type Split = Pick<SurveyPlan, "allocation" | "sampleSize" | "surveyCost" | "programmeBudget">;
type Terms = Pick<
  PlanSummary,
  "budget" | "currency" | "interviewCost" | "fixedCost" | "penalty" | "loss" | "provision"
>;

/** Every sample size under every allocation, each with the rest of the money spent on the programme. */
export class Planning implements Job<PlanResult> {
  readonly task: Task;
  readonly map: AreaMap | undefined;
  private readonly options: ResolvedPlanOptions;
  private readonly setting: Setting;
  private readonly terms: Terms;
  private readonly limits: UnitLimits | undefined;
  private readonly splits: Split[];
  private readonly ledgers: Ledger[];
  private readonly differences: Differences;

  constructor(data: TableData | undefined, given: ResolvedPlanOptions) {
    const options = withScenarioDefaults(given);
    const { budget, interviewCost } = checkedMoney(options);
    const usual = options.defaults === "0.1" ? earlierDefaults(options) : AS_DECIDE;
    const { fixedCost, rule = usual.rule, provision = usual.provision } = options;
    checkMoney(options, [provision]);
    const loss = lossOf(options);
    const setting = settingOf(data, options, options.se !== undefined || options.allocation.includes("current"));
    const { ground, penalties } = setting;
    const areas = ground.threshold.length;
    const middle = penalties[penalties.length >> 1];
    const penalty = typeof middle === "number" ? filled(areas, middle) : middle;
    const contenders = contendersOf([rule], "rule", setting, options);
    // Release 0.1 never took populations for units, and its stored plans must come out as they did.
    const limits = unitLimits(setting, options.defaults !== "0.1");
    requireUnits(limits);
    const funds = fundsOf(options, setting, [provision]);
    const sizes = sampleSizesOf(options.sampleSizes, areas, budget - fixedCost, interviewCost, limits?.total);
    requireFewRows(areas * sizes.length * options.allocation.length);
    this.splits = options.allocation.flatMap((allocation) =>
      sizes.map((sampleSize) => {
        const surveyCost = Number((sampleSize * interviewCost).toPrecision(14));
        const programmeBudget = Math.max(0, Number((budget - fixedCost - surveyCost).toPrecision(14)));
        return { allocation, sampleSize, surveyCost, programmeBudget };
      }),
    );
    const experiments = this.splits.map(
      ({ allocation, sampleSize, programmeBudget }): Experiment => ({
        ...ground,
        country: { ...ground.country, survey: surveyFor(ground.country, allocation, sampleSize, limits?.most) },
        contenders,
        lossCases: [{ loss, penalty, scoringPenalty: penalty }],
        funds: { ...funds, limit: programmeBudget },
        level: 95,
      }),
    );
    const { replications = isLaborious(experiments[0]) ? 100 : 1000 } = options;
    this.options = { ...options, provision, rule, replications };
    this.setting = setting;
    this.limits = limits;
    this.map = setting.map;
    this.terms = {
      budget,
      currency: options.currency ?? null,
      interviewCost,
      fixedCost,
      penalty: typeof middle === "number" ? middle : null,
      loss: options.loss,
      provision,
    };
    this.task = taskOf(experiments, options.seed, replications);
    this.ledgers = experiments.map((experiment) => new Ledger(experiment));
    this.differences = new Differences(experiments.length);
  }

  add(block: Block): void {
    const tallies = block.flat();
    for (const [split, tally] of tallies.entries()) this.ledgers[split].add(tally);
    addDifferences(this.differences, tallies, at.BUDGET_LOSS, at.totalsPerReplication(this.task.experiments[0]));
  }

  finish(): PlanResult {
    const { setting, options, ledgers } = this;
    const { experiments, replications } = this.task;
    const [contender] = experiments[0].contenders;
    for (const ledger of ledgers) requireSuccess(contender.name, ledger);
    const { results, place } = this.scoredPlans();
    const [best, experiment, ledger] = [results[place], experiments[place], ledgers[place]];
    const alike = results.filter(({ allocation }) => allocation === best.allocation);
    const byLoss = [...results].sort((a, b) => a.expectedLoss - b.expectedLoss);
    const stride = at.sumsPerArea(experiment);
    const rows = trueAreas(setting, experiment).map((known, area) => ({
      ...known,
      n: experiment.country.survey.size?.[area] ?? 0,
      wrongAction: ledger.areas[area * stride + at.WRONG] / ledger.scored,
      expectedLoss: (known.population * ledger.areas[area * stride + at.AREA_BUDGET_LOSS]) / ledger.scored,
    }));
    const { loaded } = setting.source;
    const samples = experiments.map(({ country }) => country.survey.size);
    const notices = [
      ...assumedCost(options, setting),
      ...setting.notices,
      ...unitsNotice(this.limits, samples, samples[place], options.sampleSizes),
      ...edgeNotice(best, alike, this.limits?.total),
      ...failureNotice(contender.name, ledgers, replications),
    ];
    return {
      areas: Array.from(loaded.shown, (area) => rows[area]),
      results,
      summary: {
        ...countrySummary(setting, experiment, options.scenario),
        replications,
        ...this.terms,
        contender: contenderSummary(contender, setting, options, ledger),
        best,
        plausibleSizes: plausibleSizes(alike),
        nearBestSizes: sizesWithin(alike, NEAR * best.expectedLoss),
        allocations: byLoss.filter((plan) => plan === byLoss.find(({ allocation }) => allocation === plan.allocation)),
      },
      warnings: warningsOf(notices, loaded.direct.areas),
      provenance: provenanceOf("plan", planOptions, options, setting.inputs),
    };
  }

  /** `place` is the best one's. */
  private scoredPlans(): { results: SurveyPlan[]; place: number } {
    const losses = this.ledgers.map(({ totals }) => totals[at.BUDGET_LOSS].mean);
    for (const loss of losses) requireFinite(loss);
    const place = losses.indexOf(Math.min(...losses));
    const results = this.ledgers.map(({ totals, scored }, split) => ({
      ...this.splits[split],
      expectedLoss: losses[split],
      expectedLossSe: finiteOrNull(totals[at.BUDGET_LOSS].se),
      excessLoss: losses[split] - losses[place],
      excessLossSe: finiteOrNull(this.differences.excess(split, place).se),
      regret: totals[at.REGRET].mean,
      asked: totals[at.ASKED].mean,
      granted: totals[at.GRANTED].mean,
      areasFunded: totals[at.FUNDED].mean,
      failures: this.task.replications - scored,
    }));
    return { results, place };
  }
}

const AS_DECIDE = { rule: "auto", provision: DEFAULT_PROVISION } as const;

/** Release 0.1 planned for the quickest rule and provision that could use what was given. */
function earlierDefaults(options: ResolvedPlanOptions): { rule: "auto" | "policy"; provision: Provision } {
  const { covariates, neighbours, cost, minAward, maxAward } = options;
  const byTheHead = (minAward ?? maxAward) === undefined ? "proportional" : "capped";
  return {
    rule: (covariates ?? neighbours) ? "auto" : "policy",
    provision: cost === undefined ? byTheHead : "optimal",
  };
}

function checkedMoney(options: ResolvedPlanOptions): { budget: number; interviewCost: number } {
  const { budget, interviewCost } = options;
  if (budget === undefined || interviewCost === undefined) {
    throw new AreawiseError(
      "missing-option",
      `Give ${mention("budget")}, all the money for the survey and the programme, and ${mention("interviewCost")}, the cost of one interview in the same units.`,
    );
  }
  const check = new Combination(options);
  check.needs(["budget"], ["population", "scenario"], "the sample and the awards are shared by population");
  check.onlyIf(
    ["size"],
    options.se !== undefined || options.allocation.includes("current"),
    `with ${mention("allocation", "current")} or ${mention("se")}, since a plan sets its own sizes`,
  );
  return { budget, interviewCost };
}
