import { type Option, optionError } from "./declare.js";

function line(help: string, longest: number): Option<string> {
  return {
    placeholder: "TEXT",
    help,
    parse(value, key) {
      const text = typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
      if (text === "" || text.length > longest || /\p{Cc}/u.test(text))
        throw optionError(key, value, `one line of text, of at most ${longest} characters`);
      return text;
    },
  };
}

/** What the page, the workbook and the printed summary call things. None of these changes a number. */
export const wordingOptions = {
  title: line("the report's title (default: the measure, by area)", 300),
  measure: line(
    'what was measured, such as "Share of adults who cannot read" (default: from the column or its label)',
    300,
  ),
  unit: line(
    'the unit of the values, such as "dollars a month" (default: percent for a rate, or the one in the label)',
    100,
  ),
  source: line("where the data come from, such as the survey's name and year (default: the files' names)", 1000),
} as const;
