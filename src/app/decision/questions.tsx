import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { counted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import {
  type Answer,
  afterAnswer,
  type Elicitation,
  nextQuestion,
  penaltyOf,
  rangeAnswer,
  type Stakes,
  WIDEST_RANGE,
} from "../../report/penalty-questions.js";
import { Field, withValue } from "../parts/field.js";
import { capitalised } from "../parts/labels.js";
import { ProblemText, Section } from "../parts/layout.js";
import type { Problem } from "../work/background.js";
import type { Decision } from "./use-decision.js";

/** The questions of `decide --elicit`. Each answer narrows the penalty's range on the whole page. */
export function Questions({ decision }: { decision: Decision }): JSX.Element {
  const { worker, shown } = decision;
  const [states, setStates] = useState<readonly Elicitation[]>([]);
  const [stakes, setStakes] = useState<Stakes>();
  const [count, setCount] = useState("");
  const [problem, setProblem] = useState<Problem>();
  const heading = useRef<HTMLHeadingElement>(null);
  const state = states.at(-1);
  // The questions turn on the threshold and the loss, so they follow those, but not the penalty that they set.
  const setting = JSON.stringify({ ...shown.judgements, penalty: 1 });
  const isAsking = state !== undefined;
  useEffect(() => {
    setStakes(undefined);
    setProblem(undefined);
    if (isAsking) worker.ask("stakes", JSON.parse(setting)).then(setStakes, setProblem);
  }, [worker, setting, isAsking]);
  const question = state && stakes && nextQuestion(state, stakes);
  const moveTo = (next: readonly Elicitation[]): void => {
    setStates(next);
    setProblem(undefined);
    decision.change(withValue(decision.typed, "penalty", penaltyOf(next[next.length - 1])));
    heading.current?.focus();
  };
  const answer = (given: Answer): void => {
    if (state && question && stakes) moveTo([...states, afterAnswer(state, question, given, stakes)]);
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
      title="Find your penalty"
      lead="No survey can say how much worse it is to miss an area in need than to fund one needlessly. A few comparisons narrow it down, and they stop when no answer could change a decision."
    >
      <div class="questions">
        <h3 ref={heading} tabIndex={-1}>
          {!state
            ? "Compare some mistakes"
            : question
              ? `${counted(question.undecided, "decision depends", "decisions depend")} on this. Which is worse?`
              : stakes
                ? `Your penalty lies between ${short(state.low)} and ${short(state.high)}, and the page now uses that.`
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
    </Section>
  );
}
