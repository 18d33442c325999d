import { expect, test } from "vitest";
import { createRandom } from "../../src/numerics/random.js";
import { afterAnswer, nextQuestion, WIDEST_RANGE } from "../../src/policy/elicitation.js";

const stakesOf = (breakEvens, loss = { miss: "quadratic", needless: "quadratic", scale: 1 }) => ({
  breakEvens,
  loss,
  direction: "above",
  distance: 3,
  distanceText: "3 points",
});

function interview(context, answerAt) {
  let [state, asked] = [WIDEST_RANGE, 0];
  for (
    let question = nextQuestion(state, context);
    question && asked < 100;
    question = nextQuestion(state, context), asked++
  ) {
    state = afterAnswer(state, question, answerAt(question.penalty), context);
  }
  return { ...state, asked };
}

test("a client who knows the penalty is asked a few questions, until no decision is left open", () => {
  for (let seed = 0; seed < 100; seed++) {
    const random = createRandom(71, seed);
    const breakEvens = Array.from({ length: 60 }, () => Math.exp(2 + 5 * random.normal()));
    const penalty = 0.2 * 2000 ** random.uniform();
    const { low, high, asked } = interview(stakesOf(breakEvens), (at) => (penalty > at ? "miss" : "needless"));
    expect(low < penalty && penalty <= high).toBe(true);
    expect(asked).toBeLessThanOrEqual(10);
    // Three digits cannot part a break-even from a penalty within 1% of it.
    expect(breakEvens.filter((value) => value > low * 1.01 && value < high / 1.01)).toEqual([]);
  }
});

test("a client who is unsure between 5 and 20 keeps that range", () => {
  const breakEvens = Array.from({ length: 200 }, (_, i) => 0.05 * 1.06 ** i);
  const { low, high, asked } = interview(stakesOf(breakEvens), (at) =>
    at < 5 ? "miss" : at > 20 ? "needless" : "unsure",
  );
  expect([low > 3 && low <= 5, high >= 20 && high < 32, asked <= 12]).toEqual([true, true, true]);
});

test("nothing is asked when nothing depends on it", () => {
  expect(nextQuestion(WIDEST_RANGE, stakesOf([0, 0.01, 5000, Infinity, NaN]))).toBeUndefined();
});

test("questions are in the user's units, and allow for different kernels", () => {
  expect(nextQuestion(WIDEST_RANGE, stakesOf([7.2]))).toMatchObject({
    penalty: 7,
    miss: "missing one area that is 3 points above the line",
    needless: "needlessly funding 7 areas that are 3 points below it",
  });
  // At 3 points a quadratic miss counts 9 and a linear needless action 3.
  const mixed = stakesOf([2], { miss: "quadratic", needless: "linear", scale: 1 });
  const question = nextQuestion(WIDEST_RANGE, mixed);
  expect(question).toMatchObject({ penalty: 2, needless: expect.stringContaining("6 areas") });
  expect(afterAnswer(WIDEST_RANGE, question, [3, 12], mixed)).toMatchObject({ low: 1, high: 4 });
});
