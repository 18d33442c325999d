import { sortedBy } from "../../numerics/sort.js";
import type { BudgetProblem } from "./problem.js";

export const PAPER_PROVISIONS = ["equal", "proportional", "threshold", "withdraw"] as const;
export type PaperProvision = (typeof PAPER_PROVISIONS)[number];

type Asks = Pick<BudgetProblem, "selected" | "excess" | "population" | "capacity">;

/** What each selected area asks for per head: the distance by which the rule puts it beyond the threshold. */
export function asksOf({ selected, excess }: Pick<Asks, "selected" | "excess">): Float64Array {
  const asks = new Float64Array(excess.length);
  for (const area of selected) asks[area] = Math.max(0, excess[area]);
  return asks;
}

/** Longford's (2015, section 6) four ways of cutting asks that exceed the budget. Asks within it are paid in full. */
export function provide(provision: PaperProvision, problem: Asks): Float64Array {
  const { selected, population, capacity } = problem;
  const asks = asksOf(problem);
  const cost = (area: number): number => population[area] * asks[area];
  const asked = selected.reduce((total, area) => total + cost(area), 0);
  const limit = capacity * (1 + 1e-13);
  if (asked <= limit) return asks;
  if (provision === "proportional") return asks.map((ask) => (ask * capacity) / asked);
  // Of two areas that ask the same, `withdraw` keeps the needier.
  const order = sortedBy(
    selected,
    provision === "withdraw" ? cost : (area) => -asks[area],
    (a, b) => asks[b] - asks[a],
  );
  if (provision === "equal") {
    const cut = equalCut(order, asks, population, capacity);
    return asks.map((ask) => Math.max(0, ask - cut));
  }
  let paid = 0;
  for (let spent = 0; paid < order.length && spent + cost(order[paid]) <= limit; paid++) spent += cost(order[paid]);
  // A raised threshold cannot separate areas with the same estimate, so they are dropped together.
  while (provision === "threshold" && paid > 0 && asks[order[paid - 1]] <= asks[order[paid]] * (1 + 1e-12)) paid--;
  for (const area of order.slice(paid)) asks[area] = 0;
  return asks;
}

/** The cut c at which Σ population × (ask − c)₊ is the capacity, given the areas from the greatest ask down. */
function equalCut(order: readonly number[], asks: Float64Array, population: Float64Array, capacity: number): number {
  let asked = 0;
  let heads = 0;
  let cut = Infinity;
  for (const area of order) {
    if (heads > 0 && asks[area] <= cut) break;
    asked += population[area] * asks[area];
    heads += population[area];
    if (heads > 0) cut = (asked - capacity) / heads;
  }
  return cut;
}
