import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { capitalised, counted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import {
  type Answer,
  afterAnswer,
  type Elicitation,
  nextQuestion,
  penaltyOf,
  type QuestionContext,
  rangeAnswer,
  WIDEST_RANGE,
} from "../../report/penalty-questions.js";
import { Field, withValue } from "../parts/field.js";
import { ProblemText, Section } from "../parts/layout.js";
import type { Problem } from "../work/task-worker.js";
import type { DecisionControls } from "./use-decision.js";

/** The questions of `decide --elicit`. Each answer narrows the penalty's range on the whole page. */
export function Questions({
  decision,
  children,
}: {
  decision: DecisionControls;
  children: ComponentChildren;
}): JSX.Element {
  const { worker, shown } = decision;
  const [states, setStates] = useState<readonly Elicitation[]>([]);
  const [context, setContext] = useState<QuestionContext>();
  const [count, setCount] = useState("");
  const [problem, setProblem] = useState<Problem>();
  const heading = useRef<HTMLHeadingElement>(null);
  const state = states.at(-1);
  // The questions are chosen again when the threshold or loss changes, but not when they change the penalty themselves.
  const setting = JSON.stringify({ ...shown.judgements, penalty: 1 });
  const isAsking = state !== undefined;
  useEffect(() => {
    setContext(undefined);
    setProblem(undefined);
    if (isAsking) worker.ask("questionContext", JSON.parse(setting)).then(setContext, setProblem);
  }, [worker, setting, isAsking]);
  const question = state && context && nextQuestion(state, context);
  const moveTo = (next: readonly Elicitation[]): void => {
    setStates(next);
    setProblem(undefined);
    decision.change(withValue(decision.typed, "penalty", penaltyOf(next[next.length - 1])));
    heading.current?.focus();
  };
  const answer = (given: Answer): void => {
    if (state && question && context) moveTo([...states, afterAnswer(state, question, given, context)]);
  };
  const answerByNumber = (event: Event): void => {
    event.preventDefault();
    const ends = rangeAnswer(count);
    if (ends) answer(ends);
    else setProblem({ message: "Type a number above 0, or a range such as 5..20." });
  };
  const range = shown.result.summary.penaltyRange;
  return (
    <Section
      id="questions"
      title="How much worse is a miss?"
      lead="No survey can say how much worse it is to miss an area in need than to help one needlessly. That is your judgement, and this report calls it the weight of a miss. A few comparisons narrow it down, and they stop when no answer could change a decision."
    >
      <div class="pair">
        <div class="questions">
          <h3 ref={heading} tabIndex={-1}>
            {!state
              ? "Compare some mistakes"
              : question
                ? `${counted(question.undecided, "decision depends", "decisions depend")} on this. Which is worse?`
                : context
                  ? `Your weight lies between ${short(state.low)} and ${short(state.high)}, and the page now uses that.`
                  : "Compare some mistakes"}
          </h3>
          {question && (
            <>
              <div class="answers">
                <button type="button" onClick={() => answer("miss")}>
                  {capitalised(question.miss)}
                </button>
                <button type="button" onClick={() => answer("needless")}>
                  {capitalised(question.needless)}
                </button>
              </div>
              <button type="button" onClick={() => answer("unsure")}>
                I cannot say
              </button>
              <details>
                <summary>Answer with a number instead</summary>
                <form onSubmit={answerByNumber}>
                  <Field
                    name="count"
                    label={question.howMany}
                    help="A number, or a range such as 5..20."
                    problem={problem}
                  >
                    {(control) => (
                      <div class="inline">
                        <input
                          {...control}
                          type="text"
                          value={count}
                          onInput={(event) => setCount(event.currentTarget.value)}
                        />
                        <button type="submit">Use</button>
                      </div>
                    )}
                  </Field>
                </form>
              </details>
            </>
          )}
          {!question && <ProblemText problem={problem} />}
          <div class="buttons">
            {states.length > 1 && (
              <button type="button" onClick={() => moveTo(states.slice(0, -1))}>
                Undo the last answer
              </button>
            )}
            {!question && (
              <button type="button" onClick={() => setStates([WIDEST_RANGE])}>
                {state ? "Start again" : "Start the questions"}
              </button>
            )}
            {!question && range && shown.result.summary.impasses > 0 && (
              <button type="button" onClick={() => setStates([{ low: range[0], high: range[1] }])}>
                Narrow {short(range[0])} to {short(range[1])}
              </button>
            )}
          </div>
        </div>
        {children}
      </div>
    </Section>
  );
}
