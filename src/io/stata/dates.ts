import { DAY_MILLISECONDS, dateText } from "../cells/dates.js";
import type { Variable } from "../table/labelled.js";

const START = Date.UTC(1960, 0, 1);
const PERIODS_IN_YEAR: Record<string, number> = { h: 2, q: 4, m: 12, w: 52 };
/** The months whose first day followed a leap second. */
const AFTER_LEAP_SECONDS =
  "1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01";

/**
 * The dates of a variable with this display format (Stata's `help datetime`), all counted from 1960. Days and times are
 * written as in ISO 8601, and longer periods as Stata shows them: 2020m1, 2020q1.
 */
export function stataDates(format: string): Variable["dateOf"] {
  const unit = /^%-?(?:t([cCdwmqh])|d)/.exec(format);
  if (!unit) return undefined;
  const letter = unit[1] ?? "d";
  if (letter === "d") return (days) => dateText(START + Math.floor(days) * DAY_MILLISECONDS);
  if (letter === "c") return (milliseconds) => dateText(START + milliseconds);
  if (letter === "C") {
    const leaps = AFTER_LEAP_SECONDS.split(" ").map((month) => Date.parse(month));
    return (milliseconds) =>
      dateText(leaps.reduce((time, leap) => (time >= leap + 1000 ? time - 1000 : time), START + milliseconds));
  }
  const periods = PERIODS_IN_YEAR[letter];
  return (count) => {
    const years = Math.floor(count / periods);
    return `${1960 + years}${letter}${Math.floor(count) - years * periods + 1}`;
  };
}
