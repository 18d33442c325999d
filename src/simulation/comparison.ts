import { provenanceOf } from "../analysis/provenance.js";
import type { AreaMap } from "../analysis/study/geography.js";
import { warningsOf } from "../analysis/warnings.js";
import type { TableData } from "../io/table/memory.js";
import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, type Notice } from "../messages/notices.js";
import { filled, finiteOrNull, indicesWhere, sum } from "../numerics/vectors.js";
import { Combination } from "../options/combination.js";
import { lossOf } from "../options/decide.js";
import { resolveOptions } from "../options/declare.js";
import { BY_THE_HEAD, checkMoney, defaultProvision } from "../options/money.js";
import { type Block, isLaborious, type Task, taskOf } from "./blocks.js";
import { checkSurvey, contenderSummary, contendersOf, failureNotice, requireSuccess } from "./contenders.js";
import { type Experiment, sampledAreasOf } from "./experiment.js";
import { assumedCost, fundsOf } from "./funding.js";
import type { Job } from "./job.js";
import { type ResolvedSimulateOptions, ruleSimulationOptions, simulateOptions } from "./options.js";
import { countrySummary, trueAreas } from "./results/country-rows.js";
import type { SimulateResult } from "./results/result.js";
import { areaScores, type CellScores, totalScores } from "./results/scores.js";
import { closedForm } from "./scoring/closed-form.js";
import { addDifferences, Ledger } from "./scoring/ledger.js";
import { Differences } from "./scoring/running.js";
import { REGRET, totalsPerReplication } from "./scoring/tally.js";
import { type Setting, settingOf, withScenarioDefaults } from "./setting.js";

/** Of areas × rules × penalties × losses, each of which is a row of the result. */
const MOST_ROWS = 1_000_000;

/** Rules compared on one country. */
export class Comparison implements Job<SimulateResult> {
  readonly task: Task;
  readonly map: AreaMap | undefined;
  private readonly options: ResolvedSimulateOptions;
  private readonly setting: Setting;
  private readonly experiment: Experiment;
  private readonly cells: CellScores[];
  /** For each loss case, between the contenders' regrets. */
  private readonly differences: Differences[];

  constructor(data: TableData | undefined, given: ResolvedSimulateOptions) {
    const options = resolveOptions(ruleSimulationOptions, withScenarioDefaults(given));
    const { compare = ["direct", "composite", "policy", ...(options.replications === 0 ? [] : ["auto"])] } = options;
    const { provision = options.budget === undefined ? undefined : [defaultProvision(options)] } = options;
    checkComparison(options);
    const losses = options.loss.map((loss) => lossOf({ ...options, loss }));
    const setting = settingOf(data, options, true);
    checkSurvey(setting);
    const contenders = contendersOf(compare, "compare", setting, options);
    const areas = setting.source.truth.length;
    requireFewRows(areas * contenders.length * setting.penalties.length * losses.length);
    const column = (value: number | Float64Array): Float64Array =>
      typeof value === "number" ? filled(areas, value) : value;
    const judgements = losses.flatMap((loss) =>
      setting.penalties.map((told) => {
        const penalty = typeof told === "number" ? told : undefined;
        const lossCase = { loss, penalty: column(told), scoringPenalty: column(options.scoringPenalty ?? told) };
        return { lossCase, penalty, scoringPenalty: options.scoringPenalty ?? penalty };
      }),
    );
    const lossCases = judgements.map((one) => one.lossCase);
    const experiment = {
      ...setting.ground,
      contenders,
      lossCases,
      funds: fundsOf(options, setting, provision ?? []),
      level: options.level,
    };
    const { replications = isLaborious(experiment) ? 1000 : 10_000 } = options;
    this.options = { ...options, compare, provision, replications };
    this.setting = setting;
    this.map = setting.map;
    this.experiment = experiment;
    this.task = taskOf([experiment], options.seed, replications);
    this.differences = lossCases.map(() => new Differences(contenders.length));
    const first = contenders.map(() => new Ledger(experiment));
    this.cells = judgements.flatMap((judgement, place) =>
      contenders.map((contender, k) => {
        const ledger = place === 0 ? first[k] : new Ledger(experiment);
        const closed = closedForm(experiment, contender, judgement.lossCase);
        if (replications === 0 && !closed) throw noClosedForm(contender.name);
        return { ...judgement, contender, ledger, accuracy: contender.rule === "policy" ? ledger : first[k], closed };
      }),
    );
  }

