import { AreawiseError } from "../../messages/errors.js";
import { listed, quoted } from "../../messages/notices.js";
import { folded } from "../fold-text.js";
import { type Reading, readingOption } from "../read-options.js";

/** The part of a file that `sheet` names: exactly, else ignoring case, else by its number from 1. */
export function partNamed<Part extends { name: string }>(parts: readonly Part[], wanted: string): Part | undefined {
  return (
    parts.find(({ name }) => name === wanted) ??
    parts.find(({ name }) => folded(name) === folded(wanted)) ??
    (/^\d+$/.test(wanted) ? parts[Number(wanted) - 1] : undefined)
  );
}

/** The table that `sheet` names, or else the only one. */
export function chooseTable<Part extends { name: string }>(tables: readonly Part[], reading: Reading): Part {
  const { name: file, options } = reading;
  const sheet = readingOption(reading, "sheet");
  const names = listed(
    tables.map(({ name }) => name),
    20,
  );
  if (options.sheet === undefined) {
    if (tables.length === 1) return tables[0];
    throw new AreawiseError("ambiguous-input", `${file} holds several tables: ${names}. Pick one with ${sheet}.`, {
      file,
    });
  }
  const found = partNamed(tables, options.sheet);
  if (found) return found;
  const message = `${file} has no table ${quoted(options.sheet)}, which ${sheet} names. It holds ${names}.`;
  throw new AreawiseError("invalid-option", message, { file });
}
