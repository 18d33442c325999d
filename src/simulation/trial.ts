import { chooseRule, isInformed } from "../analysis/choose-rule.js";
import type { ModelRequest } from "../analysis/pipeline.js";
import { Analysis } from "../analysis/pipeline.js";
import { AreawiseError } from "../messages/errors.js";
import type { Actions } from "../policy/decisions.js";
import { chooseActions } from "../policy/decisions.js";
import { emptyAreas } from "../policy/empty-areas.js";
import type { Policy, RuleName } from "../policy/evidence.js";
import type { Contender, Experiment, ModelSpecification } from "./experiment.js";
import { awardsOf } from "./funding.js";
import { Replicate } from "./sampling/replicate.js";
import { Scorer } from "./scoring/scorer.js";
import type { Tally } from "./scoring/tally.js";
import { emptyTally, totalsPerReplication } from "./scoring/tally.js";

/** One contender under one loss and penalty. */
interface Cell {
  contender: Contender;
  /** Contenders that share a model share its place among the analyses. */
  model: number;
  /** Under each rule that the contender may pick. */
  policies: Record<RuleName, Policy>;
  scorer: Scorer;
  /** The policy rule's estimates change with the penalty; a model's are scored only under the first. */
  scores: "value" | "model" | "nothing";
  /** The method or the rule is picked afresh for each sample. */
  chooses: boolean;
}

/** Draws an experiment's surveys, puts each through the same pipeline as `decide`, and scores the outcome. */
export class Trial {
  readonly replicate: Replicate;
  readonly cells: Cell[];
  private readonly experiment: Experiment;
  private readonly emptyAreas: number[];
  private readonly models: { specification: ModelSpecification; request: ModelRequest }[];
  /** Of the current sample. */
  private analyses: (Analysis | undefined)[] = [];

  constructor(experiment: Experiment) {
    const { contenders, lossCases, threshold, direction, stated } = experiment;
    const keys = [...new Set(contenders.map(({ specification }) => JSON.stringify(specification)))];
    this.experiment = experiment;
    this.emptyAreas = emptyAreas(experiment.country.population);
    this.replicate = new Replicate(experiment);
    this.models = keys.map((key) => {
      const specification: ModelSpecification = JSON.parse(key);
      return { specification, request: { method: specification.method, settings: specification.settings, stated } };
    });
    this.cells = lossCases.flatMap((lossCase, place) => {
      const scorer = new Scorer(experiment, lossCase);
      const { loss, penalty } = lossCase;
      const under = (rule: RuleName): Policy => ({
        rule,
        direction,
        threshold,
        leastPenalty: penalty,
        greatestPenalty: penalty,
        loss,
      });
      const policies = {
        "plug-in": under("plug-in"),
        policy: under("policy"),
        posterior: under("posterior"),
        hedged: under("hedged"),
      };
      return contenders.map((contender): Cell => {
        const { rule, specification } = contender;
        return {
          contender,
          model: keys.indexOf(JSON.stringify(specification)),
          policies,
          scorer,
          scores: rule === "policy" ? "value" : place === 0 ? "model" : "nothing",
          chooses: rule === "auto" || (specification.method === "auto" && rule !== "policy"),
        };
      });
    });
  }

  run(seed: number, first: number, count: number): Tally[] {
    const { cells, experiment } = this;
    const tallies = cells.map(() => emptyTally(experiment, count));
    const width = totalsPerReplication(experiment);
    for (let i = 0; i < count; i++) {
      try {
        this.draw(seed, first + i);
      } catch (error) {
        for (const tally of tallies) noteFailure(error, tally);
        continue;
      }
      for (let cell = 0; cell < cells.length; cell++) {
        try {
          this.score(cells[cell], tallies[cell], i * width);
        } catch (error) {
          noteFailure(error, tallies[cell]);
        }
      }
    }
    return tallies;
  }

  draw(seed: number, replication: number): void {
    this.analyses = [];
    this.replicate.draw(seed, replication);
  }

  /** What a contender makes of the current sample. */
  decide({ contender, model, policies }: Cell): { analysis: Analysis; policy: Policy; actions: Actions } {
    const { specification, request } = this.models[model];
    const { replicate } = this;
    const own = specification.method === "direct" ? replicate.directSample : replicate.sample;
    const analysis = this.analyses[model] ?? new Analysis(replicate.inputFor(specification), request, own);
    this.analyses[model] = analysis;
    const { rule } = chooseRule(contender.rule, request.method, false, () => isInformed(analysis.fit));
    const policy = policies[rule];
    const actions = chooseActions(analysis.evidence, policy);
    for (const area of this.emptyAreas) actions.act[area] = 0;
    return { analysis, policy, actions };
  }

  /** All that can fail comes first, so that a failed replication leaves nothing in the tally. */
  private score(cell: Cell, tally: Tally, row: number): void {
    const { experiment } = this;
    const { scorer, scores, chooses } = cell;
    const { analysis, policy, actions } = this.decide(cell);
    const awards = experiment.funds.provisions.map((name) =>
      awardsOf(experiment, analysis.evidence, policy, actions, name),
    );
    const direct = this.replicate.column.estimate;
    if (scores === "model")
      scorer.estimates(analysis.prediction.estimate, analysis.prediction.predictive, direct, tally);
    if (scores === "value") scorer.estimates(actions.value, undefined, direct, tally);
    if (chooses) {
      const choice = `${analysis.choice.method}:${policy.rule}`;
      tally.choices[choice] = (tally.choices[choice] ?? 0) + 1;
    }
    scorer.actions(actions, tally, row);
    for (let k = 0; k < awards.length; k++) scorer.awards(awards[k], k, tally, row);
  }
}

/** A sample that `decide` would refuse is a failure to be counted; any other error is a fault of ours. */
function noteFailure(error: unknown, tally: Tally): void {
  if (!(error instanceof AreawiseError)) throw error;
  tally.failure ??= { code: error.code, message: error.message };
}
