import { createInterface } from "node:readline";
import type { DecisionBasis } from "../analysis/decision-basis.js";
import { AreawiseError } from "../messages/errors.js";
import { counted } from "../messages/notices.js";
import { type Judgements, PENALTY_BOUNDS } from "../options/decide.js";
import { rangeOf } from "../options/levels.js";
import {
  type Answer,
  afterAnswer,
  type Elicitation,
  nextQuestion,
  penaltyOf,
  type Question,
  questionContextOf,
  rangeAnswer,
} from "../report/penalty-questions.js";

/** Asks about the penalty on standard error until no answer could change a decision, and gives its range. */
export async function interview(basis: DecisionBasis, judgements: Judgements): Promise<string> {
  const context = questionContextOf(basis, judgements);
  const start = rangeOf(judgements.penalty, "penalty", PENALTY_BOUNDS);
  if (!start)
    throw new AreawiseError(
      "unsupported-combination",
      "--elicit narrows a range. Give --penalty LOW..HIGH, or leave --penalty out.",
    );
  let state: Elicitation = { low: start[0], high: start[1] };
  const input = createInterface({ input: process.stdin });
  const lines = input[Symbol.asyncIterator]();
  try {
    for (let question = nextQuestion(state, context), answered = 0; question; question = nextQuestion(state, context)) {
      process.stderr.write(prompt(question, answered === 0));
      const { done, value } = await lines.next();
      if (done && answered === 0)
        throw new AreawiseError(
          "missing-option",
          "--elicit got no answers. Run it in a terminal, or give --penalty instead.",
        );
      if (done || /^\s*q/i.test(value)) break;
      const answer = parseAnswer(value);
      if (answer === undefined) process.stderr.write("Please type a, b, ?, q, a number, or a range such as 5..20.\n");
      else {
        state = afterAnswer(state, question, answer, context);
        answered++;
      }
    }
  } finally {
    input.close();
  }
  process.stderr.write(`\nTo decide like this again without the questions, use --penalty ${penaltyOf(state)}\n\n`);
  return penaltyOf(state);
}

function prompt({ undecided, miss, needless, howMany }: Question, isFirst: boolean): string {
  const opening = isFirst
    ? `${howMany}\nType a number or a range (5..20) at any point, or work it out by comparing; q stops early.\n`
    : "";
  return `${opening}\n${counted(undecided, "decision depends", "decisions depend")} on this. Which is worse?\n  a) ${miss}\n  b) ${needless}\n  ?) I cannot say\n> `;
}

function parseAnswer(line: string): Answer | undefined {
  const typed = line.trim().toLowerCase();
  if (typed === "a" || typed === "b" || typed === "?")
    return ({ a: "miss", b: "needless", "?": "unsure" } as const)[typed];
  return rangeAnswer(typed);
}
