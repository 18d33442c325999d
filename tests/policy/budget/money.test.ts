import { expect, test } from "vitest";
import { decideText } from "../../../src/cli/views/decide.js";
import { decide, simulate } from "../../../src/index.js";
import { moneyWriter } from "../../../src/messages/numbers.js";
import { sheetsOf } from "../../../src/report/sheets.js";
import { column, expectClose, refusal, warningCodes } from "../../support/numbers.js";
import { five, options, total } from "./cases.js";

// The asks are 600,000, 900,000, 300,000 and 200,000.
const plugIn = { ...options, rule: "plug-in", unitCost: 1e5 };
const printed = (result) => decideText(result, 200).replace(/\s+/g, " ");

test("areas known exactly are cut by the same amount per head, and the summary leads with the money", () => {
  const result = decide({ ...five, se: [0, 0, 0, 0, 0] }, { ...plugIn, budget: "$1.2m" });
  expect(column(result, "award")).toEqual([5e5, 6e5, 1e5, 0, 0]);
  expect(column(result, "ask")).toEqual([6e5, 9e5, 3e5, 2e5, 0]);
  expect(column(result, "status")).toEqual(["part-funded", "part-funded", "part-funded", "unfunded", "not-selected"]);
  expect(result.summary.budget).toMatchObject({ provision: "capped", fundedInPart: 3, unfunded: 1, nextInLine: "D" });
  const lead =
    "Of the 4 areas that qualify, none is funded in full, 3 in part and 1 not at all. " +
    "Funding them all in full would cost $2,000,000, which is $800,000 more than the budget. " +
    "Next in line is D: funding it in full would take $200,000 more.";
  expect(printed(result)).toMatch(/^[^.]*Fund 3 of 5 areas with \$1,200,000\./);
  expect(printed(result)).toContain(lead);
  expect(printed(result)).not.toContain("Intervene");
  const [, sheet] = sheetsOf(result);
  expect(sheet.lead.join(" ")).toContain(`Fund 3 of 5 areas with $1,200,000. ${lead}`);
  expect(sheet.rows.map(({ area, shortfall }) => [area, shortfall])).toEqual([
    ["B", 3e5],
    ["A", 1e5],
    ["C", 2e5],
    ["D", 2e5],
  ]);
});

test("an ample budget pays each ask and says what is left", () => {
  const result = decide(five, { ...plugIn, budget: 20_000_000, currency: "EUR" });
  expect(column(result, "award")).toEqual([6e5, 9e5, 3e5, 2e5, 0]);
  expect(printed(result)).toContain("EUR 18,000,000 of the budget of EUR 20,000,000 is not spent.");
  expect(printed(decide(five, { ...plugIn, unitCost: 100, budget: 20_000_000 }))).toContain("budget of 20,000,000 is");
  expect(moneyWriter(5000)(20_000_000)).toBe("20,000,000.00");
});

test("the least award raises an ask, and the greatest cuts it, with or without a budget", () => {
  const limits = { minAward: "250k", maxAward: "500k" };
  const asks = [5e5, 5e5, 3e5, 2.5e5, 0];
  expect(column(decide(five, { ...plugIn, ...limits }), "award")).toEqual(asks);
  expect(column(decide(five, { ...plugIn, ...limits, budget: "1.1m" }), "ask")).toEqual(asks);
});

test.each([
  ["threshold", ["funded", "unfunded", "unfunded", "unfunded"], "B"],
  ["withdraw", ["funded", "unfunded", "funded", "funded"], "B"],
  ["equal", ["part-funded", "part-funded", "part-funded", "unfunded"], "D"],
])("the %s provision has statuses and a next in line too", (provision, statuses, next) => {
  const result = decide(five, { ...plugIn, budget: 1.2e6, provision });
  expect(column(result, "status")).toEqual([...statuses, "not-selected"]);
  expect(result.summary.budget.nextInLine).toBe(next);
  expect(result.summary.budget.provisions).toHaveLength(5);
});

test("with whole costs and money to spare, capped pays an area in which the model expects no saving", () => {
  const whole = { ...options, rule: "plug-in", penalty: 0.01, cost: "people", budget: 100 };
  expect(column(decide(five, whole), "award")).toEqual([1, 3, 2, 4, 0]);
  expect(column(decide(five, { ...whole, provision: "optimal" }), "status")[3]).toBe("unfunded");
});

