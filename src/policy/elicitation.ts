import type { Direction } from "./evidence.js";
import { harm, type Loss } from "./losses.js";
import { actsAt } from "./rules/rules.js";

/** How far the questions have come. It is plain data, so a terminal and a page can both keep it. */
export interface Elicitation {
  /** The plausible range of the penalty so far. */
  low: number;
  high: number;
  /** The least and greatest penalties at which the user could not say; they stay within the range. */
  unsure?: readonly [number, number];
}

/** The facts from which the questions are chosen and worded. */
export interface QuestionContext {
  /** Each area's break-even penalty, at which its action changes. */
  breakEvens: ArrayLike<number>;
  loss: Loss;
  direction: Direction;
  /** The distance from the threshold that the questions use as their example, and the same in words: "3 points". */
  distance: number;
  distanceText: string;
}

export interface Question {
  /** The penalty at which the two mistakes would be equally bad. */
  penalty: number;
  /** Areas whose action still depends on the answer. */
  undecided: number;
  /** The two mistakes to be compared, and the same question asked for a number. */
  miss: string;
  needless: string;
  howMany: string;
}

/** Which mistake is worse; or how many needless actions, at least and at most, are as bad as one miss. */
export type Answer = "miss" | "needless" | "unsure" | readonly [number, number];

export const WIDEST_RANGE: Elicitation = { low: 0.1, high: 1000 };

/** The question that best halves the undecided areas; undefined once no answer could change a decision. */
export function nextQuestion(state: Elicitation, context: QuestionContext): Question | undefined {
  const undecidedIn = (low: number, high: number): number[] =>
    Array.from(context.breakEvens)
      .filter((value) => actsAt(high, value) && !actsAt(low, value))
      .sort((a, b) => a - b);
  const { low, high, unsure } = state;
  // A user who was unsure at one penalty will be unsure close to it, so we do not ask within a factor of 1.5.
  const spans = unsure
    ? [
        [low, unsure[0] / 1.5],
        [unsure[1] * 1.5, high],
      ]
    : [[low, high]];
  const open = spans
    .map(([from, to]) => ({ from, to, values: undecidedIn(from, to) }))
    .sort((a, b) => b.values.length - a.values.length);
  for (const { from, to, values } of open) {
    const factor = needlessPerMiss(context);
    const counts = values.flatMap((value) => roundWithin(value * factor, from * factor, to * factor) ?? []);
    const count = counts[counts.length >> 1];
    if (count !== undefined)
      return { penalty: count / factor, undecided: undecidedIn(low, high).length, ...wording(count, context) };
  }
  return undefined;
}

/** The range that remains once the user has answered a question. */
export function afterAnswer(
  state: Elicitation,
  question: Question,
  answer: Answer,
  context: QuestionContext,
): Elicitation {
  const { penalty } = question;
  if (typeof answer !== "string") {
    const [low, high] = answer.map((count) => count / needlessPerMiss(context)).sort((a, b) => a - b);
    return { low, high, unsure: [low, high] };
  }
  const { unsure } = state;
  if (answer === "unsure")
    return { ...state, unsure: [Math.min(penalty, unsure?.[0] ?? penalty), Math.max(penalty, unsure?.[1] ?? penalty)] };
  const { low, high } = answer === "miss" ? { ...state, low: penalty } : { ...state, high: penalty };
  // A firm answer overrides an earlier doubt that it contradicts.
  return unsure && unsure[0] >= low && unsure[1] <= high ? { low, high, unsure } : { low, high };
}

/** How many needless actions are as bad as one miss when the penalty is 1. That is 1 unless their kernels differ. */
function needlessPerMiss({ loss, distance }: QuestionContext): number {
  return harm(loss.miss, distance, loss.scale) / harm(loss.needless, distance, loss.scale);
}

/** The roundest number near `value` that is strictly inside a range; people cannot weigh more than three digits. */
function roundWithin(value: number, low: number, high: number): number | undefined {
  for (const digits of [1, 2, 3]) {
    const round = (x: number): number => Number(x.toPrecision(digits));
    const rounded = value >= 1 ? round(value) : 1 / round(1 / value);
    if (rounded > low * (1 + 1e-9) && rounded < high * (1 - 1e-9)) return rounded;
  }
  return undefined;
}

function wording(
  count: number,
  { direction, distanceText }: QuestionContext,
): Pick<Question, "miss" | "needless" | "howMany"> {
  const [beyond, short] = direction === "above" ? ["above", "below"] : ["below", "above"];
  const areas = (number: number): string =>
    number === 1 ? "one area that is" : `${Number(number.toPrecision(3))} areas that are`;
  return {
    miss: `missing ${areas(Math.max(1, 1 / count))} ${distanceText} ${beyond} the line`,
    needless: `needlessly funding ${areas(Math.max(1, count))} ${distanceText} ${short} it`,
    howMany: `Missing one area ${distanceText} ${beyond} the line is as bad as needlessly funding how many of the same size that are ${distanceText} ${short} it?`,
  };
}
