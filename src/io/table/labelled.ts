import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";
import type { CellDecoder } from "../bytes/encoding.js";
import { yesOrNo } from "../cells/cells.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { isNonAnswer, nonAnswerNotice } from "../cells/non-answers.js";
import type { NumberField } from "../cells/number-field.js";
import type { Reading } from "../read-options.js";
import { Collector } from "./collector.js";
import type { ScanRequest, Table } from "./table.js";

/** A Stata or SPSS value. Those that the file declares missing are NaN or "". */
export type Value = number | string;

export interface Variable {
  name: string;
  description: string | undefined;
  labels: ReadonlyMap<Value, string>;
  /** For a variable of dates: the date that a stored number stands for. It serves as that number's label. */
  dateOf?: (value: number) => string | undefined;
}

/** A file of cases, in the terms that Stata and SPSS share. */
export interface Cases {
  variables: readonly Variable[];
  decoder: CellDecoder;
  /** The column that the file declares to be its weight. */
  weight?: number;
  /** A function that gives this variable's value in the current case. */
  valueReader(column: number): () => Value;
  forEach(visit: () => void): void;
  sha256(): string;
}

/** The table of a file whose values may carry labels. */
export function labelledTable(cases: Cases, reading: Reading): Table {
  const { variables, decoder } = cases;
  const table: Table = {
    name: reading.name,
    columns: variables.map((variable) => variable.name),
    descriptions: variables.map((variable) => variable.description),
    labelled: variables.map((variable) => variable.labels.size > 0),
    valueLabels: variables.map((variable) => variable.labels),
    unit: "row",
    scan(request, visit) {
      const collector = new Collector(
        table,
        numberStyle(reading, "guess", () => []),
        request,
        visit,
      );
      const numbers = collector.numbers.map((field) => numberCopier(cases, field, collector, reading.name));
      const texts = collector.texts.map((field) => {
        const read = cases.valueReader(field.column);
        const { labels, dateOf } = variables[field.column];
        return (row: number): void => {
          const value = read();
          const known = field.levels.length;
          const code = Number.isNaN(value) ? -1 : field.codeOf(value);
          field.codes[row] = code;
          if (code < known) return;
          field.labels[code] = labels.get(value) ?? (typeof value === "number" ? dateOf?.(value) : undefined);
          if (field.isOnlyClue) return;
          decoder.vouchFor(field.levels[code]);
          decoder.vouchFor(field.labels[code] ?? "");
        };
      });
      const copiers = [...numbers, ...texts];
      cases.forEach(() => {
        const row = collector.length;
        collector.positions[row] = collector.rows + 1;
        for (const copy of copiers) copy(row);
        collector.advance(1);
      });
      return collector.finish(cases.sha256(), [...decoder.notices(), ...unusedWeight(cases, request, reading)]);
    },
  };
  return table;
}

/** SPSS applies a declared weight by itself, so its users may expect the same here. */
function unusedWeight({ weight, variables }: Cases, { numbers }: ScanRequest, reading: Reading): Notice[] {
  if (weight === undefined || reading.role !== "data" || numbers.some(({ column }) => column === weight)) return [];
  const { name } = variables[weight];
  const message = `${reading.name} declares ${quoted(name)} as its weight, and it was not used. To use it, give ${mention("weight", name)}.`;
  return [{ code: "declared-weight-unused", message }];
}

/** 1 or 0 for each code that is labelled yes or no. It is undefined unless both answers have a code. */
export function yesNoCodes(labels: ReadonlyMap<Value, string>): Map<Value, number> | undefined {
  const answers = new Map<Value, number>();
  for (const [value, label] of labels) {
    const answer = label.length > 1 ? yesOrNo(label) : undefined;
    if (answer !== undefined) answers.set(value, answer);
  }
  return new Set(answers.values()).size === 2 ? answers : undefined;
}

/** Value labels count here too: `missing: "refused"` finds its code, and 1 "Yes", 2 "No" is an outcome of 1 or 0. */
function numberCopier(cases: Cases, field: NumberField, collector: Collector, file: string): (row: number) => void {
  const { name, labels } = cases.variables[field.request.column];
  const read = cases.valueReader(field.request.column);
  const missing = new Set([...labels].filter(([, label]) => field.isMissingCode(label)).map(([value]) => value));
  const answers = (field.request.yesNo && yesNoCodes(labels)) || new Map<Value, number>();
  const isYesNo = answers.size > 0;
  if (isYesNo && [...answers].some(([value, answer]) => value !== answer)) {
    const meanings = [...answers].map(
      ([value, answer]) => `${value} (${quoted(labels.get(value) ?? "")}) as ${answer}`,
    );
    const message = `${file}, column ${quoted(name)}: read ${meanings.join(" and ")}.`;
    collector.notices.push({ code: "labels-read-as-yes-no", message });
  }
  // Only an outcome is requested with `yesNo`, and only there can the user declare such a code missing.
  const nonAnswers = new Map(
    [...(field.request.yesNo && !isYesNo ? labels : [])].filter(
      ([value, label]) => isNonAnswer(label) && !missing.has(value) && !field.isMissingCode(String(value)),
    ),
  );
  return (row) => {
    const value = read();
    const text = nonAnswers.size > 0 ? nonAnswers.get(value) : undefined;
    if (text !== undefined) {
      nonAnswers.delete(value);
      collector.notices.push(nonAnswerNotice(file, name, [{ code: String(value), text }], `as the number ${value}`));
    }
    if (missing.size > 0 && missing.has(value)) field.values[row] = Number.NaN;
    else if (!isYesNo) collector.putNumber(field, row, value);
    else if (answers.has(value)) field.values[row] = answers.get(value) as number;
    else if (Number.isNaN(value) || value === "" || field.isMissingCode(String(value))) field.values[row] = Number.NaN;
    else {
      const label = labels.has(value) ? `(${quoted(labels.get(value) ?? "")}) ` : "";
      throw field.error(
        row,
        String(value),
        `${label}is neither yes nor no. Name it in ${mention("missing")}, or use ${mention("equals")}.`,
      );
    }
  };
}

/** Text in a field of fixed width, which ends at its first zero byte. */
export function paddedText(decoder: CellDecoder, bytes: Uint8Array, start = 0, width = bytes.length - start): string {
  const limit = Math.min(bytes.length, start + width);
  let end = start;
  while (end < limit && bytes[end] !== 0) end++;
  while (end > start && bytes[end - 1] === 32) end--;
  return decoder.decodeField(bytes, start, end).trim();
}
