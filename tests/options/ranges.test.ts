import { expect, test } from "vitest";
import { readConfiguration } from "../../src/api/configuration.js";
import { decide, estimate, plan, simulate } from "../../src/index.js";
import { sourceFromBytes } from "../../src/io/bytes/hashed-bytes.js";
import { decideOptions } from "../../src/options/decide.js";

const rows = [11, 2, 5, 19, 9, 14].map((yes, k) => ({ id: `a${k}`, yes, n: 50 }));
const counts = { area: "id", count: "yes", size: "n" };
const given = { ...counts, threshold: "30%" };

test("a pair of penalties is their range, in a call and in a configuration file", () => {
  const expected = decide(rows, { ...given, penalty: "5..20" });
  expect(expected.summary.penaltyRange).toEqual([5, 20]);
  expect(decide(rows, { ...given, penalty: [5, 20] })).toEqual(expected);
  const file = sourceFromBytes(new TextEncoder().encode(JSON.stringify({ ...given, penalty: [5, 20] })), "c.json");
  expect(decide(rows, readConfiguration(file, decideOptions).options)).toEqual(expected);
});

test("other ranges take a pair too", () => {
  const truncated = (truncate) => estimate(rows, { ...counts, variances: "truncated", truncate });
  expect(truncated([0.2, 0.3])).toEqual(truncated("0.2..0.3"));
  const planned = (penalty) =>
    plan({ scenario: "unemployment", budget: 70, interviewCost: 2e-4, sampleSizes: 900, replications: 2, penalty });
  expect(planned([5, 20])).toEqual(planned("5..20"));
});

test("in simulate an array is still the list of penalties to try", () => {
  const { results } = simulate({ scenario: "unemployment", compare: "policy", penalty: [5, 20], replications: 0 });
  expect(results.map(({ penalty }) => penalty)).toEqual([5, 20]);
});

test.each([
  [[20, 5], /lower end first: 5\.\.20/],
  [[5, 10, 20], /the two ends of a range/],
  [[], /the two ends of a range/],
  [[0, 5], /cannot be 0/],
  [[5, "many"], /cannot be "many"/],
])("the penalty %j is refused", (penalty, message) => {
  expect(() => decide(rows, { ...given, penalty })).toThrow(message);
});
