import { mention } from "../../messages/mentions.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";

const ENGLISH =
  "(?:do(?:es)?n.?t|do(?:es)? not) know|dk\\b|refus|declined|prefer not|no (?:answer|response|data)|non-?response|" +
  "not (?:stated|answered|asked|applicable|known|reported|specified|in universe)|niu\\b|(?:missing|unknown|unspecified)$|" +
  "unknown (?:area|district|county|region)|(?:area|district|county|region) unknown";
const OTHER_LANGUAGES =
  "ne sait pas|nsp$|inconnue?$|manquant|non d[ée]clar|sans r[ée]ponse|no sabe|ns/n[cr]|no (?:contesta|responde|especificado)|" +
  "desconocid|ignorado$|n[ãa]o (?:sabe|respondeu|informado)|non (?:so|sa|risponde)$|sconosciut|wei(?:ß|ss) nicht|" +
  "keine angabe|unbekannt|weet niet|onbekend|vet (?:ej|ikke)|nie wiem|bilinmiyor|tidak tahu|не знаю|нет ответа|" +
  "неизвестно|لا أعرف|غير معروف|不明$|不詳$|不知道";
const NON_ANSWER = new RegExp(`^(?:[-\\d]+\\W+)?(?:${ENGLISH}|${OTHER_LANGUAGES})`, "i");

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
