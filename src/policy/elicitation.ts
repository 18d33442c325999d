import { actsAt } from "./decisions.js";
import type { Direction } from "./evidence.js";
import { harm, type Loss } from "./losses.js";

/** How far the questions have come. It is plain data, so a terminal and a page can both keep it. */
export interface Elicitation {
  /** The plausible range of the penalty so far. */
  low: number;
  high: number;
  /** The least and greatest penalties at which the user could not say; they stay within the range. */
  unsure?: readonly [number, number];
}

/** What the questions are about. */
export interface Stakes {
  breakEvens: ArrayLike<number>;
  loss: Loss;
  direction: Direction;
  /** A distance from the threshold that is easy to picture, and the same in words: "3 points". */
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
export function nextQuestion(state: Elicitation, stakes: Stakes): Question | undefined {
  const undecidedIn = (low: number, high: number): number[] =>
    Array.from(stakes.breakEvens)
      .filter((value) => actsAt(high, value) && !actsAt(low, value))
      .sort((a, b) => a - b);
  const { low, high, unsure } = state;
  // Beside a point where the user could not say, a much finer question gets no better answer.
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
    const factor = countPerPenalty(stakes);
    const counts = values.flatMap((value) => roundWithin(value * factor, from * factor, to * factor) ?? []);
    const count = counts[counts.length >> 1];
    if (count !== undefined)
      return { penalty: count / factor, undecided: undecidedIn(low, high).length, ...wording(count, stakes) };
  }
  return undefined;
}

export function afterAnswer(state: Elicitation, question: Question, answer: Answer, stakes: Stakes): Elicitation {
  const { penalty } = question;
  if (typeof answer !== "string") {
    const [low, high] = answer.map((count) => count / countPerPenalty(stakes)).sort((a, b) => a - b);
    return { low, high, unsure: [low, high] };
  }
  const { unsure } = state;
  if (answer === "unsure")
    return { ...state, unsure: [Math.min(penalty, unsure?.[0] ?? penalty), Math.max(penalty, unsure?.[1] ?? penalty)] };
  const { low, high } = answer === "miss" ? { ...state, low: penalty } : { ...state, high: penalty };
  // A firm answer overrides an earlier doubt that it contradicts.
  return unsure && unsure[0] >= low && unsure[1] <= high ? { low, high, unsure } : { low, high };
}

/** Needless actions that weigh as much as one miss, for each unit of penalty. It is 1 unless the kernels differ. */
function countPerPenalty({ loss, distance }: Stakes): number {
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

function wording(count: number, { direction, distanceText }: Stakes): Pick<Question, "miss" | "needless" | "howMany"> {
  const [beyond, short] = direction === "above" ? ["above", "below"] : ["below", "above"];
  const areas = (number: number): string =>
    number === 1 ? "one area that is" : `${Number(number.toPrecision(3))} areas that are`;
  return {
    miss: `missing ${areas(Math.max(1, 1 / count))} ${distanceText} ${beyond} the line`,
    needless: `needlessly funding ${areas(Math.max(1, count))} ${distanceText} ${short} it`,
    howMany: `Missing one area ${distanceText} ${beyond} the line is as bad as needlessly funding how many of the same size that are ${distanceText} ${short} it?`,
  };
}
