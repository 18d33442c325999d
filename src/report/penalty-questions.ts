import { type DecisionBasis, penaltyColumn } from "../analysis/decision-basis.js";
import { judge } from "../analysis/judgement.js";
import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { valueWriter } from "../messages/numbers.js";
import { median } from "../numerics/vectors.js";
import { type Judgements, PENALTY_BOUNDS } from "../options/decide.js";
import { plainNumber } from "../options/declare.js";
import { budgetOptions } from "../options/money.js";
import type { Elicitation, QuestionContext } from "../policy/elicitation.js";

export {
  type Answer,
  afterAnswer,
  type Elicitation,
  nextQuestion,
  type Question,
  type QuestionContext,
  WIDEST_RANGE,
} from "../policy/elicitation.js";

/** The facts from which the questions about the penalty are chosen and worded, in the user's own units. */
export function questionContextOf(basis: DecisionBasis, judgements: Judgements): QuestionContext {
  if (
    judgements.rule === "plug-in" ||
    penaltyColumn(judgements.penalty) !== undefined ||
    typeof judgements.loss === "function"
  ) {
    throw new AreawiseError(
      "unsupported-combination",
      `${mention("elicit")} looks for one penalty that decides the actions, so it cannot go with ${mention("rule", "plug-in")} or a column of penalties.`,
    );
  }
  const unfunded = Object.fromEntries([...Object.keys(budgetOptions), "resurvey"].map((name) => [name, undefined]));
  const { policy, decisions } = judge(basis, { ...judgements, ...unfunded });
  // Decisions are in doubt within about a standard error of the threshold.
  const distance = Number((median(Float64Array.from(basis.rows, ({ se }) => se || NaN)) || 1).toPrecision(1));
  const distanceText = valueWriter(basis.summary.unit, basis.rows).distance(distance);
  return { breakEvens: decisions.breakEven, loss: policy.loss, direction: policy.direction, distance, distanceText };
}

/** The range as `penalty` takes it. */
export function penaltyOf({ low, high }: Elicitation): string {
  return `${Number(low.toPrecision(6))}..${Number(high.toPrecision(6))}`;
}

/** A typed number, or a range such as 5..20, 5-20 or 5 to 20; undefined for anything else. */
export function rangeAnswer(typed: string): [number, number] | undefined {
  const ends = typed.split(/\.\.|\s*-\s*|\s+to\s+/i).map((end) => plainNumber(end) ?? NaN);
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  return ends.length <= 2 && low >= PENALTY_BOUNDS.min && high <= PENALTY_BOUNDS.max ? [low, high] : undefined;
}