test("the choices of release 0.1 share a budget by the optimal provision", () => {
  const given = { ...options, budget: 12, unitCost: 1, defaults: "0.1" };
  expect(decide(five, given)).toEqual(decide(five, { ...given, provision: "optimal" }));
  const study = { scenario: "unemployment", compare: "policy", budget: 40, replications: 2, defaults: "0.1" };
  expect(simulate(study).results[0].provisions[0].provision).toBe("optimal");
});

test("the cost of a person means the same in percentages and proportions", () => {
  const people = five.people.map((count) => 1e5 * count);
  const terms = { ...options, rule: "plug-in", threshold: "20%", costPerPerson: 300, budget: 1e9 };
  const shares = { ...five, people, y: five.y.map((y) => y / 100), se: five.se.map((se) => se / 100) };
  // In A, 6% of 100,000 people are over the line.
  const expected = [1.8e6, 2.7e6, 9e5, 6e5, 0];
  expect(column(decide({ ...five, people }, { ...terms, percent: true }), "award")).toEqual(expected);
  expect(column(decide(shares, terms), "award")).toEqual(expected);
  const simulated = (cost) =>
    simulate({ scenario: "unemployment", compare: "policy", budget: 40, replications: 5, ...cost }).results;
  expect(simulated({ costPerPerson: 200 })).toEqual(simulated({ unitCost: 2 }));
});

test("a budget with no cost says first what was assumed", () => {
  const result = decide(five, { ...options, percent: true, budget: 12 });
  expect(warningCodes(result)).toContain("cost-assumed");
  expect(printed(result)).toMatch(
    /^Y, by area Unit: percent. No cost was given, so it is assumed to cost 100 to bring one person/,
  );
  expect(warningCodes(decide(five, { ...plugIn, budget: 12 }))).not.toContain("cost-assumed");
});

test("an area with no people gets no action, and a note", () => {
  const result = decide({ ...five, people: [0, 3, 2, 4, 5] }, { ...options, penalty: "0.001..20", unitCost: 1 });
  expect(result.areas[0]).toMatchObject({ action: "none", impasse: false, ask: 0, status: "not-selected" });
  expect(result.areas[0].note).toContain("nobody lives there");
  expectClose(total(column(result, "award")), result.summary.budget.asked);
});

test("the K neediest share a budget by their whole costs, and an area with no people takes no place", () => {
  const top = { ...options, threshold: undefined, penalty: undefined, top: 3 };
  const priced = { ...five, price: [5, 4, 3, 1, 1] };
  const result = decide(priced, { ...top, cost: "price", budget: 9 });
  expect(column(result, "status")).toEqual(["funded", "funded", "unfunded", "not-selected", "not-selected"]);
  expectClose(result.summary.budget.provisions[0].expectedLoss, total(column(result, "probability").slice(2)));
  expect(printed(result)).toMatch(/^Y, by area Fund 2 of 5 areas with 9.00\..* Next in line is C/);
  expect(refusal(() => decide(five, { ...top, budget: 9 })).message).toMatch(/whole cost with `cost: COL`/);
  expect(column(decide({ ...five, people: [0, 3, 2, 4, 5] }, top), "action").slice(0, 4)).toEqual([
    "none",
    ...new Array(3).fill("intervene"),
  ]);
});

test.each([
  [{ costPerPerson: 5 }, /`costPerPerson` is for rates.* add `percent`/],
  [{ costPerPerson: 5, unitCost: 1 }, /cannot go with `unitCost`/],
  [{ budget: 9, minAward: 5, maxAward: 4 }, /`minAward` is 5, which is more than `maxAward`, 4/],
  [{ budget: 3, minAward: 5 }, /more than `budget`, 3/],
  [{ budget: 9, minAward: 5, provision: "equal" }, /only with `provision: "capped"`/],
  [{ budget: 9, minAward: 5, maxAward: 7, roundTo: 4 }, /No multiple of/],
  [{ budget: 9, maxAward: 5, cost: "people" }, /whole cost or nothing/],
  [{ currency: "$" }, /`currency` needs `budget`/],
])("%j is refused with the reason", (more, message) => {
  expect(refusal(() => decide(five, { ...options, ...more })).message).toMatch(message);
});
