import type { DecisionBasis } from "../../analysis/decision-basis.js";
import { type Judgement, judge } from "../../analysis/judgement.js";
import { workbookBytes } from "../../io/write/workbook.js";
import { sum } from "../../numerics/vectors.js";
import type { Judgements } from "../../options/decide.js";
import { lossAgainstCapacity } from "../../policy/budget/optimal.js";
import { BudgetLoss } from "../../policy/budget/problem.js";
import { budgetProblem, shareBudget } from "../../policy/budget/share.js";
import { restoredBasis, type StoredBasis } from "../../report/page/report.js";
import { type QuestionContext, questionContextOf } from "../../report/penalty-questions.js";

export interface BudgetPoint {
  budget: number;
  expectedLoss: number;
}

export interface DecidingTasks {
  load(stored: StoredBasis): void;
  judge(judgements: Judgements): Judgement;
  /** The same, but sooner, because the capped provision is not compared with the others. */
  judgeBriefly(judgements: Judgements): Judgement;
  /** The least expected loss at budgets from nothing to beyond what is asked, under the last judgement. */
  lossCurve(nothing: undefined): BudgetPoint[];
  questionContext(judgements: Judgements): QuestionContext;
  workbook: typeof workbookBytes;
}

export function decidingTasks(): DecidingTasks {
  let basis: DecisionBasis;
  let last: Judgement | undefined;
  return {
    load(stored) {
      basis = restoredBasis(stored);
    },
    judge(judgements) {
      last = judge(basis, judgements);
      return last;
    },
    judgeBriefly: (judgements) => judge(basis, judgements, { skipsComparison: true }),
    lossCurve: () => (last ? lossCurve(basis, last) : []),
    questionContext: (judgements) => questionContextOf(basis, judgements),
    workbook: workbookBytes,
  };
}

function lossCurve({ evidence }: DecisionBasis, { policy, decisions, budget, shares }: Judgement): BudgetPoint[] {
  if (!budget || !shares || !(shares.asked > 0)) return [];
  const greatest = Math.max(budget.cost ? shares.asked : 1.25 * shares.asked, 1.25 * sum(shares.awards));
  // Each point with whole costs is a search of its own, so there are fewer.
  const steps = budget.cost ? 12 : 40;
  const budgets = Array.from({ length: steps + 1 }, (_, step) => (greatest * step) / steps);
  let losses: number[];
  if (budget.cost) {
    losses = budgets.map(
      (limit) => shareBudget(evidence, policy, decisions, { ...budget, limit }).compared[0].expectedLoss,
    );
  } else {
    const problem = budgetProblem(evidence, policy, decisions, budget);
    const capacities = budgets.map((limit) => limit / budget.unitCost);
    losses = lossAgainstCapacity(problem, new BudgetLoss(problem), capacities);
  }
  return budgets.map((limit, step) => ({ budget: limit, expectedLoss: losses[step] }));
}
