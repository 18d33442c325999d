import { DAY_MILLISECONDS } from "../../io/cells/dates.js";
import { AreawiseError, type Place } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { CALENDAR_SPELLINGS, DAY_FIRST, MONTH_FIRST, numberedLike, type Span, type Spelling } from "./spellings.js";

/** The rounds of a survey, earliest first. */
export interface Periods {
  names: string[];
  /** Each round's time since the first, in `unit`s, so that a skipped round leaves a gap. */
  times: Float64Array;
  /** "year", "quarter" and so on; "period" for plain numbers. */
  unit: string;
  /** The round that a label names, however it is spelt; -1 if none. */
  find(label: string): number;
  notices: Notice[];
}

/** An area's work grows with the cube of the number of rounds. */
const MOST_ROUNDS = 60;

type Column = Required<Pick<Place, "file" | "column">>;

export function requireFewRounds(count: number, place: Column): void {
  if (count <= MOST_ROUNDS) return;
  const problem = `has ${counted(count, "period")}, and the limit is ${MOST_ROUNDS}. Check that it names the rounds, and not the day of each interview, or pick the latest with ${mention("where")}.`;
  throw columnError("limit-exceeded", problem, place);
}

function columnError(code: AreawiseError["code"], problem: string, place: Column): AreawiseError {
  return new AreawiseError(code, `${place.file}: column ${quoted(place.column)} ${problem}`, place);
}

function tidied(label: string): string {
  return label
    .slice(0, 100)
    .toLowerCase()
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/\s+/g, " ")
    .trim();
}

/** Puts distinct labels in order of time. `codes` are the numbers behind value labels, for labels that tell no time. */
export function periodsOf(labels: readonly string[], place: Column, codes: readonly string[] = labels): Periods {
  requireFewRounds(labels.length, place);
  if (labels.length < 2) {
    const problem = `has only one period, ${listed(labels)}, so there is no other round to borrow from. Add the other rounds, or leave ${mention("period")} out.`;
    throw columnError("invalid-value", problem, place);
  }
  const ofLabels = spellingOf(labels, place);
  const spelling = ofLabels ?? spellingOf(codes, place);
  if (!spelling) throw unorderedError(labels, place);
  const spanOf = (label: string): Span | undefined => spelling.read(tidied(label));
  const rounds = labels
    .map((name, k) => ({ name, code: codes[k], ...(spanOf(ofLabels ? name : codes[k]) as Span) }))
    .sort((a, b) => a.start + a.end - b.start - b.end || (a.name < b.name ? -1 : 1));
  const { times, unit } = timesOf(rounds, spelling.unit);
  const tie = times.findIndex((time, k) => time === times[k - 1]);
  if (tie > 0) {
    const problem = `has both ${quoted(rounds[tie - 1].name)} and ${quoted(rounds[tie].name)}, which fall at the same time. Spell each round in one way, or keep one of the two with ${mention("where")}.`;
    throw columnError("ambiguous-input", problem, place);
  }
  return {
    names: rounds.map(({ name }) => name),
    times,
    unit,
    find(label) {
      const named = rounds.findIndex(({ name }) => tidied(name) === tidied(label));
      const span = spanOf(label);
      if (named >= 0) return named;
      return rounds.findIndex(({ code, start, end }) => code === label || (start === span?.start && end === span.end));
    },
    notices: overlapNotices(rounds),
  };
}

function spellingOf(given: readonly string[], place: Column): Spelling | undefined {
  const labels = given.map(tidied);
  const fitting = [...CALENDAR_SPELLINGS, numberedLike(labels[0])].filter(({ read }) => labels.every(read));
  if (fitting[0] !== DAY_FIRST || fitting[1] !== MONTH_FIRST) return fitting[0];
  // Rounds fall on one day of the month far more often than they fall within one month.
  const [dayFirst, monthFirst] = fitting.slice(0, 2).map(({ read }) => labels.map((label) => read(label) as Span));
  const [byDay, byMonth] = [dayFirst, monthFirst].map((spans) => monthsOf(spans) !== undefined);
  if (byDay || byMonth) return byDay ? DAY_FIRST : MONTH_FIRST;
  const problem = `has dates such as ${listed(given, 2)}, in which either the day or the month could come first. Write them as 2023-04-30.`;
  throw columnError("ambiguous-input", problem, place);
}

function unorderedError(labels: readonly string[], place: Column): AreawiseError {
  const tidy = labels.map(tidied);
  const misfits = [...CALENDAR_SPELLINGS, ...tidy.map(numberedLike)]
    .map(({ read }) => labels.filter((_, k) => !read(tidy[k])))
    .reduce((fewest, other) => (other.length < fewest.length ? other : fewest));
  const unlike =
    misfits.length < labels.length ? ` beside ${quoted(labels.find((label) => !misfits.includes(label)) ?? "")}` : "";
  const problem = `has periods that cannot be put in order: ${listed(misfits)}${unlike}. Write them all in one way, such as 2023, 2023-Q2, 2022/23, 2023-04-30 or Wave 3.`;
  return columnError("invalid-value", problem, place);
}

/** Dates as whole months, if they all fall on the same day of the month or all on its last. */
function monthsOf(days: readonly Span[]): Span[] | undefined {
  const dateOf = (day: number): Date => new Date(day * DAY_MILLISECONDS);
  const dates = days.map(({ start }) => dateOf(start));
  const isMonthly =
    dates.every((date) => date.getUTCDate() === dates[0].getUTCDate()) ||
    days.every(({ end }) => dateOf(end).getUTCDate() === 1);
  const starts = dates.map((date) => 12 * date.getUTCFullYear() + date.getUTCMonth());
  return isMonthly ? starts.map((start) => ({ start, end: start + 1 })) : undefined;
}

const UNITS = [
  ["year", 12],
  ["half-year", 6],
  ["quarter", 3],
  ["month", 1],
] as const;
const DAYS_IN_MONTH = 365.25 / 12;

/** A round's time is its middle, counted in the longest calendar unit that the gaps allow. */
function timesOf(spans: readonly Span[], unit: Spelling["unit"]): Pick<Periods, "times" | "unit"> {
  const inMonths = unit === "day" ? monthsOf(spans) : undefined;
  if (inMonths) return timesOf(inMonths, "month");
  const times = Float64Array.from(spans, ({ start, end }) => (start + end - spans[0].start - spans[0].end) / 2);
  if (unit === "number") return { times, unit: "period" };
  const months = unit === "day" ? times.map((days) => days / DAYS_IN_MONTH) : times;
  const typicalGap = months[months.length - 1] / (months.length - 1);
  const fits = (length: number): boolean =>
    unit === "day" ? typicalGap > 0.8 * length : months.every((time) => time % length === 0);
  const [name, length] = UNITS.find(([, length]) => fits(length)) ?? UNITS[3];
  return { times: months.map((time) => time / length), unit: name };
}

function overlapNotices(rounds: readonly (Span & { name: string })[]): Notice[] {
  const at = rounds.findIndex(({ start }, k) => k > 0 && start < rounds[k - 1].end);
  if (at < 0) return [];
  const message = `The rounds ${quoted(rounds[at - 1].name)} and ${quoted(rounds[at].name)} overlap, so they share respondents. Their errors are taken as independent all the same, which makes the intervals of the estimates too short and those of the changes unreliable. Keep rounds that do not overlap, with ${mention("where")}.`;
  return [{ code: "overlapping-rounds", message }];
}
