/**
 * Messages name an option as a program writes it: `moeLevel`, or `method: "logit"`. The command and the page find
 * these mentions, and spell them as flags or as the labels of fields.
 */

/** An option as a message names it. A value that is text is in double quotes, unless it is a placeholder such as COL. */
export interface Mention {
  key: string;
  value?: string;
}

const PLACEHOLDER = /^(?:COL|FILE|NAME|X|N|LOW\.\.HIGH|COL:SE_COL)$/;

/**
 * Names an option inside a message.
 *
 * @example mention("method", "logit") // '`method: "logit"`'
 */
export function mention(key: string, value?: string | number | boolean): string {
  if (value === undefined) return `\`${key}\``;
  return `\`${key}: ${typeof value === "string" && !PLACEHOLDER.test(value) ? JSON.stringify(value) : value}\``;
}

/** Quoted text is matched too, so that a mention inside it, which would be the user's own text, is passed over. */
const QUOTED_OR_MENTION = /"(?:[^"\\\n]|\\.)*"|`([a-z][A-Za-z]*)(?:: ("(?:[^"\\\n]|\\.)*"|[^`\s]+))?`/g;

/** The text with every mention spelt another way. Where `spell` gives nothing, the mention stays. */
export function respelt(text: string, spell: (mention: Mention) => string | undefined): string {
  return text.replace(QUOTED_OR_MENTION, (whole, key: string | undefined, value: string | undefined) =>
    key === undefined ? whole : (spell({ key, value }) ?? whole),
  );
}

/** The keys of the options that a text mentions, in order. */
export function mentionedKeys(text: string): string[] {
  return [...text.matchAll(QUOTED_OR_MENTION)].flatMap(([, key]) => key ?? []);
}

/** A mention's value without its quotes. */
export function plainValue({ value }: Mention): string | undefined {
  return value?.startsWith('"') ? JSON.parse(value) : value;
}

/** An option of one of the other files: `sheet` for the frame is `frameSheet`. The main file's role is "data". */
export function prefixed(role: string, key: string): string {
  return role === "data" ? key : `${role}${key[0].toUpperCase()}${key.slice(1)}`;
}
