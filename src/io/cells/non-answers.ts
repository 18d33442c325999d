import { mention } from "../../messages/mentions.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";

const NON_ANSWER =
  /^(?:[-\d]+\W+)?(?:(?:do(?:es)?n.?t|do(?:es)? not) know|dk\b|refus|declined|prefer not|no (?:answer|response|data)|non-?response|not (?:stated|answered|asked|applicable|known|reported|in universe)|niu\b|missing$|unknown$)/i;

/** Does this answer or value label say that there was no answer? */
export function isNonAnswer(text: string): boolean {
  return NON_ANSWER.test(text);
}

/** Says that answers such as "Don't know" were counted, since only the user can say whether they are missing. */
export function nonAnswerNotice(
  file: string,
  column: string,
  answers: readonly { code: string; text: string }[],
  treatment: string,
): Notice {
  const codes = answers.map(({ code }) => code).join(",");
  return {
    code: "non-answers-counted",
    message: `${file}, column ${quoted(column)}: ${listed(answers.map(({ text }) => text))} counted ${treatment}. If that means no answer, leave it out with ${mention("missing")} ${/^[\w,.-]+$/.test(codes) ? codes : quoted(codes)}.`,
  };
}
