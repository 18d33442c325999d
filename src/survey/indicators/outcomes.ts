import { isMissingText } from "../../io/cells/cells.js";
import { isNonAnswer, nonAnswerNotice } from "../../io/cells/non-answers.js";
import type { FieldList } from "../../io/table/fields.js";
import type { Batch, ScanReport, Table, TextColumn } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";
import { sameValue, valuesOf } from "../areas/selection.js";
import type { RecordDesign } from "../design/design.js";

/** Turns one column's cells into the numbers to be averaged, with NaN for missing. */
export interface OutcomeReader {
  read(batch: Batch): Float64Array;
  /** Are the numbers percentages, because the cells carried percent signs? */
  isPercent(report: ScanReport): boolean;
  /** Call after the last row. */
  finish(): Notice[];
}

/** The reader of one outcome. It adds the columns that it needs to `fields`. */
export function outcomeReader(table: Table, column: number, design: RecordDesign, fields: FieldList): OutcomeReader {
  const { equals, missing } = design;
  return equals === undefined
    ? numericOutcome(fields.addNumber({ column, missing, yesNo: true }).field, design)
    : textOutcome(fields.addText(column).field, table, column, equals, missing);
}

/** A column of numbers as it is, or as 1 and 0 for `below` and `above`. */
function numericOutcome(field: number, { below, above }: RecordDesign): OutcomeReader {
  const isRate = below !== undefined || above !== undefined;
  const [low, high] = [above ?? -Infinity, below ?? Infinity];
  return {
    read({ numbers, length }) {
      const values = numbers[field];
      if (!isRate) return values;
      for (let row = 0; row < length; row++) {
        if (!Number.isNaN(values[row])) values[row] = values[row] > low && values[row] < high ? 1 : 0;
      }
      return values;
    },
    isPercent: (report) => !isRate && report.percent[field],
    finish: () => [],
  };
}

/** 1 where a column of text equals `equals`. */
function textOutcome(
  field: number,
  table: Table,
  column: number,
  equals: string,
  missing: readonly string[] = [],
): OutcomeReader {
  const byLevel: number[] = [];
  let values = new Float64Array(0);
  let seen: TextColumn | undefined;
  return {
    read({ texts, length }) {
      seen = texts[field];
      const { codes, levels, labels } = seen;
      for (let level = byLevel.length; level < levels.length; level++) {
        const says = (typed: string): boolean => sameValue(typed, levels[level], labels[level]);
        byLevel.push(says(equals) ? 1 : isMissingText(levels[level]) || missing.some(says) ? NaN : 0);
      }
      if (values.length < length) values = new Float64Array(length);
      for (let row = 0; row < length; row++) values[row] = codes[row] < 0 ? NaN : byLevel[codes[row]];
      return values;
    },
    isPercent: () => false,
    finish() {
      if (seen === undefined) return [];
      const name = table.columns[column];
      if (byLevel.includes(1)) {
        const { levels, labels } = seen;
        const doubtful = levels
          .map((code, level) => ({ code, text: labels[level] ?? code }))
          .filter(({ text }, level) => byLevel[level] === 0 && isNonAnswer(text));
        return doubtful.length > 0
          ? [nonAnswerNotice(table.name, name, doubtful, `as other than ${quoted(equals)}`)]
          : [];
      }
      throw new AreawiseError(
        "invalid-option",
        `${table.name}: no row has ${quoted(equals)} in column ${quoted(name)}, as ${mention("equals")} asks. Its values are ${valuesOf(seen)}.`,
        { file: table.name, column: name, value: equals },
      );
    },
  };
}
