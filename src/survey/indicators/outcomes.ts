import { isMissingText } from "../../io/cells/cells.js";
import { MissingCodeWatch } from "../../io/cells/missing-codes.js";
import { isNonAnswer, nonAnswerNotice } from "../../io/cells/non-answers.js";
import type { Field, FieldList } from "../../io/table/fields.js";
import type { Batch, Mark, ScanReport, Table, TextColumn } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { sameValue, valuesOf } from "../areas/selection.js";
import type { RecordDesign } from "../design/design.js";
import { isPlainMean } from "./indicators.js";
import { fixedLines, hasRelativeLine } from "./line.js";
import { checkLinesOnYesNo, PercentLineCheck } from "./line-checks.js";

/** Turns one column's cells into the numbers to be averaged, with NaN for missing. */
export interface OutcomeReader {
  /** `inDomain` is 1 for the records that count toward some estimate. */
  read(batch: Batch, inDomain: Uint8Array): Float64Array;
  /** Those of the `missing` codes that the column has. */
  missingFound(report: ScanReport): readonly string[];
  /** Are the numbers percentages, because the cells carried percent signs? */
  isPercent(report: ScanReport): boolean;
  /** Call after the last row. */
  finish(report: ScanReport): Notice[];
}

/** The reader of one outcome. It adds the columns that it needs to `fields`. */
export function outcomeReader(table: Table, column: number, design: RecordDesign, fields: FieldList): OutcomeReader {
  const { equals, missing } = design;
  return equals === undefined
    ? numericOutcome(table, fields.addNumber({ column, missing, yesNo: true }), design)
    : textOutcome(table, fields.addText(column), [equals].flat(), missing);
}

/** A column of numbers as it is, or as 1 and 0 where all that is asked for is a rate with fixed lines. */
function numericOutcome(table: Table, { column, field }: Field, design: RecordDesign): OutcomeReader {
  const { below, above, keepCodes } = design;
  checkLinesOnYesNo(table, column, fixedLines(design));
  const percentLines = new PercentLineCheck({ ...fixedLines(design), percent: design.percent });
  const hasLine = below !== undefined || above !== undefined;
  const isRate = hasLine && isPlainMean(design);
  const [low, high] = [Number(above ?? -Infinity), Number(below ?? Infinity)];
  const countsEveryRecord = hasRelativeLine(design);
  const watch = new MissingCodeWatch();
  const openEnded = new Map<string, { bound: NonNullable<Mark["bound"]>; count: number }>();
  return {
    read({ numbers, marks, length }, inDomain) {
      const values = numbers[field];
      watch.add(values, length, inDomain);
      for (const { field: own, row, bound, note } of marks) {
        if (own !== field || !bound || (inDomain[row] === 0 && !countsEveryRecord)) continue;
        openEnded.set(note, { bound, count: (openEnded.get(note)?.count ?? 0) + 1 });
        // For a rate, "2,500-" must count as below 2,500.
        const beyond = hasLine ? (bound.side === "below" ? -1e-9 : 1e-9) * (bound.value || 1) : 0;
        values[row] = bound.value + beyond;
      }
      if (!isRate) return values;
      percentLines.add(values, length);
      for (let row = 0; row < length; row++) {
        if (!Number.isNaN(values[row])) values[row] = values[row] > low && values[row] < high ? 1 : 0;
      }
      return values;
    },
    missingFound: (report) => report.missingFound,
    isPercent: (report) => !isRate && report.percent[field],
    finish(report) {
      const name = table.columns[column];
      const ofLines = report.percent[field] ? percentLines.finish(table, column) : [];
      const ofBounds = [...openEnded].map(([note, { bound, count }]): Notice => {
        const place = `${table.name}, column ${quoted(name)}`;
        if (bound.side === "below" && watch.least < bound.value) {
          const message = `${place}: ${note} is not the lowest value, so it may be a negative number. Write -${bound.value} or ${bound.value}.`;
          throw new AreawiseError("ambiguous-input", message, { file: table.name, column: name });
        }
        return {
          code: "open-ended-values",
          message: `${place}: ${note} was read as its bound, ${bound.value}, in ${counted(count, "record")}. To leave them out, give ${mention("missing", bound.value)}.`,
        };
      });
      return [...ofLines, ...ofBounds, ...(keepCodes ? [] : watch.notices(table, column, true))];
    },
  };
}

/** 1 where a column of text is one of `answers`. */
function textOutcome(
  table: Table,
  { column, field }: Field,
  answers: readonly string[],
  missing: readonly string[] = [],
): OutcomeReader {
  const byLevel: number[] = [];
  let values = new Float64Array(0);
  let seen: TextColumn = { codes: new Int32Array(), levels: [], labels: [] };
  const occurs = (typed: string): boolean => seen.levels.some((level, at) => sameValue(typed, level, seen.labels[at]));
  return {
    read({ texts, length }) {
      seen = texts[field];
      const { codes, levels, labels } = seen;
      for (let level = byLevel.length; level < levels.length; level++) {
        const says = (typed: string): boolean => sameValue(typed, levels[level], labels[level]);
        byLevel.push(answers.some(says) ? 1 : isMissingText(levels[level]) || missing.some(says) ? NaN : 0);
      }
      if (values.length < length) values = new Float64Array(length);
      for (let row = 0; row < length; row++) values[row] = codes[row] < 0 ? NaN : byLevel[codes[row]];
      return values;
    },
    missingFound: () => missing.filter(occurs),
    isPercent: () => false,
    finish() {
      const name = table.columns[column];
      const absent = answers.find((answer) => !occurs(answer));
      if (absent !== undefined) {
        const cure = absent.includes(",") ? ` For several answers, give ${mention("equals")} once for each.` : "";
        throw new AreawiseError(
          "invalid-option",
          `${table.name}: no row has ${quoted(absent)} in column ${quoted(name)}, as ${mention("equals")} asks. Its values are ${valuesOf(seen)}.${cure}`,
          { file: table.name, column: name, value: absent },
        );
      }
      const { levels, labels } = seen;
      const isCode = (code: string, level: number): boolean =>
        labels[level] === undefined && /^-?9+[7-9]$|^-[7-9]$/.test(code) && levels.length <= 12;
      const doubtful = levels
        .map((code, level) => ({ code, text: labels[level] ?? code }))
        .filter(({ code, text }, level) => byLevel[level] === 0 && (isNonAnswer(text) || isCode(code, level)));
      return doubtful.length > 0
        ? [nonAnswerNotice(table.name, name, doubtful, `as other than ${listed(answers)}`)]
        : [];
    },
  };
}
