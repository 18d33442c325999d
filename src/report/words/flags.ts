import { plainValue, respelt } from "../../messages/mentions.js";

/** `moeLevel` is `--moe-level`. */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** A message with the options that it mentions spelt as the command takes them. */
export function withFlags(message: string): string {
  return respelt(message, (mention) => {
    const flag = flagOf(mention.key);
    if (mention.value === "false") return flag.replace("--", "--no-");
    const value = plainValue(mention);
    if (value === undefined || mention.value === "true") return flag;
    return `${flag} ${/^[\w%+,./:@-]+$/.test(value) ? value : mention.value}`;
  });
}

/** The fields of a summary that hold our own sentences. Every other text in it is the user's, or a name. */
const SENTENCE_FIELDS = ["methodReason", "ruleReason", "explanation", "advice"];

/** A result as the command writes it: its warnings and reasons name flags. */
export function resultWithFlags<Result extends { summary: object; warnings: readonly { message: string }[] }>(
  result: Result,
): Result {
  const summary = Object.entries(result.summary).map(([field, value]) => {
    if (!SENTENCE_FIELDS.includes(field)) return [field, value];
    return [field, Array.isArray(value) ? value.map(withFlags) : withFlags(value)];
  });
  return {
    ...result,
    summary: Object.fromEntries(summary),
    warnings: result.warnings.map((warning) => ({ ...warning, message: withFlags(warning.message) })),
  };
}
