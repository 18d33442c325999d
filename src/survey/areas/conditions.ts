import { findColumn, lookUpColumn } from "../../io/table/columns.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";

/** One condition of `where`, as it was typed. */
export interface Condition {
  column: number;
  operator: "=" | "!=" | "<" | "<=" | ">" | ">=";
  value: string;
  /** For a comparison, and for a value of the form LOW..HIGH. */
  range?: Range;
}

/** The ends are numbers, or dates such as 2020-03, which are compared as text. An absent end is open. */
export interface Range {
  low?: string;
  high?: string;
  /** The ends themselves lie outside. */
  strict: boolean;
  ofDates: boolean;
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;
const DATE = /^\d{4}-(?:\d\d(?:-\d\d)?|[QS]\d)$/;

/** The ways to split a condition. A column's name may itself hold an operator, as "age>=65" does. */
function readingsOf(text: string): { name: string; operator: Condition["operator"]; value: string }[] {
  return [...text.matchAll(/(?<=.)(?=(!=|<=|>=|=|<|>))/gs)].map(({ index, 1: operator }) => ({
    name: text.slice(0, index),
    operator: operator as Condition["operator"],
    value: text.slice(index + operator.length).trim(),
  }));
}

/** The column that a condition is about, if the table has it. */
export function conditionColumn(table: Table, text: string): number | undefined {
  return readingsOf(text)
    .map(({ name }) => lookUpColumn(table, name))
    .find((column) => column !== undefined);
}

export function parseCondition(table: Table, text: string, option: string): Condition {
  const refuse = (expected: string): AreawiseError =>
    new AreawiseError("invalid-option", `${mention(option)} cannot be ${quoted(text)}. ${expected}`);
  const readings = readingsOf(text);
  if (readings.length === 0)
    throw refuse("It takes COL=VALUE, COL!=VALUE, COL=LOW..HIGH, or a comparison such as COL>=X.");
  const possible = readings.filter(({ name }) => lookUpColumn(table, name) !== undefined);
  const { name, operator, value } = possible.find((one) => /^!?=$/.test(one.operator)) ?? possible[0] ?? readings[0];
  const column = findColumn(table, name, option);
  if (operator === "=" || operator === "!=") {
    const ends = value.split("..").map((end) => end.trim() || undefined);
    const range = ends.length === 2 ? rangeOf(ends[0], ends[1], false) : undefined;
    if (range?.low && range.high && !within(range, range.ofDates ? range.low : Number(range.low)))
      throw refuse(`Put the lower end first: ${range.high}..${range.low}.`);
    return { column, operator, value, range };
  }
  const strict = operator.length === 1;
  const range = operator[0] === ">" ? rangeOf(value, undefined, strict) : rangeOf(undefined, value, strict);
  if (!range) throw refuse(`After ${operator} it takes a number with a decimal point, or a date such as 2020-01-31.`);
  return { column, operator, value, range };
}

function rangeOf(low: string | undefined, high: string | undefined, strict: boolean): Range | undefined {
  const ends = [low, high].filter((end) => end !== undefined);
  const ofDates = ends.every((end) => DATE.test(end));
  return ends.length > 0 && (ofDates || ends.every((end) => NUMBER.test(end)))
    ? { low, high, strict, ofDates }
    : undefined;
}

/** A date is compared to as many places as the end has, so all of March lies in ..2020-03. */
export function within({ low, high, strict }: Range, value: number | string): boolean {
  const side = (end: string): number => {
    if (typeof value === "number") return value - Number(end);
    const date = value.slice(0, end.length);
    return date === end ? 0 : date > end ? 1 : -1;
  };
  const holds = (distance: number): boolean => (strict ? distance > 0 : distance >= 0);
  return (low === undefined || holds(side(low))) && (high === undefined || holds(-side(high)));
}