  add([tallies]: Block): void {
    const rivals = this.experiment.contenders.length;
    for (const [cell, tally] of tallies.entries()) this.cells[cell].ledger.add(tally);
    for (const [place, differences] of this.differences.entries())
      addDifferences(
        differences,
        tallies.slice(place * rivals, (place + 1) * rivals),
        REGRET,
        totalsPerReplication(this.experiment),
      );
  }

  finish(): SimulateResult {
    const { experiment, setting, options, cells } = this;
    const { replications } = this.task;
    const { contenders, country } = experiment;
    for (const { contender, ledger } of cells) requireSuccess(contender.name, ledger);
    const known = trueAreas(setting, experiment);
    const rows = cells.map((cell) => areaScores(experiment, cell, known));
    const results = cells.map((cell, i) => totalScores(experiment, cell, rows[i], replications));
    for (const [place, differences] of this.differences.entries()) {
      const rivals = results.slice(place * contenders.length, (place + 1) * contenders.length);
      const best = rivals.reduce((least, { regret }, k) => (regret < rivals[least].regret ? k : least), 0);
      for (const [k, rival] of rivals.entries()) {
        rival.excessRegret = rival.regret - rivals[best].regret;
        rival.excessRegretSe = replications < 2 ? null : finiteOrNull(differences.excess(k, best).se);
      }
    }
    const failures = contenders.flatMap((contender) => {
      const ledgers = cells.filter((cell) => cell.contender === contender).map(({ ledger }) => ledger);
      return failureNotice(contender.name, ledgers, replications);
    });
    const { size } = country.survey;
    const { loaded } = setting.source;
    return {
      areas: [...loaded.shown].flatMap((area) => rows.map((ofCell) => ofCell[area])),
      results,
      summary: {
        ...countrySummary(setting, experiment, options.scenario),
        sampledAreas: sampledAreasOf(country.survey).length,
        sampleSize: size ? sum(size) : null,
        replications,
        budget: options.budget ?? null,
        currency: options.currency ?? null,
        contenders: contenders.map((contender, k) => contenderSummary(contender, setting, options, cells[k].ledger)),
      },
      warnings: warningsOf(
        [...assumedCost(options, setting), ...setting.notices, ...unsampledNotice(experiment), ...failures],
        loaded.direct.areas,
      ),
      provenance: provenanceOf("simulate", simulateOptions, options, setting.inputs),
    };
  }
}

function checkComparison(options: ResolvedSimulateOptions): void {
  const check = new Combination(options);
  check.needs(["provision"], ["budget"]);
  checkMoney(options, options.provision ?? (options.budget === undefined ? [] : [defaultProvision(options)]));
  if (options.cost === undefined)
    check.needs([...BY_THE_HEAD], ["population", "scenario", "value"], "an area asks for money by the head");
  check.onlyIf(["budget", "variances", "value"], options.replications !== 0, `with ${mention("replications")} above 0`);
}

export function requireFewRows(rows: number): void {
  if (rows <= MOST_ROWS) return;
  throw new AreawiseError(
    "limit-exceeded",
    `The areas and all that is compared in them make ${counted(rows, "combination")}, and the limit is 1,000,000. Compare fewer things at a time.`,
  );
}

function noClosedForm(name: string): AreawiseError {
  return new AreawiseError(
    "unsupported-combination",
    `${mention("replications", 0)} needs a closed form, and ${name} has none here. Only direct, composite and policy do, without ${mention("auxiliary")}, and policy only if every area is sampled. Change ${mention("compare")}, or give some replications.`,
  );
}

function unsampledNotice({ country, contenders }: Experiment): Notice[] {
  const sampled = new Set(sampledAreasOf(country.survey));
  const areas = indicesWhere(country.truth.length, (area) => !sampled.has(area));
  const effects = [
    ...(contenders.some(({ specification }) => specification.method === "direct")
      ? ["direct estimation never acts there"]
      : []),
    ...(contenders.some(({ rule }) => rule === "policy") ? ["the policy rule leaves them to the posterior rule"] : []),
  ];
  if (areas.length === 0 || effects.length === 0) return [];
  return [
    {
      code: "unsampled",
      message: `${counted(areas.length, "area has", "areas have")} no sample: ${effects.join(", and ")}.`,
      areas,
    },
  ];
}
