import { parseEncoding } from "../io/bytes/encoding.js";
import { inputFormats, parseDelimiter, parseRowRange } from "../io/read-options.js";
import { choice, number, type Option, text } from "./declare.js";

/** Text that is kept as it was given. `check` throws if it is not valid. */
function checkedText(
  placeholder: string,
  help: string,
  check: (value: string, key: string) => unknown,
): Option<string> {
  const plain = text(placeholder, help);
  return {
    ...plain,
    parse(value, key) {
      const given = plain.parse(value, key);
      check(given, key);
      return given;
    },
  };
}

function nameOrNumber(help: string): Option<string | number, string | undefined> {
  const { placeholder, parse } = text("NAME", help);
  return { placeholder, help, parse: (value, key) => parse(typeof value === "number" ? String(value) : value, key) };
}

/** How to read a file. Each overrides something that is otherwise found from the file itself. */
export const readingOptions = {
  inputFormat: choice(inputFormats, "the file's format, if its content does not show it"),
  delimiter: checkedText("CHAR", "what separates fields: comma, semicolon, tab, bar or another mark", parseDelimiter),
  decimal: choice(["point", "comma"], "the decimal mark, which settles what 1,234 means"),
  encoding: checkedText("NAME", "the text's encoding, such as windows-1251 or shift_jis", parseEncoding),
  sheet: nameOrNumber("the workbook's sheet, or the table in an R or .xpt file, by name or by number"),
  rows: checkedText("FIRST..LAST", "the lines or rows that hold the table, header included", parseRowRange),
  headerRows: number("how many rows the header has", { whole: true, min: 0, max: 10 }),
} as const;
