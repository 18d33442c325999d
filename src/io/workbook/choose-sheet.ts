import { AreawiseError } from "../../messages/errors.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import { type GridCell, parseCell } from "../cells/cells.js";
import { emptyFile } from "../faults.js";
import { filled } from "../grid/rows.js";
import { type Reading, readingOption } from "../read-options.js";
import { partNamed } from "../table/choose-table.js";
import type { Sheet } from "./sheet.js";

const ABOUT_THE_DATA =
  /^(?:notes?|read ?me|cover(?: sheet)?|(?:table of )?contents|index|metadata|about|information|summary|warnings|provenance)$/i;

/** The sheet that the user named, or else the only one that holds a table. */
export function chooseSheet(sheets: readonly Sheet[], reading: Reading, notices: Notice[]): Sheet {
  const { name, options } = reading;
  const named = readingOption(reading, "sheet");
  const names = (some: readonly Sheet[]): string =>
    listed(
      some.map((sheet) => sheet.name),
      20,
    );
  const wanted = options.sheet;
  if (wanted !== undefined) {
    const found = partNamed(sheets, wanted);
    if (found) return found;
    const message = `${name} has no sheet ${quoted(wanted)}, which ${named} names. Its sheets are ${names(sheets)}.`;
    throw new AreawiseError("invalid-option", message, { file: name });
  }
  const used = sheets.filter((sheet) => sheet.sample().length > 0);
  if (used.length === 0) throw emptyFile(name);
  const tests = [(sheet: Sheet): boolean => !sheet.hidden, holdsTable, isNotAboutTheData];
  let likely = used;
  for (const test of tests) if (likely.some(test)) likely = likely.filter(test);
  if (likely.length > 1) {
    const message = `${name} has a table on several sheets: ${names(likely)}. Pick one with ${named}.`;
    throw new AreawiseError("ambiguous-input", message, { file: name });
  }
  const [chosen] = likely;
  if (used.length > 1) {
    const others = names(used.filter((sheet) => sheet !== chosen));
    const message = `${name}: read the sheet ${quoted(chosen.name)}, and not ${others}. To choose, give ${named}.`;
    notices.push({ code: "sheet-chosen", message });
  }
  return chosen;
}

function holdsTable(sheet: Sheet): boolean {
  const isNumber = (cell: GridCell): boolean => typeof cell !== "string" || parseCell(cell).kind === "number";
  const wide = sheet.sample().filter((row) => filled(row) > 1);
  return wide.length > 10 || (wide.length > 1 && wide.some((row) => row.cells.some(isNumber)));
}

function isNotAboutTheData(sheet: Sheet): boolean {
  return !ABOUT_THE_DATA.test(sheet.name.trim());
}
