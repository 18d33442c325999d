import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect } from "vitest";
import { AreawiseError } from "../../src/messages/errors.js";

/** Relative agreement, number by number; `floor` is the size below which the error counts as absolute. */
export function expectClose(got, want, tolerance = 1e-9, floor = 1e-300) {
  const [gots, wants] = [got, want].map((values) =>
    typeof values === "object" && values ? Array.from(values) : [values],
  );
  expect(gots.length).toBe(wants.length);
  wants.forEach((value, i) => {
    const error =
      gots[i] === value
        ? 0
        : typeof gots[i] === "number"
          ? Math.abs(gots[i] - value) / Math.max(Math.abs(value), floor)
          : NaN;
    expect(error, `item ${i}: ${gots[i]} should be ${value}`).toBeLessThanOrEqual(tolerance);
  });
}

export const column = (result, field) => result.areas.map((row) => row[field]);
export const peerRows = (name) => parse(readFileSync(`tests/fixtures/peers/${name}.csv`), { columns: true });
export const peerResults = (name) => JSON.parse(readFileSync(`tests/fixtures/peers/${name}.json`, "utf8"));
export const warningCodes = (result) => result.warnings.map(({ code }) => code);

/** Simpson's rule: slow, and independent of the source's quadratures. */
export function integrate(f, from, to, steps = 4000) {
  const h = (to - from) / steps;
  let total = 0;
  for (let i = 0; i <= steps; i++) total += (i === 0 || i === steps ? 1 : i % 2 ? 4 : 2) * f(from + i * h);
  return (total * h) / 3;
}

export const gaussian = (x, mean, sd) => Math.exp(-0.5 * ((x - mean) / sd) ** 2) / (sd * Math.sqrt(2 * Math.PI));

/** The typed error that some work throws. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof AreawiseError) return error;
    throw error;
  }
  throw new Error("It was not refused.");
}
