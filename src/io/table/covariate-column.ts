import { type Notice, quoted } from "../../messages/notices.js";
import { isMissingText } from "../cells/cells.js";
import { folded } from "../fold-text.js";
import { cellError, type Table, type TextColumn, type Word } from "./table.js";

/** A covariate: numbers or categories, as its cells show. */
export type CovariateColumn =
  { kind: "number"; values: Float64Array } | { kind: "category"; values: (string | null)[] };

/** Codes are categories when every one that occurs has a label. */
export function labelledCategories(text: TextColumn, numbers: Float64Array): CovariateColumn | undefined {
  const values: (string | null)[] = [];
  const codeOfLabel = new Map<string, number>();
  for (const [row, code] of text.codes.entries()) {
    const level = text.levels[code];
    if (code < 0 || isMissingText(level) || (Number.isNaN(numbers[row]) && Number.isFinite(Number(level)))) {
      values.push(null);
      continue;
    }
    const label = text.labels[code];
    if (label === undefined) return undefined;
    if (!codeOfLabel.has(label)) codeOfLabel.set(label, code);
    values.push(codeOfLabel.get(label) === code ? label : `${label} (${level})`);
  }
  return { kind: "category", values };
}

/** A column with no words is numbers, and one that is mostly words is categories. A stray word is an error. */
export function numbersOrCategories(
  table: Table,
  column: number,
  numbers: Float64Array,
  words: readonly Word[],
  positions: Float64Array,
  notices: Notice[],
): CovariateColumn {
  const plainWords = words.filter((word) => !word.isMark);
  if (plainWords.length === 0) return { kind: "number", values: numbers };
  const numberCount = numbers.reduce((count, value) => (Number.isNaN(value) ? count : count + 1), 0);
  // Many different cells such as "12 km" are measurements with their unit, not categories.
  const measured = new Set(plainWords.map(({ text }) => text).filter((text) => /^-?\d[\d.,]* ?\D+$/.test(text)));
  if (numberCount >= plainWords.length || measured.size > Math.max(5, plainWords.length / 2)) {
    const { row, text } = plainWords[0];
    throw cellError(
      table,
      { position: positions[row], column, value: text },
      "is text in a column of numbers. Correct it or, if the column holds categories, give them all names that are not numbers.",
    );
  }
  const values = Array.from(numbers, (value) => (Number.isNaN(value) ? null : String(value)));
  for (const { row, text, isMark } of words) values[row] = !isMark || /^(?:N|\d.*)$/.test(text) ? text : null;
  const { spelling, merged } = oneSpellingEach(values);
  if (merged.length === 0) return { kind: "category", values };
  notices.push({
    code: "categories-merged",
    message: `${table.name}, column ${quoted(table.columns[column])}: read ${merged.slice(0, 3).join(", ")}${merged.length > 3 ? " and so on" : ""}, since they differ only in case, spaces, a full stop or Unicode form.`,
  });
  return { kind: "category", values: values.map((value) => spelling.get(value) ?? null) };
}

/** Spellings that differ only by a slip of typing become the commonest of them. Codes of a letter or two keep their case. */
function oneSpellingEach(values: readonly (string | null)[]): {
  spelling: Map<string | null, string>;
  merged: string[];
} {
  const counts = new Map<string, number>();
  for (const value of values) if (value !== null) counts.set(value, (counts.get(value) ?? 0) + 1);
  const commonest = new Map<string, string>();
  const spelling = new Map<string | null, string>();
  const merged: string[] = [];
  for (const [value] of [...counts].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1))) {
    const evened = value.length > 2 ? folded(value).replace(/\.$/, "") : value.normalize("NFKC");
    const usual = commonest.get(evened) ?? value;
    commonest.set(evened, usual);
    spelling.set(value, usual);
    if (usual !== value) merged.push(`${quoted(value)} as ${quoted(usual)}`);
  }
  return { spelling, merged };
}
