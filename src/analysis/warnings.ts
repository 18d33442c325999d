import type { Notice } from "../messages/notices.js";

/** Something that did not stop the analysis, but may affect how far to trust it. */
export interface Warning {
  /** The kind of warning. Programs may branch on it. */
  code: string;
  /** The warning in plain sentences. The wording may change. */
  message: string;
  /** The codes of the areas concerned, if it concerns only some. */
  areas: string[];
}

/** A notice that several steps raised alike is given once. One with no message is only a note on its areas. */
export function warningsOf(notices: readonly Notice[], codes: readonly string[]): Warning[] {
  const byMessage = new Map<string, Warning>();
  for (const { code, message, areas = [] } of notices) {
    if (message === "") continue;
    const named = new Set([...(byMessage.get(message)?.areas ?? []), ...areas.map((area) => codes[area])]);
    byMessage.set(message, { code, message, areas: [...named] });
  }
  return [...byMessage.values()];
}

/** Each area's note, added to any that it has. */
export function notesOf(notices: readonly Notice[], earlier: readonly (string | null)[]): (string | null)[] {
  const notes = [...earlier];
  for (const { areas = [], note } of notices) {
    if (note === undefined) continue;
    for (const area of areas) notes[area] = notes[area] ? `${notes[area]}; ${note}` : note;
  }
  return notes;
}
