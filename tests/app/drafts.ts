import type { CommandName } from "../../src/app/commands.js";
import { type Draft, EMPTY_DRAFT, editsKey } from "../../src/app/setup/draft.js";
import type { Preview } from "../../src/app/work/engine-tasks.js";

/** A preview of a table that is written with "|" between its cells. */
export function previewOf(lines: readonly string[], descriptions: readonly string[] = []): Preview {
  const [columns, ...rows] = lines.map((line) => line.split("|"));
  const values = columns.map((_, place) => [...new Set(rows.map((row) => row[place]))]);
  return { columns, descriptions, rows, values };
}

export function draftOf(command: CommandName, previews: Record<string, Preview>, edits: object = {}): Draft {
  const files = Object.entries(previews).map(([role, preview]) => ({ role, preview, file: new File([], role) }));
  return { ...EMPTY_DRAFT, command, files, edits: { [editsKey(command)]: edits } };
}
