/** Something that the user should know, raised by a step that knows areas only by their position. */
export interface Notice {
  /** In kebab-case; it becomes the `code` of a warning. */
  code: string;
  message: string;
  areas?: readonly number[];
  /** Added to the `note` of each of those areas. */
  note?: string;
}

/** The reason that is recorded when the user names a method or rule instead of leaving it to `auto`. */
export const ASKED_FOR = "it was asked for";

/** `counted(1, "area")` is "1 area"; `counted(1200, "area")` is "1,200 areas". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${grouped(String(count))} ${count === 1 ? singular : plural}`;
}

/** Thousands separators, without the start-up cost of Intl. */
export function grouped(digits: string): string {
  return digits.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** Users' text inside a message: quoted, escaped and cut short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}

/** The first few of a list, quoted, and how many more there are. */
export function listed(items: readonly string[], most = 5): string {
  const shown = items.slice(0, most).map(quoted).join(", ");
  return items.length > most ? `${shown} and ${grouped(String(items.length - most))} more` : shown;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function pValueText(p: number): string {
  return p < 0.001 ? "p < 0.001" : `p = ${p.toFixed(p < 0.1 ? 3 : 2)}`;
}
